import type { ReactNode } from 'react';
import { count } from '../../format';
import { Deferred } from '../../parts/Deferred';
import { Disclosure } from '../../parts/Disclosure';
import { NoteList } from '../../parts/NoteList';
import { correctionOf, redo, undo } from '../../store/corrections';
import { useApp } from '../../store/store';
import type { FillResult, TableSummary } from '../../../worker/summaries';
import { CellInspector, FillEvidence, PooledDraws } from '../mounts';
import { Sheet } from '../Sheet';
import { commandFor, type Command } from './command';
import { CorrectCell } from './CorrectCell';
import { Headline } from './Headline';
import { RunDetails } from './RunDetails';

const notesOnCorrections = ({ brokenRules, unusual, setAside }: FillResult): string[] => [
  ...setAside,
  ...brokenRules.map((rule) => `Your corrections break the rule ${rule}.`),
  ...unusual.map(({ row, text, reason }) => `Check your “${text}” in row ${count(row + 1)}: ${reason}.`),
];

interface Props {
  table: TableSummary;
  result: FillResult;
  /** For a fill that took more than this table. */
  command?: Command;
}

export function FillView({ table, result, command = commandFor(table, result) }: Props): ReactNode {
  const { filled, warnings, entity } = result.summary;
  const left = result.unfilledCounts.reduce((total, cells) => total + cells, 0);
  const { made, undone } = useApp((state) => state.corrections);
  const title = [
    `${count(filled, 'gap')} filled`,
    result.correctedCells > 0 && `${count(result.correctedCells)} of them by you`,
    left > 0 && `${count(left)} left empty`,
  ];
  return (
    <>
      <Headline file={table} result={result} title={title.filter(Boolean).join(', ')} />
      <NoteList tone="warning" notes={warnings} />
      <NoteList tone="info" notes={entity ? [entity.text] : []} />
      <Sheet
        sheet={result.sheet}
        label="Filled table"
        hint="Choose a filled cell to see how sure it is, or to correct it."
        history={{ undo: made.length > 0 ? undo : undefined, redo: undone.length > 0 ? redo : undefined }}
        panelFor={({ row, column }) => ({
          title: `${result.sheet.columns[column].label}, row ${count(row + 1)}`,
          body: (
            <>
              {correctionOf(made, { row, column }) && (
                <p className="field-help">What follows is the method’s estimate, which is not used.</p>
              )}
              <Deferred>
                <CellInspector result={result} row={row} column={column} />
              </Deferred>
            </>
          ),
          foot: <CorrectCell key={`${row} ${column}`} result={result} cell={{ row, column }} />,
        })}
      />
      <div role="status" className="note-line">
        <NoteList tone="warning" notes={notesOnCorrections(result)} />
      </div>
      {left > 0 && <Unfilled result={result} />}
      {result.blend && <Blend {...result.blend} />}
      <RunDetails source={table.name} command={command} result={result} />
      {result.request.draws > 1 && (
        <Deferred>
          <PooledDraws table={table} result={result} />
        </Deferred>
      )}
      <Deferred>
        <FillEvidence source={table.name} result={result} />
      </Deferred>
    </>
  );
}

function Blend({ sentence, columns }: NonNullable<FillResult['blend']>): ReactNode {
  return (
    <Disclosure title="What Auto chose">
      <div className="card stack small">
        <p>{sentence}</p>
        <ul className="bare-list note-list">
          {columns.map(([label, choice], index) => (
            <li key={index}>
              <strong>{label}</strong>: {choice}
            </li>
          ))}
        </ul>
      </div>
    </Disclosure>
  );
}

function Unfilled({ result: { summary, unfilledCounts, sheet } }: { result: FillResult }): ReactNode {
  return (
    <Disclosure title="Cells left empty">
      <ul className="card bare-list note-list small">
        {summary.unfilled.map(({ column, reason, rows }, index) => {
          const more = unfilledCounts[index] - rows.length;
          return (
            <li key={index}>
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
