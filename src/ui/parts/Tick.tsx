import type { ReactNode } from 'react';

interface Props {
  checked: boolean;
  onChange(checked: boolean): void;
  /** Stands at the far end of the line. */
  note?: string;
  children: ReactNode;
}

export function Tick({ checked, onChange, note, children }: Props): ReactNode {
  return (
    <label className="tick">
      <input type="checkbox" checked={checked} onChange={({ target }) => onChange(target.checked)} />
      <span>{children}</span> {note && <span className="tick-note">{note}</span>}
    </label>
  );
}
