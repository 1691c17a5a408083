// How the time and memory of the whole `impute` command grow with rows and columns:
//   node scripts/run.js bench/scale.ts [ROWSxCOLUMNS...]
import { spawnSync } from 'node:child_process';
import { createWriteStream, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { madeUpLines } from './made-up';
import { printRow } from './print';

const GAP_SHARE = 0.05;
const SIZES = ['20000x20', '200000x20', '1000000x20', '5000x500'];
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

const sizes = process.argv.length > 2 ? process.argv.slice(2) : SIZES;
if (!sizes.every((size) => /^[1-9]\d*x[1-9]\d*$/.test(size))) {
  console.error('Usage: node scripts/run.js bench/scale.ts [ROWSxCOLUMNS...]');
  process.exit(2);
}

// Builds the command, which must not count against the first size.
spawnSync(process.execPath, [...LACUNA, 'methods']);
console.log(`Made-up tables with ${100 * GAP_SHARE}% gaps, at --effort fast on the CPU back end.`);
printRow('rows by columns', ['wall s', 'CPU s', 'peak MB']);
const folder = mkdtempSync(join(tmpdir(), 'lacuna-scale-'));
try {
  for (const size of sizes) printRow(size, await measure(folder, size.split('x').map(Number)));
} finally {
  rmSync(folder, { recursive: true });
}
