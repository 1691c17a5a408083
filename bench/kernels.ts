// The fused attention kernel against the same attention in plain ONNX operators, on the same adapter.
import { readFile } from 'node:fs/promises';
import { openNodeGpu, readAsset } from '../src/cli/runtime';
import type { Compute, Tensor } from '../src/engine/compute/compute';
import { openRuntime } from '../src/engine/compute/runtime';
import { TOKENS } from '../src/engine/context/layout';
import { Random } from '../src/engine/core/random';
import { quantile } from '../src/engine/core/statistics';
import { printRow } from './print';

// This file runs from its bundle, two folders below the root. training/ writes the rival's graph.
const PLAIN = new URL('../../bench/plain-attention.onnx', import.meta.url).href;
const PROJECTION_WIDTH = 128;
const REPEATS = 7;

async function time(compute: Compute, attend: () => Promise<Tensor>): Promise<[number, Float32Array]> {
  const start = performance.now();
  const attended = await attend();
  const values = await compute.read(attended);
  attended.dispose();
  return [performance.now() - start, values];
}

async function compare(compute: Compute, cells: number): Promise<void> {
  const random = new Random(cells);
  const numbers = new Float32Array(cells * TOKENS * PROJECTION_WIDTH).map(() => random.normal());
  const projections = compute.upload(numbers, [cells, TOKENS, PROJECTION_WIDTH]);
  const [fusedTimes, plainTimes] = [new Float64Array(REPEATS), new Float64Array(REPEATS)];
  let difference = 0;
  // The round before the first compiles the shaders.
  for (let round = -1; round < REPEATS; round++) {
    const [fusedTime, fused] = await time(compute, async () => compute.gatedAttention(projections));
    const [plainTime, plain] = await time(
      compute,
      async () => (await compute.run(PLAIN, { projections })).attended,
    );
    difference = fused.reduce((most, value, i) => Math.max(most, Math.abs(value - plain[i])), difference);
    if (round >= 0) [fusedTimes[round], plainTimes[round]] = [fusedTime, plainTime];
  }
  projections.dispose();
  const [fused, plain] = [fusedTimes, plainTimes].map((times) => quantile(times.sort(), 0.5));
  printRow(`${cells} cells`, [fused, plain, plain / fused, difference.toExponential(1)]);
}

const runtime = await openRuntime({
  backend: 'webgpu',
  gpu: await openNodeGpu(),
  readAsset: (path) => (path === PLAIN ? readFile(new URL(path)) : readAsset(path)),
});
console.log(`${runtime.reason} Medians of ${REPEATS} runs, each with its read-back.`);
printRow('', ['fused, ms', 'plain, ms', 'speed-up', 'difference']);
for (const cells of [64, 256]) await runtime.use((compute) => compare(compute, cells));
if (runtime.backend !== 'webgpu') throw new Error(runtime.reason);
await runtime.close();
