import { describe, expect, it } from 'vitest';
import type { Runtime } from '../../backends/runtime';
import { Random } from '../../core/random';
import { mean, sum } from '../../core/statistics';
import { csv } from '../../table/testing/tables';
import { made } from '../../testing/tables';
import { stackDraws } from '../../impute/long-format';
import { impute } from '../../impute/impute';
import { calibratedIntervals, compareImputers, evaluateFill, explainCell, mapMissing, poolDraws } from '.';
import { categoryError } from './columns';
import { pooledCoverage } from './testing/pooling';

const runtime = { backend: 'cpu' } as Runtime;
const job = { method: 'trees', effort: 'fast', runtime } as const;
const [WEIGHT, LUCK, SIZE, SEEN] = [2, 3, 4, 5];

/** `weight`, `size` and `seen` follow `height`; `luck` follows nothing. A fifth of each is missing. */
async function people(rows = 500) {
  const random = new Random(5);
  const weights: number[] = [];
  const lines = Array.from({ length: rows }, (_, row) => {
    const height = 170 + 10 * random.normal();
    weights.push(Number((height - 100 + 3 * random.normal()).toFixed(1)));
    const seen = new Date(Date.UTC(2020, 0, Math.round(3 * height + 5 * random.normal())));
    const cells = [
      weights[row].toFixed(1),
      random.normal().toFixed(2),
      height > 172 ? 'tall' : 'short',
      seen.toISOString().slice(0, 10),
    ];
    return [
      `P${1000 + row}`,
      height.toFixed(1),
      ...cells.map((cell) => (random.uniform() < 0.2 ? '' : cell)),
    ].join();
  });
  return { table: await csv(['id,height,weight,luck,size,seen', ...lines].join('\n')), weights };
}

const { table, weights } = await people();
const fill = await impute(table, job);
const firstGap = (column: number) => fill.cells[column]!.rows[0];
const evidence = await evaluateFill(fill);
const errorIn = (position: number) => evidence.columns.find(({ column }) => column === position)!;

describe('the map', () => {
  it('counts the patterns, and names blocks and drivers', async () => {
    const lines = Array.from({ length: 300 }, (_, row) => {
      const pressure = row % 4 === 0 ? ',' : `${100 + (row % 37)},${60 + (row % 23)}`;
      return `${row},${pressure},${row >= 240 ? '' : `A remark of several words about case ${row}`}`;
    });
    const map = mapMissing(
      await csv(['age,upper,lower,note', ...lines].join('\n'), { types: { age: 'number' } }),
    );
    expect(map).toMatchObject({ gaps: 210, completeRows: 180, together: [{ columns: [1, 2], rows: 75 }] });
    expect(map.patterns).toEqual([
      { columns: [1, 2], rows: 60 },
      { columns: [3], rows: 45 },
      { columns: [1, 2, 3], rows: 15 },
    ]);
    expect(map.columns[2].bands).toEqual(map.bandStarts.map((start) => Number(start >= 240)));
    expect(map.findings).toEqual([
      '“upper” and “lower” are always missing together, in 75 rows.',
      expect.stringContaining('Whether “note” is missing depends on “age”'),
    ]);
  });

  it('takes no cell that does not apply for a gap', async () => {
    const lines = Array.from({ length: 400 }, (_, row) =>
      [20 + (row % 47), row % 2 ? 'yes' : 'no', row % 2 && row % 10 !== 1 ? 1 + (row % 29) : ''].join(),
    );
    const table = await csv(['age,smoker,cigarettes', ...lines].join('\n'));
    const { map } = await evaluateFill(await impute(table, { method: 'mean', runtime }));
    expect(map).toMatchObject({ gaps: 40, completeRows: 360, findings: [] });
    expect(mapMissing(table, ['cigarettes if smoker=no'])).toEqual(map);
    expect(map.summary).toContain('leaves out 200 empty cells that do not apply');
  });

  it('finds nothing in gaps that are random', () => {
    expect(evidence.map).toMatchObject({ findings: [], together: [] });
  });
});

describe('the evidence for a fill', () => {
  it('gives errors in each column’s own units, beside the mean’s', () => {
    const [weight, seen] = [errorIn(WEIGHT), errorIn(SEEN)];
    expect(weight).toMatchObject({
      rmse: expect.closeTo(3.3, -0.1),
      baselineRmse: expect.closeTo(10.4, -0.4),
    });
    expect(seen).toMatchObject({ unit: 'days', rmse: expect.closeTo(6, -0.5), verdict: { grade: 'good' } });
  });

  it('says plainly where the method does no better than the mean', () => {
    expect(errorIn(LUCK).verdict).toEqual({ grade: 'poor', text: expect.stringContaining('than the mean') });
    const standing = errorIn(LUCK).verdict.text.startsWith('Worse') ? 'worse' : 'no clear gain';
    expect(evidence.verdict.text).toContain(`${standing} in “luck”.`);
  });

  it('does not flatter the mean itself', async () => {
    expect((await evaluateFill(await impute(table, { ...job, method: 'mean' }))).verdict.grade).toBe('poor');
  });

  it('scores a predicted column, and that column alone', async () => {
    const { columns, numbers } = await evaluateFill(await impute(table, { ...job, columns: ['size'] }));
    const [size] = columns;
    if (size.kind !== 'category') throw new Error('size is a category');
    expect([columns.length, numbers, size.confusion.labels]).toEqual([1, null, ['short', 'tall']]);
    const { counts } = size.confusion;
    expect((counts[0][0] + counts[1][1]) / size.tested).toBe(size.accuracy);
    expect(size.accuracy).toBeGreaterThan(0.95);
  });

  it('has intervals that hold the truth nine times in ten', async () => {
    const { low, high } = (await calibratedIntervals(fill))[fill.model.columns.indexOf(WEIGHT)];
    const held = Array.from(fill.cells[WEIGHT]!.rows, (row, gap) =>
      Number(weights[row] >= low[gap] && weights[row] <= high[gap]),
    );
    expect(Math.abs(mean(held) - 0.9)).toBeLessThan(0.07);
    expect(evidence.intervals).toMatchObject({
      coverage: expect.closeTo(0.9, 1.4),
      verdict: { grade: 'good' },
    });
  });

  it('has only numbers that JSON can hold, and repeats with the seed', async () => {
    const unspellable = (_: string, value: unknown) =>
      typeof value === 'number' && !Number.isFinite(value) ? 'lost' : value;
    expect(JSON.stringify(evidence, unspellable)).not.toContain('"lost"');
    expect(await evaluateFill(await impute(table, job))).toEqual(evidence);
  });

  it('admits when a table is too small to test, or has no gaps', async () => {
    const tiny = await evaluateFill(await impute(await csv('a,b\n1.5,2.5\n2.5,\n3.5,1.5\n'), job));
    expect(tiny).toMatchObject({
      verdict: { grade: 'unknown' },
      untested: [{ name: 'b', reason: 'It has only 2 known cells.' }],
    });
    const whole = await evaluateFill(await impute(await csv('a,b\n1.5,2.5\n3.5,1.5\n'), job));
    expect(whole).toMatchObject({ verdict: { grade: 'unknown' }, columns: [], notes: [] });
  });

  it('stops when cancelled, and can be asked for again', async () => {
    const other = await impute(table, { ...job, method: 'mean' });
    await expect(evaluateFill(other, { signal: AbortSignal.abort() })).rejects.toMatchObject({
      name: 'AbortError',
    });
    expect((await evaluateFill(other)).columns).toHaveLength(4);
  });
});

describe('one cell', () => {
  it('has a histogram, and the interval that is exported once the fill is tested', async () => {
    const cell = await explainCell(fill, firstGap(WEIGHT), WEIGHT, { calibrate: true });
    const uncalibrated = await explainCell(fill, firstGap(WEIGHT), WEIGHT);
    const { low, high } = (await calibratedIntervals(fill))[fill.model.columns.indexOf(WEIGHT)];
    expect(uncalibrated.interval?.calibrated).toBe(false);
    expect(cell.interval).toMatchObject({ low: low[0], high: high[0], calibrated: true });
    expect(sum(cell.histogram!.weights)).toBeCloseTo(1, 9);
    expect(cell.histogram!.edges).toHaveLength(cell.histogram!.weights.length + 1);
  });

  it('has class probabilities, likeliest first', async () => {
    const { classes, text, summary } = await explainCell(fill, firstGap(SIZE), SIZE);
    expect(classes![0].label).toBe(text);
    expect(sum(classes!.map(({ probability }) => probability))).toBeCloseTo(1, 9);
    expect(summary).toContain(`“${text}”`);
  });

  it('must have been filled', async () => {
    await expect(explainCell(fill, 0, 1)).rejects.toThrow('was not filled');
  });
});

it('calls a category worse than the baseline when it is', () => {
  const trials = Array.from({ length: 40 }, (_, at) => ({
    truth: Number(at < 10),
    baseline: 0,
    value: at % 2,
    low: NaN,
    high: NaN,
    confidence: 0.5,
  }));
  const column = fill.source.columns.find(({ type }) => type === 'category')!;
  expect(categoryError(column, trials).verdict.text).toBe(
    'Worse than the commonest class: 50% right, against 75%.',
  );
});

describe('pooled draws', () => {
  it('give means and shares with intervals', async () => {
    const { draws, means } = (await poolDraws(fill, await stackDraws(fill, 4)))!;
    expect([draws, means.map(({ level }) => level)]).toEqual([4, [null, null, 'short', 'tall', null]]);
    expect(Math.abs(means[0].estimate - mean(weights))).toBeLessThan(0.3);
    expect(means[0].text).toMatch(/^\d\d\.\d\d \(\d\d\.\d\d to \d\d\.\d\d\)$/);
    expect(await poolDraws(fill, await stackDraws(fill, 1))).toBeNull();
  });

  it('cover a mean and a slope under MAR', async () => {
    const covered = await pooledCoverage({ repeats: 150, rows: 300, draws: 6 }, job);
    expect(covered.mean.coverage).toBeGreaterThanOrEqual(0.9);
    expect(covered.slope.coverage).toBeGreaterThanOrEqual(0.9);
  });

  it('fail to with a method that ignores the other columns', async () => {
    const covered = await pooledCoverage({ repeats: 20, rows: 300, draws: 6 }, { ...job, method: 'mean' });
    expect(covered.slope.coverage).toBeLessThan(0.5);
  });
});

describe('comparing methods', () => {
  it.each(['mcar', 'mar', 'mnar'] as const)('ranks trees above the mean under %s', async (pattern) => {
    const { methods, verdict } = await compareImputers(table, {
      ...job,
      methods: ['mean', 'trees'],
      pattern,
    });
    expect(methods.map(({ method, rank }) => [method, rank])).toEqual([
      ['trees', 1],
      ['mean', 2],
    ]);
    expect(methods[1].relativeError).toBeCloseTo(1, 2);
    expect(verdict.text).toContain('Boosted trees is the most accurate');
  });

  it('runs each method with the job’s rules, columns and settings', async () => {
    const sums = await made(120, (random) => {
      const [a, b] = [random.below(90), random.below(90)];
      return { a, b, total: a + b };
    });
    const options = { runtime, methods: ['mean'], columns: ['total'] };
    const errorWith = async (skipRules: string[]) =>
      (await compareImputers(sums, { ...options, skipRules })).methods[0].relativeError;
    expect(await errorWith([])).toBeCloseTo(0, 2);
    expect(await errorWith(['total=a+b'])).toBeCloseTo(1, 2);
    const { declined } = await compareImputers(sums, { ...options, settings: { mean: { depth: 3 } } });
    expect(declined[0].reason).toContain('no setting “depth”');
  });

  it('refuses what it cannot do, and says why', async () => {
    await expect(compareImputers(table, { runtime, methods: [] })).rejects.toThrow('at least one method');
    await expect(compareImputers(table, { runtime, methods: ['tabsds'] })).rejects.toThrow(
      'cannot fill gaps',
    );
    await expect(compareImputers(table, { runtime, methods: ['mean'], rate: 1 })).rejects.toThrow(
      'between 0 and 1',
    );
    await expect(compareImputers((await people(4)).table, { runtime, methods: ['mean'] })).rejects.toThrow(
      'too small',
    );
  });
});
