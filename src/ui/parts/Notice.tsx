import type { ReactNode } from 'react';
import { Icon } from './Icon';

interface Props {
  tone: 'info' | 'question' | 'warning' | 'error';
  children: ReactNode;
  onDismiss?: () => void;
}

export function Notice({ tone, children, onDismiss }: Props): ReactNode {
  return (
    <div className={`notice notice-${tone}`} role={tone === 'error' ? 'alert' : undefined}>
      <Icon name={tone} />
      <div className="notice-body">{children}</div>
      {onDismiss && (
        <button type="button" className="button quiet small" aria-label="Dismiss" onClick={onDismiss}>
          <Icon name="close" />
        </button>
      )}
    </div>
  );
}
