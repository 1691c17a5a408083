import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { setFlagsFromString } from 'node:v8';
import { type Backend, InputError, openRuntime, type Runtime } from '../engine/index';

const PUBLIC = new URL('../../public/', import.meta.url);

// V8 otherwise optimises ONNX Runtime's huge start-up functions, and Node waits seconds for that at exit.
setFlagsFromString('--wasm-tiering-budget=200000000');
// Later versions have relaxed SIMD without being asked, and may not know the flag.
if (process.versions.node.startsWith('20.')) setFlagsFromString('--experimental-wasm-relaxed-simd');

export const readAsset = (path: string): Promise<Uint8Array> => readFile(new URL(path, PUBLIC));

/** Node has no WebGPU of its own. The optional package `webgpu` brings Chromium's. */
export async function openNodeGpu(): Promise<GPU | undefined> {
  const dawn = await import('webgpu').catch(() => undefined);
  if (!dawn) return undefined;
  const gpu = dawn.create([]);
  // ONNX Runtime looks for these where a browser has them.
  Object.assign(globalThis, dawn.globals);
  Object.defineProperty(globalThis, 'navigator', { value: { gpu }, configurable: true });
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

export async function openNodeRuntime(backend: Backend | 'auto' = 'auto'): Promise<Runtime> {
  const gpu = backend === 'webgpu' || (backend === 'auto' && mayHaveGpu()) ? await openNodeGpu() : undefined;
  if (backend === 'webgpu' && !gpu) {
    throw new InputError(
      '--backend webgpu needs the package "webgpu", which is not installed or does not load.',
    );
  }
  return openRuntime({ backend, gpu, readAsset });
}
