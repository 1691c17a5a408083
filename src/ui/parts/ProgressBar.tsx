import type { ReactNode } from 'react';

/** Without a `fraction` it only shows that work is going on. */
export function ProgressBar({ label, fraction }: { label: string; fraction?: number }): ReactNode {
  const done = fraction === undefined ? undefined : Math.round(fraction * 100);
  return (
    <div className="progress" role="progressbar" aria-label={label} aria-valuenow={done}>
      <div style={done === undefined ? undefined : { width: `${done}%` }} />
    </div>
  );
}
