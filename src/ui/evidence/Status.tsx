import type { ReactNode } from 'react';
import { Notice } from '../parts/Notice';
import { ProgressBar } from '../parts/ProgressBar';
import type { Inquiry } from './store';

/** An inquiry's progress or its error, and nothing once it has its answer. */
export function Status({ label, inquiry }: { label: string; inquiry: Inquiry<unknown> }): ReactNode {
  const { controller, progress, error } = inquiry;
  if (error) return <Notice tone="error">{error}</Notice>;
  if (!controller) return null;
  return (
    <div className="evidence-status">
      <div>
        <ProgressBar label={label} fraction={progress?.fraction} />
        <span className="muted small">{progress?.stage ?? label}</span>
      </div>
      {/* Never by force: that would restart the worker, and lose the result that is being judged. */}
      <button type="button" className="button small" onClick={() => controller.abort()}>
        Stop
      </button>
    </div>
  );
}

interface Props {
  title: string;
  /** What the button does. */
  action: string;
  inquiry: Inquiry<unknown>;
  onStart(): void;
}

/** Stands where evidence will be, until it has been measured. */
export function Pending({ title, action, inquiry, onStart }: Props): ReactNode {
  return (
    <section className="card stack" aria-label={title}>
      <h2>{title}</h2>
      <Status label="Measuring" inquiry={inquiry} />
      {!inquiry.controller && (
        <div>
          <button type="button" className="button" onClick={onStart}>
            {action}
          </button>
        </div>
      )}
    </section>
  );
}
