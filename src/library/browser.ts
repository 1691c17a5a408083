// The library's entry for bundlers.
import { openRuntime as openEngine } from '../engine/index';
import type { Runtime, RuntimeOptions } from './api';

export * from './api';

// The pretrained model is small, and as script it needs no set-up in any bundler. It loads on first use.
const INLINED = import.meta.glob<string>(['../../public/models/**/*.onnx', '!**/minilm/**'], {
  query: '?inline',
  import: 'default',
});

export function openRuntime({ backend, readAsset }: RuntimeOptions = {}): Promise<Runtime> {
  return openEngine({
    backend,
    gpu: globalThis.navigator?.gpu,
    async readAsset(path) {
      const dataUrl = await INLINED[`../../public/${path}`]?.();
      if (dataUrl) return Uint8Array.from(atob(dataUrl.split(',')[1]), (byte) => byte.charCodeAt(0));
      if (readAsset) return readAsset(path);
      throw new Error(`${path} is not in the package. Give openRuntime a readAsset that can load it.`);
    },
  });
}
