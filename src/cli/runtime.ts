import { readFile } from 'node:fs/promises';
import { type Backend, openRuntime, type Runtime } from '../engine/index';

const PUBLIC = new URL('../../public/', import.meta.url);

export function openNodeRuntime(backend: Backend | 'auto' = 'auto'): Promise<Runtime> {
  return openRuntime({ backend, readAsset: (path) => readFile(new URL(path, PUBLIC)) });
}
