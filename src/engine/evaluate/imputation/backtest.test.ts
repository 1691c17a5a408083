import { describe, expect, it } from 'vitest';
import { missingRows, knownRows, type Frame } from '../../core/frame';
import { Progress } from '../../core/progress';
import { Random } from '../../core/random';
import { mean } from '../../core/statistics';
import { drawAfterRefit } from '../../impute/draws/refit';
import { meanMethod } from '../../methods/mean';
import { frameOf, gaussianChain, imputed, numbers, taskFor, withMissing } from '../../methods/testing/tasks';
import { trees } from '../../methods/trees';
import { backtest } from './backtest';
import { ProbePlan } from './probes';
import { rowsWithin } from './sample';
import { rootMeanSquare, trialsOf } from './trials';

const [boosted, plain] = [trees, meanMethod].map((method) => ({
  ...method,
  estimate: async (frame, task) => (await imputed(method, frame, task)).estimates,
}));
const planFor = (frame: Frame, variables = [...frame.variables.keys()]) =>
  ProbePlan.create(frame, variables, new Random(1), Progress.start());
const missingShare = (frame: Frame, variable: number, rows: number[]) =>
  mean(rows.map((row) => Number(Number.isNaN(frame.variables[variable].values[row]))));

describe('probes', () => {
  it('are known cells, in rows that otherwise lack what rows with real gaps lack', async () => {
    const frame = withMissing(gaussianChain(6000, 6, 0.5), 0.3);
    const probing = (await planFor(frame)).next();
    const [rows] = probing.rows;
    expect([missingShare(frame, 0, rows), missingShare(probing.frame, 0, rows)]).toEqual([0, 1]);
    expect(rows.length / knownRows(frame.variables[0]).length).toBeCloseTo(0.08, 2);
    expect(mean([1, 2, 3, 4, 5].map((other) => missingShare(probing.frame, other, rows)))).toBeCloseTo(
      0.3,
      1.3,
    );
  });

  it('take fresh cells in each run', async () => {
    const plan = await planFor(withMissing(gaussianChain(500, 3, 0.5), 0.2));
    const rows = [plan.next(), plan.next(), plan.next()].flatMap((probing) => probing.rows[0]);
    expect(new Set(rows).size).toBe(rows.length);
  });

  it('spare the nearly complete columns that a gappy one is learnt from', async () => {
    const frame = gaussianChain(1000, 3, 0.9);
    [300, 3, 100].forEach((gaps, at) => frame.variables[at].values.fill(NaN, 300 * at, 300 * at + gaps));
    const plan = await planFor(frame);
    const counts = (runs: number) => plan.next(runs).rows.map(({ length }) => length);
    expect([counts(6), counts(1)]).toEqual([
      [56, 10, 72],
      [56, 30, 72],
    ]);
  });

  it('hide a block together, without emptying its columns', async () => {
    const frame = gaussianChain(1000, 12, 0.5);
    for (const { values } of frame.variables.slice(0, 10)) values.fill(NaN, 0, 200);
    const probing = (await planFor(frame, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9])).next();
    expect(probing.rows[3]).toHaveLength(64);
    expect([7, 10].map((other) => missingShare(probing.frame, other, probing.rows[3]))).toEqual([1, 0]);
    expect(missingRows(probing.frame.variables[7])).toHaveLength(264);
  });

  it('avoid rows that lack a column which rows with real gaps have', async () => {
    const frame = gaussianChain(2000, 3, 0.5);
    frame.variables[0].values.fill(NaN, 0, 500);
    frame.variables[1].values.fill(NaN, 500, 1200);
    const probing = (await planFor(frame, [0])).next();
    expect(missingShare(frame, 1, probing.rows[0])).toBeLessThan(0.05);
  });
});

describe('the predicted error is within 15% of the true one', () => {
  async function saidOverTrue(truth: Frame, frame: Frame) {
    const { estimates } = await imputed(boosted, frame, taskFor(trees));
    const real = trialsOf(truth.variables[0], frame.variables[0], estimates[0], estimates[0].rows);
    const { trials } = await backtest(frame, [0], boosted, taskFor(trees));
    return rootMeanSquare(trials[0], 'value') / rootMeanSquare(real, 'value');
  }

  it('with gaps all over', async () => {
    const truth = gaussianChain(1500, 3, 0.9);
    expect(Math.abs((await saidOverTrue(truth, withMissing(truth, 0.3))) - 1)).toBeLessThan(0.15);
  });

  it('where a column and its near copy go missing together', async () => {
    const truth = gaussianChain(1500, 2, 0.99);
    const pair = truth.variables.map(({ name, values }) => numbers(name, values.slice().fill(NaN, 0, 400)));
    const frame = frameOf(...pair, gaussianChain(1500, 1, 0, 5).variables[0]);
    expect(Math.abs((await saidOverTrue(truth, frame)) - 1)).toBeLessThan(0.15);
  });

  it('where gaps gather in the noisy rows', async () => {
    const [x, noise] = gaussianChain(4000, 2, 0).variables;
    const y = noise.values.map((value, row) => value * (x.values[row] > 0.85 ? 4 : 1));
    const gapped = y.map((value, row) => (row % 20 < (x.values[row] > 0.85 ? 9 : 1) ? NaN : value));
    const ratio = await saidOverTrue(frameOf(numbers('y', y), x), frameOf(numbers('y', gapped), x));
    expect(Math.abs(ratio - 1)).toBeLessThan(0.15);
  });
});

describe('the cost of the test', () => {
  it('is one run for a slow method, and several for a quick one', async () => {
    const frame = withMissing(gaussianChain(300, 3, 0.5), 0.2);
    const runsAt = async (seconds: number) =>
      (await backtest(frame, [0], { ...plain, cost: () => seconds }, taskFor(plain))).runs;
    expect([await runsAt(500), await runsAt(3), await runsAt(0)]).toEqual([1, 3, 10]);
  });

  it('is bounded by a sample, in which every variable keeps a known cell', () => {
    const frame = gaussianChain(5000, 2, 0);
    frame.variables[1].values.fill(NaN, 1);
    const rows = rowsWithin(frame, { rows: 1000, cells: 100 }, new Random(1))!;
    expect([rows.length, rows[0]]).toEqual([51, 0]);
  });
});

describe('a proper draw', () => {
  it('adds the uncertainty of the fit to that of the cells', async () => {
    const frame = gaussianChain(500, 1, 0);
    frame.variables[0].values.fill(NaN, 100);
    const task = taskFor(plain);
    const imputer = await imputed(plain, frame, task);
    const varianceOf = async (draw: () => Promise<Frame>) => {
      const means = [];
      for (let copy = 0; copy < 300; copy++)
        means.push(mean((await draw()).variables[0].values.subarray(100)));
      const centre = mean(means);
      return mean(means.map((value) => (value - centre) ** 2));
    };
    // 400 draws from 100 known cells: 1/400 from the cells, and 1/100 more from the fit.
    const ratio =
      (await varianceOf(() => drawAfterRefit(plain, frame, task))) /
      (await varianceOf(() => imputer.draw(task)));
    expect(ratio).toBeGreaterThan(3.5);
    expect(ratio).toBeLessThan(7);
  });
});
