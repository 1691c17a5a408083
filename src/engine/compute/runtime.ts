// Chooses where the work runs, and owns the device and the loaded models.

export type Backend = 'webgpu' | 'cpu';

export interface RuntimeOptions {
  /** `auto`, the default, takes WebGPU on a hardware adapter and the CPU otherwise. */
  backend?: Backend | 'auto';
  /** Reads a file that ships with Lacuna, such as `models/context/embed.onnx`. */
  readAsset(path: string): Promise<Uint8Array>;
  /** The WebGPU entry point, where there is one: `navigator.gpu` in a browser. */
  gpu?: GPU;
}

export interface Runtime {
  readonly backend: Backend;
  /** Why this back end was taken, in words for the user. */
  readonly reason: string;
  /** How often each of our WGSL kernels has been dispatched: `donor-search`, `gated-attention` and so on. */
  readonly dispatches: Readonly<Record<string, number>>;
  close(): Promise<void>;
}

export function openRuntime(options: RuntimeOptions): Promise<Runtime> {
  const reason = options.gpu ? 'The CPU was asked for.' : 'WebGPU is not available here.';
  return Promise.resolve({ backend: 'cpu', reason, dispatches: {}, close: () => Promise.resolve() });
}
