import type { ReactNode } from 'react';
import type { Cell } from '../../../worker/requests';
import { AddField } from '../../parts/AddField';
import { Notice } from '../../parts/Notice';
import { correct, correctionOf } from '../../store/corrections';
import { reportError } from '../../store/messages';
import { useApp } from '../../store/store';
import type { FillResult } from '../../../worker/summaries';

export function CorrectCell({ result, cell }: { result: FillResult; cell: Cell }): ReactNode {
  const own = useApp(({ corrections }) => correctionOf(corrections.made, cell));
  const unusual = result.unusual.find(({ row, column }) => row === cell.row && column === cell.column);
  const leaveEmpty = (): void =>
    void correct(result.id, cell, '').catch((error) => reportError('The cell was left as it was.', error));
  return (
    <div className="correction">
      <AddField
        label="Your own value"
        action="Correct"
        placeholder={own?.text}
        suggestions={result.sheet.columns[cell.column].someLevels}
        addsOnBlur
        onAdd={(typed) => correct(result.id, cell, typed)}
      />
      <div className="titled">
        <span className="field-help" role="status">
          {own && (own.text ? `Corrected to ${own.text}.` : 'Left empty.')}
        </span>
        <button type="button" className="button quiet small" onClick={leaveEmpty}>
          Leave it empty
        </button>
      </div>
      {unusual && <Notice tone="warning">Check it: {unusual.reason}.</Notice>}
    </div>
  );
}
