// Checks the evidence about twins: whether it names planted faults, and what it costs.
import { knownValues } from '../../src/engine/core/frame';
import { Random } from '../../src/engine/core/random';
import { deviation } from '../../src/engine/core/statistics';
import { evaluate, evaluateTwin, synthesize, twinReport } from '../../src/engine/index';
import type { Column, Runtime, Table, TwinEvidence } from '../../src/engine/index';
import { selectRows, withColumns } from '../../src/engine/table';

const MOST_ROWS = 4000;
/** In standard deviations of each number. */
const NOISE = 0.02;

export const PLANTS = ['fresh', 'copy', 'noisy copy', 'shuffled', 'dropped'] as const;

function blur(column: Column, random: Random): Column {
  if (column.type !== 'number') return column;
  const spread = deviation(knownValues({ name: '', kind: 'number', levels: 0, values: column.values }));
  return column.withCells(
    column.values.map((value) => value + NOISE * spread * random.normal()),
    true,
  );
}

/** Without the second commonest class of the first category. */
function dropClass(table: Table): Table | undefined {
  const column = table.columns.find(({ levels }) => levels.length > 1);
  if (!column) return undefined;
  const sizes = column.levels.map((_, level) => column.values.filter((value) => value === level).length);
  const [, dropped] = [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]);
  return selectRows(
    table,
    Int32Array.from(column.values.keys()).filter((row) => column.values[row] !== dropped),
  );
}

/** For each of `PLANTS`, whether the evidence told the truth. Half of the rows are the fresh sample. */
export async function plantFaults(table: Table, seed: number): Promise<string[]> {
  const random = new Random(seed);
  const order = random.permutation(table.rows).subarray(0, MOST_ROWS);
  const half = order.length >> 1;
  const held = Math.floor(half / 10);
  const [holdout, real, fresh] = [order.slice(0, held), order.slice(held, half), order.slice(half)].map(
    (rows) => selectRows(table, rows),
  );
  const changed = (change: (column: Column) => Column): Table => withColumns(real, real.columns.map(change));
  async function names(kind: TwinEvidence['faults'][number]['kind'], twin?: Table): Promise<string> {
    if (!twin) return '-';
    const { faults } = await evaluate(real, twin, { holdout, seed });
    return faults.some((fault) => fault.kind === kind) ? 'named' : 'MISSED';
  }
  return [
    (await evaluate(real, fresh, { holdout, seed })).verdict.grade,
    await names('copy', real),
    await names(
      'noisy-copy',
      changed((column) => blur(column, random)),
    ),
    await names(
      'lost-relations',
      changed((column) => column.take(random.permutation(real.rows))),
    ),
    await names('dropped-category', dropClass(fresh)),
  ];
}

async function cpuSeconds<Output>(work: () => Promise<Output>): Promise<[Output, number]> {
  const start = process.cpuUsage();
  const output = await work();
  const { user, system } = process.cpuUsage(start);
  return [output, (user + system) / 1e6];
}

/** CPU seconds for the twin and for its report, their ratio, and the report's kilobytes. */
export async function reportCost(
  table: Table,
  options: { method: string; seed: number; runtime: Runtime },
): Promise<number[]> {
  const [twin, making] = await cpuSeconds(() => synthesize(table, { ...options, holdBack: true }));
  const [page, judging] = await cpuSeconds(async () =>
    twinReport(await evaluateTwin(twin), { file: 'table', summary: twin.summary }),
  );
  return [making, judging, judging / making, Buffer.byteLength(page) / 1000];
}
