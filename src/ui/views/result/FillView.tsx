import type { ReactNode } from 'react';
import { count } from '../../format';
import { Deferred } from '../../parts/Deferred';
import { Disclosure } from '../../parts/Disclosure';
import { NoteList } from '../../parts/NoteList';
import type { FillResult, TableSummary } from '../../worker/summaries';
import { CellInspector, FillEvidence } from '../mounts';
import { Sheet } from '../Sheet';
import { Headline } from './Headline';
import { RunDetails } from './RunDetails';

export function FillView({ table, result }: { table: TableSummary; result: FillResult }): ReactNode {
  const { filled, warnings } = result.summary;
  const left = result.unfilledCounts.reduce((total, cells) => total + cells, 0);
  const title = `${count(filled, 'gap')} filled${left > 0 ? `, ${count(left)} left` : ''}`;
  return (
    <>
      <Headline table={table} result={result} title={title} />
      <NoteList tone="warning" notes={warnings} />
      <Sheet
        sheet={result.sheet}
        label="Filled table"
        hint="Choose a filled cell to see how sure it is, and why."
        opens={(_, isFilled) => isFilled}
        panelFor={({ row, column }) => ({
          title: `${result.sheet.columns[column].label}, row ${count(row + 1)}`,
          body: (
            <Deferred>
              <CellInspector result={result} row={row} column={column} />
            </Deferred>
          ),
        })}
      />
      {left > 0 && <Unfilled result={result} />}
      <RunDetails result={result} />
      <Deferred>
        <FillEvidence table={table} result={result} />
      </Deferred>
    </>
  );
}

function Unfilled({ result: { summary, unfilledCounts, sheet } }: { result: FillResult }): ReactNode {
  return (
    <Disclosure title="Cells left empty">
      <ul className="card bare-list note-list small">
        {summary.unfilled.map(({ column, reason, rows }, index) => {
          const more = unfilledCounts[index] - rows.length;
          return (
            <li key={column}>
              <strong>{sheet.columns[column].label}</strong>, {rows.length === 1 ? 'row' : 'rows'}{' '}
              {rows.map((row) => row + 1).join(', ')}
              {more > 0 && ` and ${count(more)} more`}: {reason}.
            </li>
          );
        })}
      </ul>
    </Disclosure>
  );
}
