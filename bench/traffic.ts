// What a fill sends to the GPU and back. These counts, unlike times, are the same on any adapter.
import { openNodeRuntime } from '../src/cli/runtime';
import { impute, readTable } from '../src/engine/index';
import { madeUpLines } from './made-up';
import { printRow } from './print';

const [ROWS, COLUMNS] = [2000, 20];

// Half of one column is a batch of gaps, which is as much as a software adapter gets through in a minute.
const lines = [...madeUpLines(ROWS, COLUMNS, 0)].map((line, row) =>
  row % 2 ? line.replace(/^[^,]*/, '') : line,
);
const table = await readTable(new TextEncoder().encode(lines.join('')), { name: 'made-up.csv' });
const runtime = await openNodeRuntime('webgpu');
const { summary } = await impute(table, { runtime, effort: 'fast' });
if (summary.backend !== 'webgpu') throw new Error(runtime.reason);
await runtime.close();

const { dispatches, modelCalls, readBacks, bytesUp, bytesDown } = runtime.traffic;
const totals = [dispatches, modelCalls, readBacks, bytesUp / 1e6, bytesDown / 1e6];
console.log(`Auto at --effort fast, on one column of a made-up table of ${ROWS} rows by ${COLUMNS} columns.`);
printRow('', ['dispatches', 'model calls', 'read-backs', 'MB up', 'MB down']);
printRow(
  'for 1,000 cells',
  totals.map((total) => (1000 * total) / summary.filled),
);
