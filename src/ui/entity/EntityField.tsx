import type { ReactNode } from 'react';
import type { TableSummary } from '../../worker/summaries';
import { SelectField } from '../parts/SelectField';
import type { JobKind } from '../store/choice-fields';
import { choose } from '../store/choices';
import { useApp } from '../store/store';
import { useAnswer } from '../store/useAnswer';
import { TimeField } from './TimeField';
import { namedColumns } from './words';

const EVERY_ROW = 'Each row is a different person';

export function EntityField({ table, job }: { table: TableSummary; job: JobKind }): ReactNode {
  const choice = useApp((state) => state.choices.entity);
  const { value } = useAnswer('findEntity', { id: table.id });
  const found = value?.entity?.columns;
  // A column may be called "none", and what was found may be several columns.
  const keys = [
    ...(found && found.length > 1 ? [found] : []),
    ...table.columns.filter(({ missing }) => missing < table.rows).map(({ key }) => [key]),
  ];
  // In doubt a twin protects people as a whole, and a fill takes each row by itself.
  const isUsed = job === 'twin' || value?.entity?.certainty !== 'unsure';
  const automatic = found
    ? `Automatic: ${isUsed ? namedColumns(table, found) : 'each row by itself'}`
    : value
      ? 'Automatic: none found'
      : 'Automatic';
  return (
    <>
      <SelectField
        label="Whose each row is"
        help="The entity. A person’s gaps are filled from their other rows, and a twin protects them as a whole."
        value={choice === undefined ? '' : JSON.stringify(choice)}
        choices={[
          { value: '', label: automatic },
          { value: JSON.stringify('none'), label: EVERY_ROW },
          ...keys.map((own) => ({ value: JSON.stringify(own), label: `By ${namedColumns(table, own)}` })),
        ]}
        onChange={(text) =>
          choose({ entity: text ? (JSON.parse(text) as string[] | 'none') : undefined, time: undefined })
        }
      />
      {(isUsed || choice !== undefined) && <TimeField table={table} />}
    </>
  );
}
