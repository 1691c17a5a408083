// Whether tabdlm's texts agree with their rows: node scripts/run.js bench/methods/tabdlm.ts [--set KEY=VALUE]
import { parseArgs } from 'node:util';
import Papa from 'papaparse';
import { openNodeRuntime } from '../../src/cli/runtime';
import { Random } from '../../src/engine/core/random';
import { mean } from '../../src/engine/core/statistics';
import { EFFORTS, readTable, synthesize } from '../../src/engine/index';
import { textsOf } from '../../src/engine/table/testing/tables';
import { printRow } from '../print';
import { agreements, agrees, drawProfile, isFlawless, type Profile } from './tabdlm/profiles';

const REAL_ROWS = 4500;
const TARGET = 0.9;
const MOST_BY_CHANCE = 0.05;

const { values: options } = parseArgs({
  options: {
    set: { type: 'string', multiple: true, default: [] },
    effort: { type: 'string' },
    rows: { type: 'string', default: '1000' },
    seed: { type: 'string', default: '0' },
  },
});
const random = new Random(Number(options.seed));
const real = Array.from({ length: REAL_ROWS }, () => drawProfile(random));

const runtime = await openNodeRuntime('cpu');
const { table, summary } = await synthesize(await readTable(new TextEncoder().encode(Papa.unparse(real))), {
  method: 'tabdlm',
  settings: Object.fromEntries(options.set.map((setting) => setting.split('='))),
  effort: EFFORTS.find((effort) => effort === options.effort),
  rows: Number(options.rows),
  seed: Number(options.seed),
  runtime,
});
await runtime.close();

const names = Object.keys(real[0]);
const columns = table.columns.map(textsOf);
const twin = columns[0].map((_, row): Profile =>
  Object.fromEntries(names.map((name, at) => [name, columns[at][row]])),
);
const others = random.shuffle(twin.map(({ biography }) => biography));
const shuffled = twin.map((profile, row) => ({ ...profile, biography: others[row] }));

const share = (profiles: Profile[], holds: (profile: Profile) => boolean): number =>
  mean(profiles.map(holds).map(Number));
const checked = Object.keys(agreements(real[0]));
printRow('', ['agrees', 'flawless', ...checked]);
for (const [label, profiles] of Object.entries({ real, twin, 'twin, texts shuffled': shuffled })) {
  const byColumn = checked.map((column) => share(profiles, (profile) => agreements(profile)[column]));
  printRow(label, [share(profiles, agrees), share(profiles, isFlawless), ...byColumn]);
}
console.log('Repeats of real texts:', summary.texts?.[0]);
console.log('Some that disagree:', twin.filter((profile) => !agrees(profile)).slice(0, 5));
const { user, system } = process.cpuUsage();
console.log(
  `${((user + system) / 1e6).toFixed(0)} CPU seconds, ${(process.resourceUsage().maxRSS / 1024).toFixed(0)} MB`,
);
if (share(twin, agrees) < TARGET || share(shuffled, agrees) > MOST_BY_CHANCE) process.exitCode = 1;
