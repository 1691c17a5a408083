import { existsSync } from 'node:fs';
import { type Backend, InputError, openRuntime, type Runtime, type Threads } from '../engine/index';
import { findAsset, readAsset } from './assets';

/** Node has no WebGPU of its own. The optional package `webgpu` brings Chromium's. */
export async function openNodeGpu(): Promise<GPU | undefined> {
  const dawn = await import('webgpu').catch(() => undefined);
  if (!dawn) return undefined;
  const gpu = dawn.create([]);
  // ONNX Runtime looks for these where a browser has them.
  Object.assign(globalThis, dawn.globals);
  if (!globalThis.navigator)
    Object.defineProperty(globalThis, 'navigator', { value: {}, configurable: true });
  Object.defineProperty(navigator, 'gpu', { value: gpu, configurable: true });
  acceptSharedMemory();
  return gpu;
}

let acceptsSharedMemory = false;

/** Unlike a browser, the package refuses to upload from shared memory, which ONNX Runtime's heap is. */
function acceptSharedMemory(): void {
  if (acceptsSharedMemory) return;
  acceptsSharedMemory = true;
  const { writeBuffer } = GPUQueue.prototype;
  GPUQueue.prototype.writeBuffer = function (buffer, offset, data, ...range) {
    const isShared = data instanceof Uint8Array && data.buffer instanceof SharedArrayBuffer;
    return writeBuffer.call(this, buffer, offset, isShared ? data.slice() : data, ...range);
  };
}

/** Asking for an adapter on a Linux machine without a GPU fills the terminal with the driver's warnings. */
const mayHaveGpu = (): boolean =>
  process.platform !== 'linux' || ['/dev/dri', '/dev/nvidiactl'].some(existsSync);

export async function openNodeRuntime(
  backend: Backend | 'auto' = 'auto',
  readOther = readAsset,
  threads?: Threads,
): Promise<Runtime> {
  const gpu = backend === 'webgpu' || (backend === 'auto' && mayHaveGpu()) ? await openNodeGpu() : undefined;
  if (backend === 'webgpu' && !gpu) {
    throw new InputError(
      'The back end webgpu needs the package "webgpu", which is not installed or does not load.',
    );
  }
  return openRuntime({
    backend,
    gpu,
    threads,
    readAsset: (path) => (findAsset(path) ? readAsset(path) : readOther(path)),
  });
}
