import type { ReactNode } from 'react';
import { count } from '../format';
import { Deferred } from '../parts/Deferred';
import { NoteList } from '../parts/NoteList';
import { CellInspector, FillEvidence } from '../evidence/mounts';
import { Headline } from '../views/result/Headline';
import { Sheet } from '../views/Sheet';
import type { Prediction } from '../../worker/imputers';
import type { OpenFile } from '../../worker/summaries';

/** `file` is the table or the saved imputer that the predictions were learnt from. */
export function PredictionView({ file, result }: { file: OpenFile; result: Prediction }): ReactNode {
  const { summary, sheet, source } = result;
  const done =
    file.kind === 'imputer'
      ? `${count(summary.filled, 'gap')} filled`
      : `${count(summary.filled, 'cell')} predicted`;
  return (
    <>
      <Headline file={{ ...file, name: source }} result={result} title={`${done} in ${source}`} />
      <NoteList tone="warning" notes={summary.warnings} />
      <Sheet
        sheet={sheet}
        label="Predicted table"
        startsAtFilled
        hint="Choose a filled cell to see how sure it is."
        panelFor={({ row, column }) => ({
          title: `${sheet.columns[column].label}, row ${count(row + 1)}`,
          body: (
            <Deferred>
              <CellInspector result={result} row={row} column={column} />
            </Deferred>
          ),
        })}
      />
      <Deferred>
        <FillEvidence source={source} result={result} />
      </Deferred>
    </>
  );
}
