import { beforeAll, describe, expect, it } from 'vitest';
import { useRuntime } from '../../backends/testing/runtimes';
import { deviation, mean } from '../../core/statistics';
import type { Table } from '../../table';
import { made, pick, recordsOf, texts } from '../../testing/tables';
import { fitGenerator, openGenerator } from '../generator';
import type { TwinGenerator } from '../types';

type Row = Record<string, string>;

/** `saved` says most about the rest, so a chain draws it before the columns that the conditions name. */
const passengers = () =>
  made(500, (random, row) => {
    const sex = pick(random, ['f', 'm', 'm']);
    const age = 18 + random.below(50);
    const saved = random.uniform() < (sex === 'f' ? 0.9 : 0.15);
    const fare = Math.round(20 + age / 2 + (saved ? 30 : 0) + 5 * random.normal());
    const title = sex === 'f' ? 'Mrs' : pick(random, ['Mr', 'Mr', 'Sir']);
    return { ticket: `T-${7000 + row}`, saved: saved ? 'yes' : 'no', fare, sex, age, title };
  });

const MEASURES = [
  (row: Row) => Number(row.saved === 'yes'),
  (row: Row) => Number(row.fare),
  (row: Row) => Number(row.age),
];

function expectAlike(table: Table, filtered: Row[]) {
  for (const measure of MEASURES) {
    const [own, free] = [recordsOf(table), filtered].map((rows) => Float64Array.from(rows, measure));
    const error = deviation(Float64Array.of(...own, ...free)) * Math.sqrt(1 / own.length + 1 / free.length);
    expect(Math.abs(mean(own) - mean(free))).toBeLessThanOrEqual(3.5 * error);
  }
}

const CASES = [
  { where: ['sex=f'], meets: (row: Row) => row.sex === 'f' },
  { where: ['sex=f', 'age>=65'], meets: (row: Row) => row.sex === 'f' && Number(row.age) >= 65 },
];

const cpu = useRuntime('cpu');
const source = await passengers();
const fit = (method: string, where?: string[]) =>
  fitGenerator(source, { method, where, effort: 'fast', findRules: false, runtime: cpu() });

describe.each(['auto', 'tabsds'])('rows under a condition, with %s', (method) => {
  let generator: TwinGenerator;
  let free: Row[];
  beforeAll(async () => {
    generator = await fit(method);
    if (!generator.about.cannotSave) generator = await openGenerator(await generator.save());
    free = recordsOf((await generator.sample({ rows: 10_000, seed: 9, runtime: cpu() })).table);
  });

  it.each(CASES)('are as the matching rows of a free twin: $where', async ({ where, meets }) => {
    const given = { before: await fit(method, where), after: generator };
    for (const own of Object.values(given)) {
      const { table, summary } = await own.sample({ rows: 200, where, runtime: cpu() });
      expect(recordsOf(table).filter(meets)).toHaveLength(200);
      expectAlike(table, free.filter(meets));
      expect(summary.warnings.join()).not.toMatch(/approximate|impossible/);
    }
  });
});

describe('a saved generator', () => {
  let generator: TwinGenerator;
  beforeAll(async () => {
    const fitted = await fitGenerator(source, { rows: 70, findRules: false, runtime: cpu() });
    generator = await openGenerator(await fitted.save());
  });

  it('warns of a combination that its model finds impossible', async () => {
    const { summary } = await generator.sample({ rows: 10, where: ['sex=f', 'title=Sir'], runtime: cpu() });
    expect(summary.warnings.join()).toContain('“sex=f” and “title=Sir” all but impossible');
  });

  it('continues with new rows, and ids that go on', async () => {
    const sample = async (rows: number, continueAfter?: number) =>
      (await generator.sample({ rows, continueAfter, runtime: cpu() })).table;
    const [first, next] = [await sample(70), await sample(70, generator.about.twinRows)];
    expect([...texts(first, 'ticket'), ...texts(next, 'ticket')]).toEqual(texts(await sample(140), 'ticket'));
    const fares = texts(first, 'fare');
    expect(texts(next, 'fare').filter((fare, row) => fare === fares[row]).length).toBeLessThan(10);
  });
});

it('writes in a value that is too rare to wait for, into the closest rows, and says so', async () => {
  const line = await made(400, (random) => {
    const x = 100 * random.uniform();
    return { x: x.toFixed(6), y: (x + random.normal()).toFixed(2) };
  });
  const generator = await fitGenerator(line, { method: 'spada', runtime: cpu() });
  const { table, summary } = await generator.sample({ rows: 400, where: ['x=80.123456'], runtime: cpu() });
  expect(texts(table, 'x')).toEqual(Array(400).fill('80.123456'));
  expect(Math.abs(mean(texts(table, 'y').map(Number)) - 80)).toBeLessThan(4);
  expect(summary.warnings.join()).toContain('only approximate');
});

describe('a tail of pay that only directors reach', () => {
  const staff = () =>
    made(600, (random, row) => {
      const job = row % 60 === 0 ? 'director' : pick(random, ['fitter', 'fitter', 'fitter', 'foreman']);
      const pay = { director: 12_000, foreman: 5000, fitter: 3000 }[job]! * Math.exp(0.15 * random.normal());
      const car = job === 'director' || (job === 'foreman' && random.uniform() < 0.7) ? 'yes' : 'no';
      return { job, pay: pay.toFixed(2), car, years: random.below(30) };
    });
  const directorsIn = (table: Table) => mean(texts(table, 'job').map((job) => Number(job === 'director')));
  let generator: TwinGenerator;
  let share: number;
  beforeAll(async () => {
    generator = await fitGenerator(await staff(), { findRules: false, runtime: cpu() });
    share = directorsIn((await generator.sample({ rows: 150, where: ['pay>=11000'], runtime: cpu() })).table);
  });

  it('says as much of the job for one value, which is too rare to wait for', async () => {
    const { table, summary } = await generator.sample({ rows: 150, where: ['pay=12000.01'], runtime: cpu() });
    expect(texts(table, 'pay')).toEqual(Array(150).fill('12000.01'));
    expect(directorsIn(table)).toBeGreaterThan(share - 0.1);
    expect(summary.warnings.join()).toMatch(/None of .* only approximate/);
  });

  it('is waited for as a limit, as it is as a condition', async () => {
    const limited = await fitGenerator(await staff(), {
      rules: ['pay>=11000'],
      findRules: false,
      runtime: cpu(),
    });
    const { table } = await limited.sample({ rows: 150, runtime: cpu() });
    // Values that are written in come from the few rows that meet the limit.
    expect(new Set(texts(table, 'pay')).size).toBeGreaterThan(100);
    expect(directorsIn(table)).toBeGreaterThan(share - 0.1);
  });
});
