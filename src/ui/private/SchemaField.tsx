import type { ReactNode } from 'react';
import type { TableSchema } from '../../engine/index';
import { count } from '../format';
import { Field } from '../parts/Field';

type Descriptor = TableSchema['fields'][number];

const BOUNDS = [
  ['minimum', 'From'],
  ['maximum', 'To'],
] as const;

/** All that the draft says of a column besides its labels and bounds, since the user vouches for that too. */
function describe({ type, decimals, padding, format, missingValues = [], constraints }: Descriptor): string {
  const markers = missingValues.filter(Boolean);
  const kind = constraints ? (type === 'string' ? 'labels' : type) : 'left empty';
  return [
    constraints?.unique || (type === 'string' && !constraints) ? 'row numbers' : kind,
    decimals && count(decimals, 'decimal'),
    padding && padding !== decimals && `written with ${count(padding, 'decimal')}`,
    format,
    markers.length > 0 && `gaps written as ${markers.join(', ')}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

export function SchemaField({
  field,
  onChange,
}: {
  field: Descriptor;
  onChange(field: Descriptor): void;
}): ReactNode {
  const { name, type, constraints } = field;
  const constrain = (changes: Descriptor['constraints']): void =>
    onChange({ ...field, constraints: { ...constraints, ...changes } });

  function setLabels(text: string): void {
    const labels = text.split('\n').filter((line) => line.trim());
    constrain({ enum: labels.length > 0 ? labels : undefined });
  }

  function setBound(bound: 'minimum' | 'maximum', text: string): void {
    const isNumber = (type === 'integer' || type === 'number') && Number.isFinite(Number(text));
    constrain({ [bound]: text.trim() === '' ? undefined : isNumber ? Number(text) : text });
  }

  return (
    <fieldset className="field">
      <legend>{name}</legend>
      <p className="field-help">{describe(field)}</p>
      {!constraints || constraints.unique ? null : type === 'string' ? (
        <Field label="One to a line">
          {(attributes) => (
            <textarea
              {...attributes}
              rows={3}
              defaultValue={constraints.enum?.join('\n')}
              onChange={({ target }) => setLabels(target.value)}
            />
          )}
        </Field>
      ) : (
        <div className="schema-bounds">
          {BOUNDS.map(([bound, label]) => (
            <Field key={bound} label={label}>
              {(attributes) => (
                <input
                  {...attributes}
                  type="text"
                  defaultValue={constraints[bound]}
                  onChange={({ target }) => setBound(bound, target.value)}
                />
              )}
            </Field>
          ))}
        </div>
      )}
    </fieldset>
  );
}
