// What a fill sends to the GPU and back. These counts, unlike times, are the same on any adapter.
import { openNodeRuntime } from '../src/cli/runtime';
import { impute, readTable } from '../src/engine/index';
import { madeUpLines } from './made-up';
import { printRow } from './print';

/** Long enough for each column's gaps to fill a batch. */
const [ROWS, COLUMNS, GAP_SHARE] = [3200, 5, 0.3];

const text = [...madeUpLines(ROWS, COLUMNS, GAP_SHARE)].join('');
const table = await readTable(new TextEncoder().encode(text), { name: 'made-up.csv' });
console.log(`For each 1,000 filled cells of a made-up table of ${ROWS} rows by ${COLUMNS} columns.`);
printRow('', ['dispatches', 'model calls', 'read-backs', 'MB up', 'MB down']);
const runtime = await openNodeRuntime('webgpu');
for (const effort of ['fast', 'balanced'] as const) {
  const before = { ...runtime.traffic };
  const { summary } = await impute(table, { runtime, effort });
  if (summary.backend !== 'webgpu') throw new Error(runtime.reason);
  const each = (key: keyof typeof before): number =>
    (1000 * (runtime.traffic[key] - before[key])) / summary.filled;
  const megabytes = [each('bytesUp'), each('bytesDown')].map((bytes) => bytes / 1e6);
  printRow(effort, [each('dispatches'), each('modelCalls'), each('readBacks'), ...megabytes]);
}
await runtime.close();
