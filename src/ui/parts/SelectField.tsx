import type { ReactNode } from 'react';
import { Field } from './Field';

interface Choice<Value extends string> {
  value: Value;
  label: string;
}

interface Props<Value extends string> {
  label: string;
  help?: ReactNode;
  value: Value;
  choices?: readonly Choice<Value>[];
  /** Choices under headings. */
  groups?: readonly { title: string; choices: readonly Choice<Value>[] }[];
  onChange(value: Value): void;
}

const optionsOf = (choices: readonly Choice<string>[]): ReactNode =>
  choices.map(({ value, label }) => (
    <option key={value} value={value}>
      {label}
    </option>
  ));

export function SelectField<Value extends string>({
  label,
  help,
  value,
  choices = [],
  groups = [],
  onChange,
}: Props<Value>): ReactNode {
  return (
    <Field label={label} help={help}>
      {(attributes) => (
        <select {...attributes} value={value} onChange={({ target }) => onChange(target.value as Value)}>
          {optionsOf(choices)}
          {groups.map(({ title, choices }) => (
            <optgroup key={title} label={title}>
              {optionsOf(choices)}
            </optgroup>
          ))}
        </select>
      )}
    </Field>
  );
}
