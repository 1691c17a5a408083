// What one of a crew's threads runs.
import type { Chore, FromThread, ToThread } from '../compute/crew';
import { openRuntime } from '../compute/runtime';
import { ANSWERING } from '../context/answer-chore';
import { BOOSTING } from '../trees/boost-chore';

type AnyChore = Chore<unknown, unknown, unknown>;
const CHORES = [ANSWERING, BOOSTING] as AnyChore[];

/** Gives the function to call with each message that the thread receives. */
export function serveChores(send: (message: FromThread) => void): (message: ToThread) => void {
  const awaited = new Map<string, (bytes: Uint8Array) => void>();
  const runtime = openRuntime({
    backend: 'cpu',
    readAsset: (asset) =>
      new Promise((resume) => {
        awaited.set(asset, resume);
        send({ asset });
      }),
  });
  let work: ReturnType<AnyChore['prepare']> | undefined;
  let queue = Promise.resolve();

  return (message) => {
    if ('asset' in message) return awaited.get(message.asset)?.(message.bytes);
    queue = queue
      .then(async () => {
        const chore = CHORES.find(({ name }) => name === message.chore);
        if ('scene' in message) work = chore?.prepare(message.scene, await runtime);
        if (!work) throw new Error(`There is no chore "${message.chore}".`);
        send({ id: message.id, output: await work(message.input) });
      })
      .catch((error: unknown) => send({ fault: String(error) }));
  };
}
