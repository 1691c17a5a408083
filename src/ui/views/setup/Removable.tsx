import type { ReactNode } from 'react';
import { Icon } from '../../parts/Icon';

interface Props {
  text: string;
  onRemove(): void;
  children?: ReactNode;
}

/** A rule or a condition that the user typed. */
export function Removable({ text, onRemove, children }: Props): ReactNode {
  return (
    <div className="removable titled">
      <div>
        <code>{text}</code>
        {children}
      </div>
      <button type="button" className="button quiet small" aria-label={`Remove ${text}`} onClick={onRemove}>
        <Icon name="close" />
      </button>
    </div>
  );
}
