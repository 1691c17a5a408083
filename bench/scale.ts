// How the time and memory of the whole `impute` command grow with rows and columns.
import { spawnSync } from 'node:child_process';
import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { madeUpLines } from './made-up';
import { printRow } from './print';

const GAP_SHARE = 0.05;
const SIZES = { short: [20_000, 20], tenfold: [200_000, 20], long: [1_000_000, 20], wide: [5000, 500] };
// This file runs from its bundle, two folders below the root.
const LACUNA = [join(import.meta.dirname, '../../scripts/run.js'), 'src/cli/main.ts'];
/** Makes the command end by printing what it used, over all its threads. */
const METER = `data:text/javascript,import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => console.log(JSON.stringify(process.resourceUsage())));`;

async function measure(folder: string, [rows, columns]: number[]): Promise<number[]> {
  const [given, made] = ['given.csv', 'made.csv'].map((name) => join(folder, name));
  await pipeline(madeUpLines(rows, columns, GAP_SHARE), createWriteStream(given));
  const flags = ['impute', given, '-o', made, '--effort', 'fast', '--backend', 'cpu', '--quiet'];
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--import', METER, ...LACUNA, ...flags]);
  if (status !== 0) throw new Error(`${rows} rows by ${columns} columns failed: ${stderr}`);
  const used: NodeJS.ResourceUsage = JSON.parse(String(stdout));
  return [
    (performance.now() - start) / 1e3,
    (used.userCPUTime + used.systemCPUTime) / 1e6,
    used.maxRSS / 1024,
  ];
}

// Builds the command, which must not count against the first size.
spawnSync(process.execPath, [...LACUNA, 'methods']);
console.log(`Made-up tables with ${100 * GAP_SHARE}% gaps, at --effort fast on the CPU back end.`);
printRow('rows by columns', ['wall s', 'CPU s', 'peak MB']);
const folder = mkdtempSync(join(tmpdir(), 'lacuna-scale-'));
try {
  const costs = new Map<number[], number[]>();
  for (const size of Object.values(SIZES)) {
    const cost = await measure(folder, size);
    costs.set(size, cost);
    printRow(size.join(' by '), cost);
  }
  const [short = [], tenfold = []] = [costs.get(SIZES.short), costs.get(SIZES.tenfold)];
  printRow(
    'ten times the rows',
    tenfold.map((figure, at) => figure / short[at]),
  );
} finally {
  rmSync(folder, { recursive: true });
}
