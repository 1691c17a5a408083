import { describe, expect, it } from 'vitest';
import { useRuntime } from '../../backends/testing/runtimes';
import { Progress } from '../../core/progress';
import { Random } from '../../core/random';
import { gaussianChain } from '../../methods/testing/tasks';
import { twinReport } from '../../report';
import { synthesize } from '../../synthesize/synthesize';
import { withColumns } from '../../table';
import { alignTables, type Tables } from './align';
import { judgeDetection, measureDetection } from './detection';
import { evaluate } from './examine';
import { evaluateTwin } from './own-twin';
import { people, tableFrom } from './testing/people';

const runtime = useRuntime('cpu');
const [real, holdout] = await Promise.all([1, 2].map((seed) => tableFrom(people(400, seed))));

const twinOf = (balance: boolean, holdBack = false) =>
  synthesize(real, { effort: 'fast', settings: { balance }, holdBack, runtime: runtime() });

async function detect(tables: Omit<Tables, 'real'>): Promise<number> {
  const { samples } = alignTables({ real, holdout, ...tables }, [...real.columns.keys()]);
  return (await measureDetection(samples, new Random(0), Progress.start()))!.value;
}

it('gives a balanced twin the figure of an unbalanced one, where its own folds would flatter it', async () => {
  const figures = [];
  for (const balance of [true, false]) {
    const { table: twin, generator } = await twinOf(balance);
    const { table: secondDraw } = await generator.sample({ seed: 1, runtime: runtime() });
    figures.push({ folded: await detect({ twin }), tested: await detect({ twin, secondDraw }) });
  }
  const [balanced, plain] = figures;
  expect(balanced.folded).toBeLessThan(balanced.tested - 0.03);
  expect(Math.abs(balanced.tested - plain.tested)).toBeLessThan(0.04);
});

it('draws again for a twin made here, and still catches a flaw that only the twin has', async () => {
  const twin = await twinOf(true, true);
  const order = new Random(1).permutation(twin.table.rows);
  const columns = twin.table.columns.map((own) => (/height|income/.test(own.key) ? own.take(order) : own));
  const { detection } = (await evaluateTwin({ ...twin, table: withColumns(twin.table, columns) })).fidelity;
  expect(detection?.verdict.grade).toMatch(/fair|poor/);
  expect(detection?.limits.join()).not.toMatch(/one file|generator saw/);
});

it('says what one file cannot show, and takes no figure far under chance for realism', async () => {
  const evidence = await evaluate(real, real);
  expect(evidence.fidelity.detection?.verdict.grade).toBe('unknown');
  expect(twinReport(evidence, { file: 'real.csv' })).toMatch(
    /generator saw, which makes it too low.*one file/,
  );
});

describe('trees that learn from the seen rows', () => {
  const [seen, few] = [gaussianChain(300, 3, 0.9, 1), gaussianChain(60, 3, 0.9, 2)];
  const measure = async (twin: typeof seen, held?: typeof seen) =>
    (await measureDetection({ real: seen, twin, holdout: held }, new Random(0), Progress.start()))!;

  it('are not pushed under chance by a copy, if held-out rows test them', async () => {
    const samples = { real: seen, twin: seen, holdout: few, secondDraw: gaussianChain(300, 3, 0.9, 3) };
    expect((await measure(seen)).value).toBeLessThan(0.35);
    const tested = await measureDetection(samples, new Random(0), Progress.start());
    expect(Math.abs(tested!.value - 0.5)).toBeLessThan(0.1);
  });

  it('catch a lost relation', async () => {
    expect(judgeDetection(await measure(gaussianChain(300, 3, 0, 3), few), 'rows').verdict.grade).toBe(
      'poor',
    );
  });
});
