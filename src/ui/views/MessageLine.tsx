import { useEffect, useRef, type ReactNode } from 'react';
import { Notice } from '../parts/Notice';
import { showMessage } from '../store/messages';
import { useApp } from '../store/store';

/** How the last action ended, if not with a result. */
export function MessageLine(): ReactNode {
  const message = useApp((state) => state.message);
  const line = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (message) line.current?.scrollIntoView({ block: 'nearest' });
  }, [message]);

  return (
    <div ref={line} className="message-line" aria-live="polite">
      {message && (
        <Notice tone={message.tone} onDismiss={() => showMessage(undefined)}>
          <strong>{message.title}</strong> {message.text}
        </Notice>
      )}
    </div>
  );
}
