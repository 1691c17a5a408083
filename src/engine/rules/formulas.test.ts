import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { checkRule, proposeRules } from '../job/rulebook';
import { csv } from '../table/testing/tables';
import {
  day,
  fill,
  made,
  numbers,
  pick,
  records,
  recordsOf,
  shareOf,
  side,
  tableOf,
  twin,
  withMissing,
  type Maker,
} from '../testing/tables';
import { addUnits, DAY, endsAfter, startsBefore, unitsBetween } from './elapsed';
import { RULE } from './schema';
import { encode } from '../preprocess/encode';
import { parseRule } from './parse';
import { PLANTED } from './testing/formulas';

vi.mock('../methods/list', () => import('../testing/methods'));

const enforced = async (rows: number, make: Maker) =>
  (await proposeRules(await made(rows, make))).filter(({ byDefault }) => byDefault).map(({ text }) => text);

describe.each(Object.entries(PLANTED))('%s', (_, { rule, make, obeys }) => {
  const rows = records(240, (random, row) => ({ side: side(row), ...make(random, row) }));
  const source = () => tableOf([...rows.slice(0, 2), ...withMissing(rows.slice(2), 0.12)]);

  it('is found, reads back, and can be saved', async () => {
    const table = await source();
    const found = (await proposeRules(table)).find(({ text }) => text === rule);
    expect(found).toMatchObject({ ...checkRule(table, rule), byDefault: true, exceptions: 0 });
    const parsed = parseRule(rule, encode(table));
    expect(RULE.parse(parsed)).toEqual(parsed);
  });

  it('holds in fills, draws and twins, however careless the method', async () => {
    const table = await source();
    const filled = await fill(table, { method: 'careless' });
    const synthetic = await twin(table, { method: 'careless', gaps: false });
    for (const result of [filled.table, await filled.draw(0), synthetic.table]) {
      expect(result.rows).toBe(240);
      expect(recordsOf(result).filter((row) => Object.values(row).includes('') || !obeys(row))).toEqual([]);
    }
  });
});

describe('rounding', () => {
  it('gives a cell that follows from rounded ones the interval that they leave', async () => {
    const truth = records(200, PLANTED['a BMI from unrounded pounds and inches'].make);
    const { cells } = await fill(await tableOf(withMissing(truth, 0.2, ['pounds'])));
    const { rows, low, high } = cells[1]!;
    rows.forEach((row, at) => {
      expect(high[at] - low[at]).toBeLessThanOrEqual(2);
      expect(Number(truth[row].pounds)).toBeGreaterThanOrEqual(low[at]);
      expect(Number(truth[row].pounds)).toBeLessThanOrEqual(high[at]);
    });
    expect(high.some((end, at) => end > low[at])).toBe(true);
  });

  it('does not pass for the cause of discounts', async () => {
    const rules = await enforced(300, (random) => {
      const [items, price] = [1 + random.below(6), (500 + random.below(5000)) / 100];
      return {
        items,
        price: price.toFixed(2),
        due: (items * price * (random.uniform() < 0.2 ? 0.95 : 1)).toFixed(2),
      };
    });
    expect(rules.filter((text) => text.includes('*') || text.includes('/'))).toEqual([]);
  });

  it('does not pass for the cause of noise', async () => {
    const rules = await enforced(300, (random) => {
      const [height, girth] = [10 + 20 * random.uniform(), 20 + 40 * random.uniform()];
      const timber = height * girth ** 2 * 1e-3 * (1 + 0.02 * random.normal());
      return { height: height.toFixed(1), girth: girth.toFixed(1), timber: timber.toFixed(1) };
    });
    expect(rules).toEqual([]);
  });
});

describe('whole years', () => {
  it('agree with the dates that they allow, around leap days too', () => {
    const date = fc.integer({ min: 10_900, max: 11_100 }).map((days) => days * DAY);
    const unit = fc.constantFrom(
      { unit: 'years' as const },
      { unit: 'months' as const },
      { unit: 'years' as const, days: 365.25 },
    );
    fc.assert(
      fc.property(date, fc.nat(50), unit, (known, units, rule) => {
        const [first, last] = endsAfter([known, known], [units, units], rule);
        expect([first - 1, first, last, last + 1].map((to) => unitsBetween(known, to, rule) - units)).toEqual(
          [-1, 0, 0, 1],
        );
        const [early, late] = startsBefore([known, known], [units, units], rule).map(
          (end, at) => DAY * (at ? Math.floor : Math.ceil)(end / DAY),
        );
        expect([early, late].map((from) => unitsBetween(from, known, rule))).toEqual([units, units]);
      }),
      { seed: 1, numRuns: 2000 },
    );
    expect(addUnits(Date.UTC(2020, 1, 29) / 1000, 1, { unit: 'years' })).toBe(Date.UTC(2021, 2, 1) / 1000);
  });

  it('leave the anniversaries of a twin spread over the year', async () => {
    const { table } = await twin(await made(300, PLANTED['years of service'].make), { method: 'careless' });
    expect(
      shareOf(recordsOf(table), ({ hired, left }) => hired.slice(5, 7) === left.slice(5, 7)),
    ).toBeLessThan(0.2);
  });

  it('are not worked out from a bound', async () => {
    const truth = records(300, (random, row) => {
      const cells = PLANTED['years of service'].make(random, row);
      return { ...cells, service: Number(cells.service) >= 18 ? '18+' : cells.service };
    });
    const table = await tableOf(truth);
    expect(await proposeRules(table)).toContainEqual(
      expect.objectContaining({ text: 'service=years(hired,left)', byDefault: true }),
    );
    const long = recordsOf((await twin(table, { method: 'careless' })).table).filter(
      ({ service }) => service === '18+',
    );
    expect(long.length).toBeGreaterThan(0);
    expect(
      long.filter(({ hired, left }) => Date.parse(left) - Date.parse(hired) < 18 * 365 * DAY * 1000),
    ).toEqual([]);
  });
});

describe('an order', () => {
  const ordered = (low: string, high: string, gap: number) => (random: Parameters<Maker>[0]) => {
    const size = 20 * random.uniform();
    return { [low]: size.toFixed(2), [high]: (size + gap + 6 * random.uniform()).toFixed(2) };
  };

  it.each([
    ['age', 'kilos'],
    ['child_age', 'child_weight'],
  ])('of %s and %s is only proposed', async (low, high) => {
    const table = await made(300, ordered(low, high, 3));
    expect(await proposeRules(table)).toMatchObject([
      { text: `${low}<=${high}`, byDefault: false, doubt: expect.any(String) },
    ]);
    expect((await twin(table)).summary.rules).toEqual([]);
  });

  it.each([
    ['t_min', 't_max', 3],
    ['total_bedrooms', 'total_rooms', 3],
    ['free sugar', 'added and free sugar', 0],
  ])('of %s and %s is enforced', async (low, high, gap) => {
    expect(await enforced(300, ordered(low, high, gap))).toEqual([`${low}<=${high}`]);
  });

  it('is enforced where one amount often reaches the other', async () => {
    const rules = await enforced(300, (random) => {
      const seats = 20 + random.below(200);
      return { sold: Math.min(seats, random.below(1.3 * seats)), seats };
    });
    expect(rules).toEqual(['sold<=seats']);
  });
});

describe('typing a formula', () => {
  const table = () =>
    csv(
      'kg,cm,bmi,born,seen,kind\n70.5,175,23.0,1990-01-05,2020-01-04,a\n81.2,168,28.8,1950-03-01,2021-07-01,b\n',
    );

  it.each([
    ['bmi = kg / (cm/100)^2', 'bmi=10000*kg/cm^2'],
    ['10000*kg/cm² = bmi', 'bmi=10000*kg/cm^2'],
    ['bmi=kg*cm**-2*1e4', 'bmi=10000*kg/cm^2'],
    ['bmi=sqrt(kg*cm)/60', 'bmi=kg^0.5*cm^0.5/60'],
    ['bmi=(kg+cm)/2', 'bmi=0.5*kg+0.5*cm'],
    ['100 = kg + cm + bmi', 'kg+cm+bmi=100'],
    ['cm = months(born, seen)', 'cm=months(born,seen)'],
    ['cm=years(born,2024-02-29,365.25)', 'cm=years(born,2024-02-29,365.25)'],
    ['seen = born + 1209600', 'seen=born+14 days'],
    ['seen = born - 90 Minutes + 3600*kg', 'seen=born+kg*1 hour-90 minutes'],
    ['cm = (seen - born) / 86400', 'cm=seen/1 day-born/1 day'],
    ['unique(kind, seen)', 'unique(kind,seen)'],
  ])('reads %s', async (typed, text) => {
    const source = await table();
    expect(checkRule(source, typed).text).toBe(text);
    expect(checkRule(source, text).text).toBe(text);
  });

  it.each([
    ['bmi=kg/(cm+1)', /neither a sum nor a product/],
    ['bmi=kg/0', /divides by zero/],
    ['bmi=(kg*cm', /closing bracket/],
    ['bmi=kg^cm', /number as its exponent/],
    ['bmi=years(kg,seen)', /two dates/],
    ['bmi=years(born,soon)', /two dates/],
    ['kg+cm+kind=1', /“kind” is a category/],
    [`bmi=${'('.repeat(99)}kg`, /too many brackets/],
  ])('refuses %s', async (typed, message) => {
    const source = await table();
    expect(() => checkRule(source, typed)).toThrow(message);
  });
});

describe('given rules', () => {
  const table = () =>
    made(80, (random, row) => {
      const [a, b] = [10 + random.below(50), 10 + random.below(50)];
      return {
        a,
        b,
        sum: row % 9 ? a + b : '',
        x: random.below(100),
        at: day(row),
        kind: pick(random, ['p', 'q']),
      };
    });

  it.each([
    [['a>=40', 'a<=30']],
    [['a>20', 'a<21']],
    [['a<b', 'b<=x', 'x<=a']],
    [['x=a+b', 'x=a+b+5']],
    [['x=a+b', 'b>=0', 'x<a']],
    [['x=a/b', 'a>=50', 'b>=10', 'b<=20', 'x<=2']],
    [['at>=2022-03-01', 'at<2022-02-01']],
  ])('%j contradict each other, and both jobs name just those', async (clash) => {
    const [source, rules] = [await table(), ['kind->b', ...clash]];
    for (const job of [fill, twin]) {
      const { message } = await job(source, { rules }).then(
        () => new Error(),
        (error: Error) => error,
      );
      expect(message).toMatch(/contradict each other/);
      expect(message.match(/“[^”]+”/g)).toEqual(clash.map((text) => `“${checkRule(source, text).text}”`));
    }
  });

  it('may leave a single value', async () => {
    const { table: synthetic } = await twin(await table(), { rules: ['x>=30', 'x<=30'], rows: 20 });
    expect(numbers(synthetic, 'x')).toEqual(Array(20).fill(30));
  });

  it('overrule a found one that they contradict', async () => {
    const { summary } = await fill(await table(), { rules: ['sum<a', 'b>=0'] });
    expect(summary.rules.map(({ origin }) => origin)).toEqual(['given', 'given']);
    expect(summary.warnings.join()).toContain('“sum=a+b”, which is not enforced');
  });
});
