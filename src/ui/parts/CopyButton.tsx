import { useState, type ReactNode } from 'react';

interface Props {
  text: string;
  children: ReactNode;
}

/** Stands beside the text that it copies, so that the user can still select that by hand. */
export function CopyButton({ text, children }: Props): ReactNode {
  const [last, setLast] = useState<{ text: string; outcome: string }>();

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      setLast({ text, outcome: 'Copied.' });
    } catch {
      setLast({ text, outcome: 'The browser would not copy it. Select it and copy it yourself.' });
    }
  }

  return (
    <div className="cluster">
      <button type="button" className="button" disabled={!text} onClick={() => void copy()}>
        {children}
      </button>
      <span className="muted small" role="status">
        {last?.text === text && last.outcome}
      </span>
    </div>
  );
}
