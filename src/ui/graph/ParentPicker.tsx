import type { ReactNode } from 'react';
import type { DependencyGraph, Edge } from '../../engine/index';
import { Field } from '../parts/Field';
import { descendants } from './edges';

interface Props {
  graph: DependencyGraph;
  chosen: number;
  onChoose(column: number): void;
  onChange(edges: Edge[]): void;
}

export function ParentPicker({ graph: { columns, edges }, chosen, onChoose, onChange }: Props): ReactNode {
  const below = descendants(edges, chosen);
  const links = new Map(edges.filter(([, child]) => child === chosen).map((edge) => [edge[0], edge]));
  const toggle = (parent: number): void =>
    onChange(
      links.has(parent) ? edges.filter((edge) => edge !== links.get(parent)) : [...edges, [parent, chosen]],
    );

  return (
    <div className="stack graph-picker">
      <Field label="Column">
        {(attributes) => (
          <select {...attributes} value={chosen} onChange={(event) => onChoose(Number(event.target.value))}>
            {columns.map((name, column) => (
              <option key={name} value={column}>
                {name}
              </option>
            ))}
          </select>
        )}
      </Field>
      <fieldset className="field">
        <legend>
          <span className="visually-hidden">{columns[chosen]} </span>Depends on
        </legend>
        <div className="graph-parents">
          {columns.map(
            (name, column) =>
              column !== chosen && (
                <label key={name} className="tick">
                  <input
                    type="checkbox"
                    checked={links.has(column)}
                    disabled={below.has(column)}
                    onChange={() => toggle(column)}
                  />
                  {name}
                </label>
              ),
          )}
        </div>
        {below.size > 1 && (
          <p className="field-help">Greyed columns depend on this one, so a link back would make a circle.</p>
        )}
      </fieldset>
    </div>
  );
}
