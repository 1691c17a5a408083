import { useId, type ReactNode } from 'react';

interface Props {
  label: string;
  help?: ReactNode;
  error?: string;
  /** Spread the attributes on the control, to tie it to the label and the help. */
  children(attributes: { id: string; 'aria-describedby': string; 'aria-invalid': boolean }): ReactNode;
}

export function Field({ label, help, error, children }: Props): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, 'aria-describedby': `${id}-help`, 'aria-invalid': Boolean(error) })}
      <div id={`${id}-help`} className="field-help">
        {error ? (
          <span role="alert" className="field-error">
            {error}
          </span>
        ) : (
          help
        )}
      </div>
    </div>
  );
}
