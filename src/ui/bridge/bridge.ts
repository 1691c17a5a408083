import { proxy, wrap } from 'comlink';
import type { Control, ProgressEvent } from '../../engine/index';
import type { CallInput, CallName, CallOutput } from '../worker/calls';
import workerPath from '../worker/main.ts?worker&url';
import { aborted } from './errors';
import type { WorkerApi } from './protocol';

// A worker started from a file takes its security policy from that file's headers, which a static host does
// not send. One started from a blob inherits the page's, so the code that holds the cells can reach no other origin.
// The import is dynamic because Firefox does not serve a blob's static imports from the offline store.
const LAUNCH = `import(${JSON.stringify(new URL(workerPath, document.baseURI))})
  .then(() => postMessage('started'), () => postMessage('failed'));`;
const LAUNCHER = URL.createObjectURL(new Blob([LAUNCH], { type: 'text/javascript' }));

const NOT_LOADED = 'its engine could not be loaded. Reload the page to try again.';

interface Pending extends Control {
  answer: Promise<unknown>;
  fail(error: Error): void;
}

/** The page's end of one worker. Every call settles, also when the worker dies or is closed. */
export class Bridge {
  /** Hears of a crash, after the calls in flight have failed. */
  onCrash?: () => void;

  private readonly worker = new Worker(LAUNCHER, { type: 'module' });
  private readonly remote = wrap<WorkerApi>(this.worker);
  /** A message sent any sooner would find no listener. */
  private readonly started: Promise<void>;
  private readonly pending = new Map<number, Pending>();
  private lastId = 0;
  private ending?: Error;

  constructor() {
    this.worker.onerror = ({ message }) => this.crash(message || NOT_LOADED);
    this.started = new Promise((start) => {
      const hear = ({ data }: MessageEvent): void => (data === 'started' ? start() : this.crash(NOT_LOADED));
      this.worker.addEventListener('message', hear, { once: true });
    });
    const onProgress = proxy((id: number, progress: ProgressEvent) =>
      this.pending.get(id)?.onProgress?.(progress),
    );
    void this.started.then(() => this.remote.listen(onProgress));
  }

  /** An aborted call rejects once the worker has really stopped working on it. */
  async call<Name extends CallName>(
    name: Name,
    input: CallInput<Name>,
    control: Control = {},
  ): Promise<CallOutput<Name>> {
    if (this.ending) throw this.ending;
    control.signal?.throwIfAborted();
    const id = ++this.lastId;
    const abort = (): void => void this.started.then(() => this.remote.abort(id));
    const endTraining = (): void => void this.started.then(() => this.remote.endTraining(id));
    control.signal?.addEventListener('abort', abort);
    control.enough?.addEventListener('abort', endTraining);
    try {
      const output = await new Promise((resolve, fail) => {
        const answer = this.started.then(() => this.remote.run(id, name, input));
        this.pending.set(id, { ...control, answer, fail });
        answer.then(resolve, fail);
      });
      return output as CallOutput<Name>;
    } finally {
      this.pending.delete(id);
      control.signal?.removeEventListener('abort', abort);
      control.enough?.removeEventListener('abort', endTraining);
    }
  }

  /** The answer still awaited by a call that was given this signal, if any is. */
  awaitedWith(signal: AbortSignal): Promise<unknown> | undefined {
    return [...this.pending.values()].find((call) => call.signal === signal)?.answer;
  }

  close(reason: Error = aborted()): void {
    this.ending = reason;
    this.worker.onerror = null;
    this.worker.terminate();
    for (const { fail } of this.pending.values()) fail(reason);
  }

  private crash(cause: string): void {
    this.close(new Error(cause));
    this.onCrash?.();
  }
}
