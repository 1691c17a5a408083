// The library's entry in Node. Its types also stand for browser.ts.
import type { Runtime, RuntimeOptions } from './api';
import { openNodeRuntime } from './node-runtime';

export * from './api';

/** Chooses where jobs run, and keeps the models loaded between them. Close it after the last job. */
export function openRuntime({ backend, readAsset }: RuntimeOptions = {}): Promise<Runtime> {
  return openNodeRuntime(backend, readAsset);
}
