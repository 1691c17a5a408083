// A draft of the schema, for the user to correct and confirm as public knowledge.
import { useState, type ReactNode } from 'react';
import type { TableSchema } from '../../engine/index';
import { messageOf } from '../../worker/errors';
import type { TableSummary } from '../../worker/summaries';
import { Dialog } from '../parts/Dialog';
import { FilePicker } from '../parts/FilePicker';
import { NoteList } from '../parts/NoteList';
import { Notice } from '../parts/Notice';
import { ProgressBar } from '../parts/ProgressBar';
import { Tick } from '../parts/Tick';
import { saveFile } from '../save';
import { choosePrivacy } from '../store/choices';
import { call } from '../store/connection';
import { useApp } from '../store/store';
import { useAnswer } from '../store/useAnswer';
import { resultName } from '../views/result/fileName';
import { SchemaField } from './SchemaField';

interface Props {
  table: TableSummary;
  entity?: string[];
  onClose(): void;
}

export function SchemaDialog({ table, entity, onClose }: Props): ReactNode {
  const { id } = table;
  const draft = useAnswer('draftSchema', { id, entity: entity?.length === 0 ? 'none' : entity });
  const edited = useApp((state) => state.choices.privacy.fields);
  const [isConfirmed, setConfirmed] = useState(false);
  const [failure, setFailure] = useState<string>();
  const fields = edited ?? draft.value?.schema.fields;
  // Whose a row is has a question of its own, which ticking the box here does not answer.
  const confirmed = fields && { fields, ...(entity?.length && { entity }) };

  async function adopt(name: string, read: () => Promise<TableSchema>): Promise<void> {
    try {
      const json = await read();
      await call('privacyOutlook', { id, options: { epsilon: 1, schema: json } });
      choosePrivacy({ schema: { name, json } });
      onClose();
    } catch (error) {
      setFailure(messageOf(error));
    }
  }

  function save(): void {
    const json = JSON.stringify(isConfirmed ? confirmed : { ...draft.value?.schema, fields }, null, 2);
    saveFile(resultName(table.name, 'schema', 'json'), new Blob([json], { type: 'application/json' }));
  }

  const error = failure ?? draft.error;
  return (
    <Dialog title="What is public" wide onClose={onClose}>
      <p>
        This draft was read from your table, and <strong>the guarantee does not cover it</strong>. Keep only
        labels and bounds that you could have written down without seeing the rows. Values beyond a bound are
        clamped, and other labels become gaps. What you leave blank is found with noise.
      </p>
      <NoteList tone="info" notes={draft.value?.notes ?? []} />
      {!fields && !error && <ProgressBar label="Drafting" />}
      <div className="schema-fields">
        {fields?.map((field, at) => (
          <SchemaField
            key={at}
            field={field}
            onChange={(changed) => choosePrivacy({ fields: fields.with(at, changed) })}
          />
        ))}
      </div>
      <Tick checked={isConfirmed} onChange={setConfirmed}>
        All of this is public knowledge
      </Tick>
      {error && <Notice tone="error">{error}</Notice>}
      <div className="cluster">
        <button
          type="button"
          className="button primary"
          aria-disabled={!isConfirmed || !confirmed}
          onClick={() => isConfirmed && confirmed && void adopt('Your schema', async () => confirmed)}
        >
          Use this schema
        </button>
        <button type="button" className="button" onClick={save}>
          Save as JSON
        </button>
        <FilePicker onPick={(file) => void adopt(file.name, async () => JSON.parse(await file.text()))}>
          Use a schema file
        </FilePicker>
      </div>
    </Dialog>
  );
}
