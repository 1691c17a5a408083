import type { ReactNode } from 'react';
import { Icon } from './Icon';

export function Disclosure({ title, children }: { title: ReactNode; children: ReactNode }): ReactNode {
  return (
    <details className="disclosure">
      <summary>
        <Icon name="chevron" />
        {title}
      </summary>
      <div className="stack">{children}</div>
    </details>
  );
}
