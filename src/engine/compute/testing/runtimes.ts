import { afterAll, beforeAll, expect } from 'vitest';
import { openNodeRuntime } from '../../../cli/runtime';
import type { Backend, Runtime } from '../runtime';

export const BACKENDS: Backend[] = ['cpu', 'webgpu'];

/** A runtime for the enclosing suite. Without WebGPU, or if it falls back to the CPU, the suite fails. */
export function useRuntime(backend: Backend): () => Runtime {
  let runtime: Runtime;
  beforeAll(async () => {
    runtime = await openNodeRuntime(backend);
  });
  afterAll(async () => {
    await runtime.close();
    expect(runtime.backend, runtime.reason).toBe(backend);
  });
  return () => runtime;
}
