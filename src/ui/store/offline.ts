import { useApp } from './store';

/** Starts the service worker that vite.config.ts describes. It stores the app's own files, and nothing of the user's. */
export async function keepForOffline(): Promise<void> {
  try {
    await navigator.serviceWorker.register('./sw.js');
    await navigator.serviceWorker.ready;
    useApp.setState({ worksOffline: true });
  } catch {
    // Plain HTTP and some private windows have no service workers. The app then needs the network to start.
  }
}
