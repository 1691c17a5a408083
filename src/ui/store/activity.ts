import type { Control, ProgressEvent } from '../../engine/index';
import { follow } from '../training/watch';
import { useApp, type Activity } from './store';

/** Any less is too little to judge the pace by. */
const SETTLING_SECONDS = 1;

/**
 * Takes the share done at a time, and gives the seconds left at the pace so far. The longest wait between
 * two reports does not count: it is usually the loading of a model, which happens once.
 */
export function createTimer(): (fraction: number, now: number) => number | undefined {
  let first: { fraction: number; now: number } | undefined;
  let last: number | undefined;
  let longestWait = 0;
  return (fraction, now) => {
    first ??= { fraction, now };
    longestWait = Math.max(longestWait, now - (last ?? now));
    last = now;
    const elapsed = now - first.now - longestWait;
    const done = fraction - first.fraction;
    return elapsed >= SETTLING_SECONDS && done > 0 ? (elapsed * (1 - fraction)) / done : undefined;
  };
}

interface Watch {
  slot: 'opening' | 'working';
  title: string;
  stop(controller: AbortController): void;
}

/** Shows the work's progress and a Cancel button for as long as it runs. */
export async function watch<Output>(
  { slot, title, stop }: Watch,
  work: (control: Control) => Promise<Output>,
): Promise<Output> {
  const controller = new AbortController();
  const enough = new AbortController();
  const secondsLeft = createTimer();

  function cancel(): void {
    update({ stopping: true });
    stop(controller);
  }

  function settle(): void {
    update({ training: undefined });
    enough.abort();
  }

  function onProgress({ fraction, stage, training }: ProgressEvent): void {
    const isWatched = training && !enough.signal.aborted;
    update({
      fraction,
      stage,
      secondsLeft: secondsLeft(fraction, performance.now() / 1000),
      training: isWatched ? follow(useApp.getState()[slot]?.training, training) : undefined,
    });
  }

  /** Does nothing once later work has taken the slot. */
  function update(changes: Partial<Activity> | undefined): void {
    const activity = useApp.getState()[slot];
    if (activity?.cancel === cancel) useApp.setState({ [slot]: changes && { ...activity, ...changes } });
  }

  useApp.setState({ [slot]: { title, stopping: false, cancel, settle }, message: undefined });
  try {
    return await work({ signal: controller.signal, enough: enough.signal, onProgress });
  } finally {
    update(undefined);
  }
}
