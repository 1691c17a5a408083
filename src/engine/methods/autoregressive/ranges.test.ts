import { expect, it } from 'vitest';
import { useRuntime } from '../../backends/testing/runtimes';
import { blankFrame, type Frame } from '../../core/frame';
import { Progress } from '../../core/progress';
import { Random } from '../../core/random';
import { mean } from '../../core/statistics';
import { findRanges } from '../common/support/ranges';
import { category, columnsOf, frameOf, gaussianChain, numbers, taskFor } from '../testing/tasks';
import { autoregressive } from '.';

const runtime = useRuntime('cpu');

/** No column names the site. The bands' fees meet with no gap between them, and not in the labels' order. */
const SITES = [
  [5, 70],
  [20, 10],
  [40, 71],
  [60, 40],
];
const FEES = [300, 100, 400, 200];

it('keeps modes paired, and a number within the range of its label, also once saved', async () => {
  const random = new Random(1);
  const [sites, bands] = [0, 1].map(() => Float64Array.from({ length: 180 }, () => random.below(4)));
  const real = frameOf(
    ...[0, 1].map((axis) =>
      numbers(
        `axis ${axis}`,
        sites.map((site) => SITES[site][axis] + 0.2 * random.normal()),
      ),
    ),
    category('band', 4, bands),
    numbers(
      'fee',
      bands.map((band) => FEES[band] + 100 * random.uniform()),
    ),
  );
  const task = () => ({ ...taskFor(autoregressive, { runtime: runtime() }), effort: 'balanced' as const });
  const model = await autoregressive.fit(real, task());
  const twin = await model.sample(1000, task());
  const [x, y, band, fee] = columnsOf(twin);
  const isAstray = (row: number) => SITES.every(([a, b]) => Math.hypot(x[row] - a, y[row] - b) > 2);
  expect(mean(x.map((_, row) => Number(isAstray(row))))).toBeLessThan(0.01);
  expect(mean(fee.map((own, row) => Number(Math.abs(own - FEES[band[row]] - 50) > 53)))).toBeLessThan(0.01);
  const restored = autoregressive.restore!(model.save!(), blankFrame(real, 0));
  expect(await restored.sample(1000, task())).toEqual(twin);
});

function rangesOf(frame: Frame) {
  const columns = Int32Array.from(frame.variables.keys());
  const sources = Array.from(columns, (own) => columns.filter((other) => other !== own));
  return findRanges(frame, sources, Progress.start());
}

it('holds no column of a smooth table to any range', async () => {
  expect(await rangesOf(gaussianChain(500, 4, 0.9))).toEqual([]);
});

it.each([1, 12])('does not tell the pay of a group’s best paid, who has %i rows', async (rowsEach) => {
  const entities = Int32Array.from({ length: 20 * rowsEach }, (_, row) => row % 20);
  async function highFor(best: number) {
    const pay = Float64Array.from(entities, (who) =>
      who === 9 ? best : (who < 10 ? 3000 : 9000) + 100 * who,
    );
    const grade = Float64Array.from(entities, (who) => Number(who >= 10));
    const ranges = await rangesOf({ ...frameOf(category('grade', 2, grade), numbers('pay', pay)), entities });
    return ranges.find(({ by }) => by === 0)!.highs[0];
  }
  const high = await highFor(3900);
  expect(high).toBeGreaterThan(3900);
  expect(high).toBeLessThan(4100);
  expect(await highFor(3880)).toBe(high);
});

it('gives a group of six a wide range, and one of four none', async () => {
  async function leastWeightOf(horses: number) {
    const kind = Float64Array.from({ length: 200 }, (_, row) => (row < horses ? 2 : row % 2));
    const weight = kind.map((own, row) => (own === 2 ? 400 + 40 * row : 4 + 15 * own + row / 100));
    const ranges = await rangesOf(frameOf(category('kind', 3, kind), numbers('weight', weight)));
    return ranges.find(({ by }) => by === 0)!.lows[2];
  }
  expect(await leastWeightOf(6)).toBe(320);
  expect(await leastWeightOf(4)).toBeLessThan(5);
});
