// Whether the estimate of a job's time is true, and for how long a job can be deaf to a stop.
// On tables of your own: `node scripts/run.js bench/estimates.ts METHOD... FILE...`.
import { readFileSync } from 'node:fs';
import { openNodeRuntime } from '../src/cli/runtime';
import {
  type Control,
  estimateSeconds,
  evaluateFill,
  evaluateTwin,
  impute,
  InputError,
  listMethods,
  readTable,
  stackDraws,
  synthesize,
  type Table,
} from '../src/engine/index';
import { madeUpLines } from './made-up';
import { printRow } from './print';

const GAP_SHARE = 0.1;
const DRAWS = 2;
const SIZES = [
  [500, 10],
  [5000, 15],
  [30, 2000],
];

const cpuSeconds = (): number => process.cpuUsage().user / 1e6;

/** A job can hear a stop whenever it lets a timer run. */
async function report<Result>(
  label: string,
  estimate: number,
  work: (control: Control) => Promise<Result>,
): Promise<Result | undefined> {
  const start = cpuSeconds();
  let [last, longest] = [start, 0];
  const tick = (): void => {
    longest = Math.max(longest, cpuSeconds() - last);
    last = cpuSeconds();
  };
  const timer = setInterval(tick, 20);
  try {
    // As in the app and the command, since a job that is watched also estimates a few gaps as it trains.
    const result = await work({ onProgress: () => {} });
    tick();
    printRow(label, [estimate, last - start, (last - start) / estimate, longest]);
    return result;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    printRow(label, ['declined']);
    return undefined;
  } finally {
    clearInterval(timer);
  }
}

const runtime = await openNodeRuntime('cpu');

async function reportFill(table: Table, method: string): Promise<void> {
  const seconds = (more = {}): number => estimateSeconds(table, 'impute', { method, ...more });
  const fill = await report(`${method} fill`, seconds(), (control) =>
    impute(table, { method, runtime, ...control }),
  );
  if (!fill) return;
  await report('  draws', seconds({ draws: DRAWS }) - seconds(), (control) =>
    stackDraws(fill, DRAWS, control),
  );
  await report('  evidence', seconds({ evidence: true }) - seconds(), (control) =>
    evaluateFill(fill, control),
  );
}

async function reportTwin(table: Table, method: string): Promise<void> {
  const seconds = (more = {}): number => estimateSeconds(table, 'synthesize', { method, ...more });
  const twin = await report(`${method} twin`, seconds(), (control) =>
    synthesize(table, { method, runtime, holdBack: true, ...control }),
  );
  if (twin)
    await report('  evidence', seconds({ evidence: true }) - seconds(), (control) =>
      evaluateTwin(twin, control),
    );
}

function* madeUpFiles(): Generator<Uint8Array> {
  for (const [rows, columns] of SIZES)
    yield new TextEncoder().encode([...madeUpLines(rows, columns, GAP_SHARE)].join(''));
}

const words = process.argv.slice(2);
const chosen = listMethods().filter(({ name }) => words.includes(name));
const paths = words.filter((word) => !chosen.some(({ name }) => name === word));
for (const bytes of paths.length > 0 ? paths.map((path) => readFileSync(path)) : madeUpFiles()) {
  const table = await readTable(bytes);
  printRow(`${table.rows} by ${table.columns.length}`, ['estimate s', 'CPU s', 'ratio', 'deaf s']);
  for (const { name, ...jobs } of chosen) {
    if (jobs.impute) await reportFill(table, name);
    if (jobs.synthesize) await reportTwin(table, name);
  }
}
await runtime.close();
