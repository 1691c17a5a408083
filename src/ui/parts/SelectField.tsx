import type { ReactNode } from 'react';
import { Field } from './Field';

interface Props<Value extends string> {
  label: string;
  help?: ReactNode;
  value: Value;
  choices: readonly { value: Value; label: string }[];
  onChange(value: Value): void;
}

export function SelectField<Value extends string>({
  label,
  help,
  value,
  choices,
  onChange,
}: Props<Value>): ReactNode {
  return (
    <Field label={label} help={help}>
      {(attributes) => (
        <select
          {...attributes}
          value={value}
          onChange={({ target }) => onChange(choices[target.selectedIndex].value)}
        >
          {choices.map((choice) => (
            <option key={choice.value} value={choice.value}>
              {choice.label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}
