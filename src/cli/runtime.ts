// The runtime for a process of our own. V8's flags hold for the whole process, so the library sets none.
import { setFlagsFromString } from 'node:v8';

export { readAsset } from '../library/assets';
export { openNodeGpu, openNodeRuntime } from '../library/node-runtime';

// V8 otherwise optimises ONNX Runtime's huge start-up functions, and Node waits seconds for that at exit.
setFlagsFromString('--wasm-tiering-budget=200000000');
// Later versions have relaxed SIMD without being asked, and may not know the flag.
if (process.versions.node.startsWith('20.')) setFlagsFromString('--experimental-wasm-relaxed-simd');
