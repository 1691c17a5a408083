import { lazy, useSyncExternalStore, type ReactNode } from 'react';
import { Deferred } from '../parts/Deferred';
import { Dialog } from '../parts/Dialog';

const SpeedTest = lazy(() => import('./SpeedTest'));

/** An address of its own, so that it can be sent to someone whose GPU is of interest. */
const ADDRESS = '#speed';

function onAddressChange(listener: () => void): () => void {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

export const SpeedLink = (): ReactNode => (
  <a className="small" href={ADDRESS}>
    Test this computer’s speed
  </a>
);

export function SpeedPage(): ReactNode {
  const isOpen = useSyncExternalStore(onAddressChange, () => location.hash === ADDRESS);
  if (!isOpen) return null;
  return (
    <Dialog title="This computer’s speed" wide onClose={() => location.replace('#')}>
      <Deferred>
        <SpeedTest />
      </Deferred>
    </Dialog>
  );
}
