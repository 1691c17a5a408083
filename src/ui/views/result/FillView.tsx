import type { ReactNode } from 'react';
import { count } from '../../format';
import { Disclosure } from '../../parts/Disclosure';
import { NoteList } from '../../parts/NoteList';
import type { FillResult, TableSummary } from '../../worker/summaries';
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
      <Sheet sheet={result.sheet} label="Filled table" />
      {left > 0 && <Unfilled result={result} />}
      <RunDetails result={result} />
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
