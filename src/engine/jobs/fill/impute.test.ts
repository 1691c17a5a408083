import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { mean } from '../../core/statistics';
import { cellsOf, csv, textOf } from '../../table/testing/tables';
import { estimateSeconds } from '../method';
import { seen } from '../testing/methods';
import {
  brokenHireRules,
  COUNTRY_OF,
  day,
  fill,
  hire,
  made,
  numbers,
  pick,
  records,
  recordsOf,
  shareOf,
  tableOf,
  texts,
  withGaps,
  type Cells,
} from '../testing/tables';
import { listCells, stackDraws } from './exports';

vi.mock('../../methods/list', () => import('../testing/methods'));

/** The new cells of one column, after hiding a fifth of it. */
async function newCells(truth: Cells[], name: string, options = {}) {
  const given = withGaps(truth, 0.2, [name]);
  const { table } = await fill(await tableOf(given), options);
  return texts(table, name).filter((_, row) => given[row][name] === '');
}

const side = (row: number) => 'ab'[row % 2];

describe('values', () => {
  it('keeps whole numbers whole and prices at two decimals', async () => {
    const truth = records(200, (random, row) => ({
      side: side(row),
      items: 1 + random.below(30),
      price: (random.below(9000) / 100).toFixed(2),
    }));
    for (const text of await newCells(truth, 'items', { method: 'careless' })) expect(text).toMatch(/^\d+$/);
    for (const text of await newCells(truth, 'price', { method: 'careless' }))
      expect(text).toMatch(/^\d+\.\d\d$/);
  });

  it.each([true, false])('stays in range, with round: %s', async (round) => {
    const truth = records(200, (random, row) => ({
      side: side(row),
      share: (random.uniform() ** 3).toFixed(3),
    }));
    const cells = (await newCells(truth, 'share', { method: 'careless', round })).map(Number);
    expect(Math.min(...cells)).toBeGreaterThanOrEqual(0);
    expect(Math.max(...cells)).toBeLessThanOrEqual(1);
  });

  it('keeps to a grid that is coarser than the spelling, and to a closed set of values', async () => {
    const truth = records(200, (random, row) => ({
      side: side(row),
      pay: 1000 * (20 + random.below(300)),
      dose: pick(random, [5, 20, 50, 125]),
    }));
    for (const text of await newCells(truth, 'pay')) expect(text).toMatch(/000$/);
    for (const text of await newCells(truth, 'dose', { method: 'careless' }))
      expect(['5', '20', '50', '125']).toContain(text);
  });

  it('writes whole ages though babies have decimals', async () => {
    const truth = records(150, (random, row) => ({
      side: side(row),
      age: row < 8 ? (0.1 + 0.8 * random.uniform()).toFixed(2) : 1 + random.below(90),
    }));
    for (const text of await newCells(truth, 'age')) expect(text).toMatch(/^\d+$/);
  });

  const claims = records(600, (random) => {
    const crashed = random.uniform() < 0.2;
    const reported = random.uniform() < (crashed ? 0.95 : 0.02);
    return {
      reported: reported ? 'yes' : 'no',
      claim: crashed ? (500 + 900 * random.uniform()).toFixed(2) : '0.00',
    };
  });

  it('keeps the spike of a mostly-zero column, where it is the likelier value', async () => {
    const cells = await newCells(claims, 'claim', { method: 'trees' });
    expect(shareOf(cells, (text) => text === '0.00')).toBeGreaterThan(0.7);
    expect(shareOf(cells, (text) => Number(text) > 400)).toBeGreaterThan(0.1);
  });

  it('writes the estimate itself without rounding', async () => {
    const given = withGaps(claims, 0.2);
    const [cell] = await newCells(claims, 'claim', { round: false });
    expect(Number(cell)).toBeCloseTo(mean(numbers(await tableOf(given), 'claim')), 6);
  });

  it('ends a hire days after its start, not at the mean date', async () => {
    const { table } = await fill(await tableOf(withGaps(records(200, hire), 0.2)), { findRules: false });
    const days = recordsOf(table).map(({ start, end }) => (Date.parse(end) - Date.parse(start)) / 864e5);
    expect(Math.min(...days)).toBeGreaterThanOrEqual(1);
    expect(Math.max(...days)).toBeLessThanOrEqual(9);
  });

  it('fills a chain of dates from whichever link is known', async () => {
    const truth = records(200, (random, row) => {
      const ordered = random.below(900);
      const paid = ordered + random.below(4);
      return { side: side(row), ordered: day(ordered), paid: day(paid), sent: day(paid + random.below(4)) };
    });
    const given = withGaps(truth, 0.3);
    const result = await fill(await tableOf(given));
    for (const [row, filled] of recordsOf(result.table).entries()) {
      if (!given[row].ordered && !given[row].paid && !given[row].sent) continue;
      for (const name of ['ordered', 'paid', 'sent']) {
        expect(Math.abs(Date.parse(filled[name]) - Date.parse(`${truth[row][name]}`))).toBeLessThan(
          6 * 864e5,
        );
      }
    }
    const row = given.findIndex(({ ordered, paid, sent }) => !ordered && !paid && sent);
    const { values } = await result.explain(row, 1);
    expect(Math.max(...values) - Math.min(...values)).toBeLessThan(5 * 86400);
  });
});

describe('what cannot be learnt', () => {
  const awkward = () =>
    made(60, (random, row) => ({
      order_id: row === 7 ? '' : `ORD-${7000 + row}`,
      email: row === 3 ? '' : `user${row}@example.com`,
      weight: row % 9 ? (50 + 30 * random.uniform()).toFixed(1) : '',
      version: row % 5 ? 'v7' : '',
      rare: ['10.5', '12.5', '90.5'][row] ?? '',
      nothing: '',
    }));

  it('names each fallback', async () => {
    const { table, summary } = await fill(await awkward());
    expect(summary.columns.map(({ fallback }) => fallback)).toEqual([
      undefined,
      undefined,
      undefined,
      'constant',
      'median',
      undefined,
    ]);
    expect(new Set(texts(table, 'version'))).toEqual(new Set(['v7']));
    expect(texts(table, 'rare')[30]).toBe('12.5');
    expect(summary.warnings.join()).toMatch(/“version”.*one value.*“rare”.*median/);
  });

  it('leaves ids, text and empty columns alone, and lists every such cell with its reason', async () => {
    const { table, summary } = await fill(await awkward());
    expect(summary.unfilled).toMatchObject([
      { name: 'order_id', rows: [7], reason: expect.stringContaining('ids') },
      { name: 'email', rows: [3], reason: expect.stringContaining('text') },
      { name: 'nothing', rows: [...Array(60).keys()], reason: expect.stringContaining('no cell is known') },
    ]);
    expect(table.columns.map(({ missing }) => missing)).toEqual([1, 1, 0, 0, 0, 60]);
  });

  it('fills only the chosen columns', async () => {
    const source = await awkward();
    const { table, summary } = await fill(source, { columns: ['weight'] });
    expect(texts(table, 'version')).toEqual(texts(source, 'version'));
    expect(summary.filled).toBe(7);
    await expect(fill(source, { columns: ['height'] })).rejects.toThrow(/no column.*height/);
  });

  it('fills a tiny table, and says how little it has', async () => {
    const { table, summary } = await fill(await csv('x,shape\n0.5,ring\n,ring\n1.5,\n4.5,cube\n'), {
      method: 'trees',
    });
    expect(table.columns.map(({ missing }) => missing)).toEqual([0, 0]);
    expect(summary.warnings.join()).toContain('little to learn from');
  });

  it('fills a table of categories alone', async () => {
    const answers = records(90, (random) => ({
      a: pick(random, ['yes', 'no']),
      b: pick(random, ['red', 'green']),
      c: pick(random, ['up', 'down']),
    }));
    const { table } = await fill(await tableOf(withGaps(answers, 0.2)), { method: 'trees' });
    expect(new Set(cellsOf(table).slice(1).flat())).toEqual(
      new Set(['yes', 'no', 'red', 'green', 'up', 'down']),
    );
  });

  it('falls back when the default method declines, but not when a chosen one does', async () => {
    const { summary } = await fill(await awkward(), { method: undefined });
    expect(summary.method).toBe('mean');
    expect(summary.warnings.join()).toMatch(/too odd.*“mean” was used/);
    await expect(fill(await awkward(), { method: 'picky' })).rejects.toThrow('too odd');
  });

  it('says when gaps may mean "does not apply"', async () => {
    const table = await made(200, (random) => {
      const owns = random.uniform() < 0.6;
      return { car: owns ? 'yes' : 'no', mileage: owns ? random.below(90000) : '' };
    });
    expect((await fill(table)).summary.warnings.join()).toMatch(/“car” is “no”.*“mileage”.*does not apply/);
  });

  it('shows a method a bounded number of categories, and still finds the rare ones', async () => {
    const truth = records(6000, (random) => {
      const shop = random.below(1500);
      return { east: (shop + 0.3 * random.uniform()).toFixed(2), shop: `s${shop}` };
    });
    const given = withGaps(truth, 0.05);
    const { table } = await fill(await tableOf(given, { types: { shop: 'category' } }), {
      method: 'careless',
    });
    expect(seen.at(-1)!.variables[1].levels).toBe(200);
    const filled = texts(table, 'shop');
    const hidden = [...given.keys()].filter((row) => given[row].shop === '');
    expect(shareOf(hidden, (row) => filled[row] === truth[row].shop)).toBeGreaterThan(0.6);
  });
});

describe('rules', () => {
  it('fills what follows from a rule exactly, before the method runs', async () => {
    const truth = records(200, hire);
    const given = truth.map((row, at) => ({
      ...row,
      [['country', 'rent', 'fuel', 'total'][at % 8] ?? 'van']: '',
    }));
    const { table, summary } = await fill(await tableOf(given), { method: 'careless' });
    for (const name of ['country', 'rent', 'fuel', 'total']) {
      expect(texts(table, name)).toEqual(truth.map((row) => row[name]));
      expect(summary.columns.find((column) => column.name === name)).toMatchObject({ filled: 25, exact: 25 });
      expect(
        seen
          .at(-1)!
          .variables.find((variable) => variable.name === name)!
          .values.some(Number.isNaN),
      ).toBe(false);
    }
  });

  it('fills a column that is a multiple of another exactly', async () => {
    const truth = records(80, (random, row) => {
      const metres = 1 + random.below(400) / 100;
      return { side: side(row), metres: metres.toFixed(2), centimetres: Math.round(100 * metres) };
    });
    const given = withGaps(truth, 0.2, ['centimetres']);
    expect(numbers((await fill(await tableOf(given))).table, 'centimetres')).toEqual(
      truth.map((row) => row.centimetres),
    );
  });

  it('corrects the less certain factor of a product', async () => {
    const truth = records(200, (random) => {
      const [gross, yieldRate] = [1000 + random.below(9000), (9700 + random.below(200)) / 1e4];
      return { net: (gross * yieldRate).toFixed(4), gross, yield: yieldRate.toFixed(4) };
    });
    const given = truth.map((row, at) => (at % 10 ? row : { ...row, gross: '', yield: '' }));
    const { table, summary } = await fill(await tableOf(given), { round: false });
    expect(summary.rules).toMatchObject([{ text: 'net=gross*yield', violations: 0 }]);
    for (const [row, gross] of numbers(table, 'gross').entries()) {
      expect(Math.abs(gross / Number(truth[row].gross) - 1)).toBeLessThan(0.012);
    }
    for (const rate of numbers(table, 'yield').filter((_, row) => row % 10 === 0))
      expect(Math.abs(rate - 0.98)).toBeLessThan(0.002);
  });

  it('chooses a city within the known country', async () => {
    const { table } = await fill(await tableOf(withGaps(records(200, hire), 0.3, ['city'])));
    expect(texts(table, 'city').map((city) => COUNTRY_OF[city])).toEqual(texts(table, 'country'));
  });

  it('can be switched off, one or all', async () => {
    const source = await tableOf(withGaps(records(200, hire), 0.2));
    const one = await fill(source, { skipRules: ['total = fuel + rent'] });
    expect(one.summary.rules.map(({ text }) => text)).toEqual(['city->country', 'start<=end']);
    expect(brokenHireRules(one.table)).not.toEqual([]);
    expect((await fill(source, { findRules: false })).summary.rules).toEqual([]);
  });

  it('enforces a given rule in new cells, and counts the known rows that break it', async () => {
    const source = await made(60, (_, row) => ({
      side: side(row),
      age: row < 40 ? 10 + (row % 10) : row < 50 ? 30 + row : '',
    }));
    const { table, summary } = await fill(source, { rules: ['age>=40'] });
    expect(numbers(table, 'age').slice(50)).toEqual(Array(10).fill(40));
    expect(summary.rules).toMatchObject([{ origin: 'given', exceptions: 40, violations: 40 }]);
    expect(summary.warnings.join()).toContain('40 rows of 50');
  });

  it('says when the known cells leave no way to obey', async () => {
    const source = await csv('a,b,c\n1.5,2.5,3.5\n2.5,4.5,6.5\n9.5,,1.5\n');
    const { summary } = await fill(source, { rules: ['a<=b', 'b<=c'] });
    expect(summary.rules[0].violations + summary.rules[1].violations).toBe(1);
    expect(summary.warnings.join()).toContain('no way to meet');
  });

  it('never changes a known cell, and always obeys', async () => {
    const cases = fc.record({
      seed: fc.nat(1e6),
      share: fc.double({ min: 0.02, max: 0.6, noNaN: true }),
      method: fc.constantFrom('mean', 'careless'),
      round: fc.boolean(),
    });
    const rules = ['city->country', 'start<=end', 'total=rent+fuel'];
    await fc.assert(
      fc.asyncProperty(cases, async ({ seed, share, method, round }) => {
        // The complete rows show every city's country, which no rule could supply.
        const source = await tableOf([...records(30, hire), ...withGaps(records(90, hire, seed), share)]);
        const result = await fill(source, { seed, method, round, rules });
        for (const table of [result.table, await result.draw(0)]) {
          const [before, after] = [cellsOf(source).flat(), cellsOf(table).flat()];
          expect(after.filter((_, at) => before[at] !== '')).toEqual(before.filter(Boolean));
          expect(after).not.toContain('');
          if (round) expect(brokenHireRules(table)).toEqual([]);
        }
        expect(result.summary.rules.map(({ violations }) => violations)).toEqual([0, 0, 0]);
      }),
      { seed: 1, numRuns: 25 },
    );
  });
});

describe('the job', () => {
  const hires = () => tableOf(withGaps(records(100, hire), 0.15));

  it('gives the same draws for the same seed, and others for another', async () => {
    const source = await hires();
    const [a, b, c] = await Promise.all(
      [1, 1, 2].map(async (seed) => textOf(await stackDraws(await fill(source, { seed }), 2))),
    );
    expect(a).toBe(b);
    expect(a).not.toBe(c);
  });

  it('stacks draws in the long format', async () => {
    const source = await hires();
    const rows = cellsOf(await stackDraws(await fill(source), 3));
    expect(rows[0].slice(0, 3)).toEqual(['.imp', '.id', 'van']);
    expect([rows[1], rows[101], rows[300]].map((row) => row.slice(0, 2).join())).toEqual([
      '1,1',
      '2,1',
      '3,100',
    ]);
    expect(rows.flat()).not.toContain('');
    expect(rows.slice(1, 101).map((row) => row.slice(2))).not.toEqual(
      rows.slice(101, 201).map((row) => row.slice(2)),
    );
  });

  it('lists each filled cell with an interval or a confidence', async () => {
    const result = await fill(await hires());
    const cells = recordsOf(listCells(result));
    expect(cells).toHaveLength(result.summary.filled);
    for (const { row, column, value, low, high, confidence } of cells) {
      expect(texts(result.source, column)[Number(row)]).toBe('');
      const written = texts(result.table, column)[Number(row)];
      if (['rent', 'fuel', 'total'].includes(column)) {
        expect(Number(value)).toBe(Number(written));
        expect(Number(low) <= Number(value) && Number(value) <= Number(high)).toBe(true);
      } else expect(value).toBe(written);
      expect(confidence === '').toBe(low !== '');
    }
  });

  it('checks settings, and reports the depths of the cells that the network filled', async () => {
    const source = await hires();
    const { summary } = await fill(source, {
      method: 'tunable',
      settings: { donors: '12', earlyExit: 'false' },
    });
    expect(summary.warnings).toContain('{"donors":12,"earlyExit":false,"metric":"ranks"}');
    const exact = summary.columns.reduce((total, column) => total + column.exact, 0);
    expect(summary.exitDepth).toEqual({ mean: 4, layers: 4, counts: [0, 0, 0, summary.filled - exact] });
    const refusals: [Cells, RegExp][] = [
      [{ donors: '1.5' }, /whole number from 1 to 64/],
      [{ donors: 65 }, /from 1 to 64/],
      [{ earlyExit: 'maybe' }, /true or false/],
      [{ metric: 'cosine' }, /ranks, values/],
      [{ depth: 1 }, /no setting “depth”. It has donors/],
    ];
    for (const [settings, message] of refusals)
      await expect(fill(source, { method: 'tunable', settings })).rejects.toThrow(message);
    await expect(fill(source, { method: 'tabsds' })).rejects.toThrow(/cannot fill gaps. Choose from mean/);
  });

  it('estimates its time, reports rising progress and stops when cancelled', async () => {
    const [source, larger] = [await hires(), await tableOf(withGaps(records(1000, hire), 0.15))];
    const [short, long] = [source, larger].map((table) =>
      estimateSeconds(table, 'impute', { method: 'trees' }),
    );
    expect(long).toBeGreaterThan(short);

    const controller = new AbortController();
    const fractions: number[] = [];
    const onProgress = ({ fraction }: { fraction: number }) =>
      fractions.push(fraction) > 1 && controller.abort();
    await expect(
      fill(larger, { method: 'trees', effort: 'best', signal: controller.signal, onProgress }),
    ).rejects.toMatchObject({ name: 'AbortError' });
    expect(fractions[1]).toBeGreaterThan(fractions[0]);
  });
});
