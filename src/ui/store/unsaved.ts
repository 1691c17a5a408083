// Keeps a result that was never downloaded from being lost without a word.
import { useApp } from './store';

function hasUnsavedResult(): boolean {
  const { fill, twin, downloaded } = useApp.getState();
  return [fill, twin].some((result) => result && !downloaded.includes(result.id));
}

/** Asks only if there is something to lose. `cause` begins a sentence. */
export function mayDiscardResults(cause: string): Promise<boolean> {
  useApp.getState().confirmation?.answer(false);
  if (!hasUnsavedResult()) return Promise.resolve(true);
  return new Promise((resolve) => {
    function answer(discard: boolean): void {
      useApp.setState({ confirmation: undefined });
      resolve(discard);
    }
    useApp.setState({
      confirmation: { text: `${cause} discards a result that you have not downloaded.`, answer },
    });
  });
}

export function askBeforeLeaving(event: BeforeUnloadEvent): void {
  if (hasUnsavedResult()) event.preventDefault();
}
