import { readFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { mean, sum } from '../core/statistics';
import { privateReport } from '../report/private';
import { readTable } from '../table';
import { csv, textOf, utf8 } from '../table/testing/tables';
import {
  brokenHireRules,
  csvOf,
  made,
  numbers,
  pick,
  records,
  recordsOf,
  shareOf,
  startWorker,
  tableOf,
  texts,
} from '../testing/tables';
import {
  checkPrivateTwin,
  draftSchema,
  fitPrivateGenerator,
  openPrivateGenerator,
  privacyOutlook,
} from './index';
import { seedTheSystem } from './testing/seeded';
import { employee, LONER, STAFF_SCHEMA } from './testing/staff';

seedTheSystem();

const STAFF = await tableOf([LONER, ...records(4000, employee)]);
const coins = (rows: number) =>
  made(rows, (random) => ({ side: pick(random, ['head', 'tail']), toss: random.below(6) }));

describe.each([
  ['with a schema', STAFF_SCHEMA],
  ['without one', undefined],
])('a twin %s', (_, schema) => {
  it('keeps relations, spikes and gaps, and nothing of the one who stands out', async () => {
    const generator = await fitPrivateGenerator(STAFF, { epsilon: 2, schema, entity: 'none' });
    const twin = await generator.sample({ rows: 20_000 });
    const rows = recordsOf(twin);
    const of = (grade: string) => rows.filter((row) => row.grade === grade);
    expect(mean(of('manager').map(({ pay }) => +pay))).toBeGreaterThan(78_000);
    expect(mean(of('clerk').map(({ pay }) => +pay))).toBeLessThan(39_000);
    expect(shareOf(rows, ({ overtime }) => overtime === '0')).toBeCloseTo(0.7, 1);
    expect(shareOf(of('manager'), ({ bonus }) => bonus === '')).toBeLessThan(0.1);
    expect(shareOf(of('clerk'), ({ bonus }) => bonus === '')).toBeGreaterThan(0.9);
    expect(rows.every(({ overtime }) => /^\d+(\.\d\d?)?$/.test(overtime))).toBe(true);
    expect(shareOf(rows, ({ joined }) => /^202[23]-\d\d-\d\d$/.test(joined))).toBeGreaterThan(0.9);

    expect(new Set(texts(twin, 'grade'))).toEqual(new Set(['clerk', 'engineer', 'manager']));
    expect(Math.max(...numbers(twin, 'pay'))).toBeLessThan(270_000);
    expect(Math.min(...numbers(twin, 'bonus'))).toBeGreaterThanOrEqual(0);
    const { statement } = generator;
    const outputs =
      (await textOf(twin)) + privateReport(statement) + new TextDecoder().decode(generator.save());
    expect(outputs).not.toMatch(/astronaut|987654321|77777\.1|-4321|1913-/);
    expect(sum(statement.budget.map(({ rho }) => rho))).toBeCloseTo(statement.rho, 12);
    expect(statement.noisyRows).not.toBe(STAFF.rows);
    expect(statement.noisyRows / STAFF.rows).toBeCloseTo(1, 1);
  });
});

it('draws new noise at every run, and the same rows from one generator and its file', async () => {
  vi.restoreAllMocks();
  const table = await coins(3000);
  const [first, second] = [
    await fitPrivateGenerator(table, { epsilon: 1 }),
    await fitPrivateGenerator(table, { epsilon: 1 }),
  ];
  expect(first.save()).not.toEqual(second.save());
  const rows = await textOf(await first.sample({ seed: 4, rows: 70_000 }));
  expect(await textOf(openPrivateGenerator(first.save()).stream({ seed: 4, rows: 70_000 }))).toBe(rows);
  expect(await textOf(await first.sample({ seed: 5, rows: 70_000 }))).not.toBe(rows);
});

it('opens a generator of format 1, which gives the rows that it gave', async () => {
  const fixture = (name: string) => readFileSync(new URL(`testing/format-1.${name}`, import.meta.url));
  const twin = await openPrivateGenerator(fixture('lacuna')).sample({ seed: 1, rows: 20 });
  expect(await textOf(twin)).toBe(String(fixture('csv')));
});

it('refuses a damaged generator', async () => {
  const text = new TextDecoder().decode(
    (await fitPrivateGenerator(await coins(3000), { epsilon: 1 })).save(),
  );
  const opening = (changed: string) => () => openPrivateGenerator(utf8(changed));
  expect(opening(JSON.stringify(JSON.parse(text), null, 2))).not.toThrow();
  expect(opening(text.slice(0, -30))).toThrow('cut off');
  expect(opening(text.replace('"format":1', '"format":2'))).toThrow('Update Lacuna');
  expect(opening(text.replace('"table":[', '"table":[1,'))).toThrow('does not fit');
  expect(opening(text.replace('"rows":[', '"rows":[1,'))).toThrow('columns.0.bins');
});

it('obeys the user’s rules and conditions', async () => {
  const rules = ['city->country', 'start<=end', 'total=rent+fuel'];
  const options = { epsilon: 3, rules, leaveEmpty: ['fuel if van=small'], entity: 'none' };
  const generator = await fitPrivateGenerator(await made(3000, startWorker), options);
  const twin = await generator.sample({ rows: 500, where: ['rent>=400'] });
  expect(twin.rows).toBe(500);
  expect(brokenHireRules(twin)).toEqual([]);
  expect(Math.min(...numbers(twin, 'rent'))).toBeGreaterThanOrEqual(400);
  expect(recordsOf(twin).every(({ van, fuel }) => (van === 'small') === (fuel === ''))).toBe(true);
  await expect(generator.sample({ rows: 1, where: ['rent<0'] })).rejects.toThrow(
    'could meet “city->country”',
  );
});

it('finds decimal commas and the order of days, and leaves text empty', async () => {
  const lines = records(3000, (random, row) => ({
    line: `${(random.below(900) / 10).toFixed(1).replace('.', ',')};${1 + random.below(28)}.0${1 + random.below(9)}.2021;note ${row} of mine`,
  }));
  const table = await csv(`weight;seen;note\n${lines.map(({ line }) => line).join('\n')}`);
  const generator = await fitPrivateGenerator(table, { epsilon: 3, entity: 'none' });
  const rows = recordsOf(await generator.sample({ rows: 300 }));
  expect(rows.every(({ weight, note }) => /^\d+(,\d)?$/.test(weight) && note === '')).toBe(true);
  expect(shareOf(rows, ({ seen }) => /^\d\d\/0\d\/2021$/.test(seen))).toBeGreaterThan(0.95);
  expect(generator.statement.warnings.join()).toMatch(/Left empty.*“note”/);
});

describe('people with many rows', async () => {
  const visits = records(6000, (random, row) => ({
    patient_id: `P${row >> 2}`,
    sex: 'fm'[(row >> 2) % 2],
    born: 1930 + (((row >> 2) * 37) % 60),
    ward: pick(random, ['north', 'south']),
  }));
  const hoarder = Array(2000).fill({ patient_id: 'P-hoarder', sex: 'f', born: 1950, ward: 'isolation' });
  const table = await tableOf([...visits, ...hoarder]);

  it('are never protected by a guess, nor by the row without a word', async () => {
    await expect(fitPrivateGenerator(table, { epsilon: 1 })).rejects.toThrow(
      /“patient_id” seem to be one person’s/,
    );
    const options = { epsilon: 1, entity: 'none' };
    const generator = await fitPrivateGenerator(table, options);
    expect((await checkPrivateTwin(table, generator, options)).warnings.join()).toContain(
      'protects single rows',
    );
    expect(texts(await generator.sample(), 'ward')).toContain('isolation');
  });

  it('count up to a cap each, under that much more noise', async () => {
    const generator = await fitPrivateGenerator(table, { epsilon: 3, entity: 'patient_id' });
    const { entity, warnings, noisyRows } = generator.statement;
    expect(entity).toEqual({ columns: ['patient_id'], rows: 4 });
    expect(noisyRows / 6004).toBeCloseTo(1, 1);
    expect(warnings.join()).toContain('rows are independent');
    const twin = await generator.sample();
    expect(new Set(texts(twin, 'ward'))).toEqual(new Set(['north', 'south']));
    expect(texts(twin, 'patient_id').slice(0, 3)).toEqual(['1', '2', '3']);
  });

  it('count as one each in a draft', () => {
    const { schema } = draftSchema(table);
    expect(schema.entity).toEqual(['patient_id']);
    expect(schema.fields[3].constraints).toEqual({ enum: ['north', 'south'] });
  });
});

describe('a schema', () => {
  it('is drafted without what one person alone has, and is flagged until it is checked', async () => {
    const { schema, notes } = draftSchema(STAFF);
    expect(schema.fields).toMatchObject([
      { name: 'grade', type: 'string', constraints: { enum: ['clerk', 'engineer', 'manager'] } },
      { name: 'pay', type: 'integer', constraints: { minimum: 30_000, maximum: 90_000 } },
      { name: 'overtime', type: 'number', decimals: 2, constraints: { minimum: 0, maximum: 50 } },
      { name: 'bonus', type: 'integer', constraints: { minimum: 1000, maximum: 5000 } },
      { name: 'joined', type: 'date', constraints: { minimum: '2022-01-01', maximum: '2023-12-31' } },
    ]);
    expect(notes.join()).toContain('“grade” lacks 1 label');
    const options = { epsilon: 0.3, schema, entity: 'none' };
    const generator = await fitPrivateGenerator(STAFF, options);
    expect(generator.statement.warnings.join()).toContain('still marked as a draft');
    expect((await checkPrivateTwin(STAFF, generator, options)).notes.join()).toContain(
      '“grade” (1 cell), “pay” (1 cell)',
    );
  });

  it('clamps values, pools labels, and sets the columns and their spelling', async () => {
    const table = await made(3000, (random, row) => ({
      id: row,
      secret: 'x',
      age: 60 + random.below(60),
      town: pick(random, ['Lund', 'lund', 'Oslo', '-']),
      ill: pick(random, ['Y', 'yes', 'N']),
      seen: `0${1 + random.below(9)}/25/2021`,
    }));
    const fields = [
      { name: 'town', constraints: { enum: ['Lund', 'Ghent'] } },
      { name: 'age', type: 'integer', constraints: { minimum: 0, maximum: 90 } },
      { name: 'ill', type: 'boolean', trueValues: ['Y', 'yes'], falseValues: ['N'] },
      {
        name: 'seen',
        type: 'date',
        format: '%m/%d/%Y',
        constraints: { minimum: '01/01/2021', maximum: '12/31/2021' },
      },
      { name: 'id', type: 'integer' },
    ];
    const schema = { fields, primaryKey: 'id', missingValues: ['', '-'] };
    const generator = await fitPrivateGenerator(table, { epsilon: 5, schema, entity: 'none' });
    const rows = recordsOf(await generator.sample());
    expect(Object.keys(rows[0])).toEqual(['town', 'age', 'ill', 'seen', 'id']);
    expect(shareOf(rows, ({ age }) => age === '90')).toBeCloseTo(0.5, 1);
    expect(shareOf(rows, ({ town }) => town === '')).toBeCloseTo(0.5, 1);
    expect(shareOf(rows, ({ ill }) => ill === 'Y')).toBeCloseTo(2 / 3, 1);
    expect(rows.every(({ seen }) => /^(0\d|1[0-2])\/\d\d\/2021$/.test(seen))).toBe(true);
    expect(generator.statement.warnings.join()).toMatch(/About 2\d% of “town” holds labels/);
    expect(texts(await generator.sample({ gaps: false }), 'town')).not.toContain('');
  });

  it.each([
    [{}, 'needs a list of "fields"'],
    [{ fields: [{ name: 'pay', type: 'money' }] }, 'fields.0.type'],
    [{ fields: [{ name: 'wage' }] }, 'There is no column "wage"'],
    [{ fields: [{ name: 'pay' }, { name: 'Pay' }] }, 'twice'],
    [
      { fields: [{ name: 'pay', type: 'integer', constraints: { minimum: 9, maximum: 1 } }] },
      'minimum above',
    ],
    [{ fields: [{ name: 'joined', type: 'date', constraints: { minimum: 'soon' } }] }, 'which is no date'],
    [{ fields: [{ name: 'joined', type: 'date', format: '%j' }] }, 'cannot read'],
    [{ fields: [{ name: 'pay', type: 'any' }] }, 'needs a column'],
  ])('is refused with the cause: %j', async (schema, cause) => {
    await expect(fitPrivateGenerator(STAFF, { epsilon: 1, schema })).rejects.toThrow(cause);
  });
});

it.each(['no schema', 'a draft'])(
  'keeps trailing zeros with %s, and says that it drops a unit',
  async (given) => {
    const table = await made(3000, (random) => ({
      fee: (10 + random.below(400) / 10).toFixed(2),
      paid: `$${20 + random.below(90)}.00`,
      share: String(random.below(1000) / 100),
    }));
    const options = {
      epsilon: 3,
      entity: 'none',
      schema: given === 'a draft' ? draftSchema(table).schema : undefined,
    };
    const generator = openPrivateGenerator((await fitPrivateGenerator(table, options)).save());
    const twin = await generator.sample();
    expect([...texts(twin, 'fee'), ...texts(twin, 'paid')].filter((text) => !/\.\d\d$/.test(text))).toEqual(
      [],
    );
    expect(texts(twin, 'share').filter((text) => /\.\d?0$/.test(text))).toEqual([]);
    const { warnings } = await checkPrivateTwin(table, generator, options);
    expect(warnings).toContain('In “paid”, the twin writes its numbers without “$”.');
  },
);

it('says when a table is too small', async () => {
  const table = await coins(30);
  const { people, peopleNeeded } = privacyOutlook(table, { epsilon: 1 });
  expect(people).toBeLessThan(peopleNeeded);
  await expect(fitPrivateGenerator(table, { epsilon: 0.3 })).rejects.toThrow('too small');
  const { statement } = await fitPrivateGenerator(table, { epsilon: 1, schema: draftSchema(table).schema });
  expect(statement.warnings.join()).toMatch(RegExp(`too small.* about ${peopleNeeded} people`));
});

describe('what reading guessed', () => {
  it('stops the run if one row could have tipped it', async () => {
    const bytes = Buffer.concat([
      utf8(csvOf(records(50, employee))),
      Buffer.from('caf\xe9,1,1,1,2022-01-01\n', 'latin1'),
    ]);
    await expect(fitPrivateGenerator(await readTable(bytes), { epsilon: 1 })).rejects.toThrow(
      'question on its encoding',
    );
    await expect(fitPrivateGenerator(await csv('1,2\n3,4\n5,6\n7,9\n'), { epsilon: 1 })).rejects.toThrow(
      'question on its header',
    );
    const keyed = await csv('{"a":1}\n{"a":2,"hiv":true}\n{"a":3}\n', { name: 'a.jsonl' });
    await expect(fitPrivateGenerator(keyed, { epsilon: 1 })).rejects.toThrow('Give a schema');
  });

  it('gives no column that only one record or one stray cell makes', async () => {
    const hollow = await csv('{"a":1,"b":null}\n{"a":2,"b":{"hiv":true}}\n', { name: 'a.jsonl' });
    await expect(fitPrivateGenerator(hollow, { epsilon: 1 })).rejects.toThrow('Give a schema');
    const stray = await csv(`a,\n${'1,\n2,\n'.repeat(500)}3,seen\n`);
    expect((await fitPrivateGenerator(stray, { epsilon: 3 })).statement.columns).toHaveLength(1);
  });

  it('does not let a last row bring in the blank ones before it', async () => {
    const counted = async (end: string) => {
      const table = await csv(`a\n${'1\n'.repeat(50)}${'\n'.repeat(20)}${end}`, { header: true });
      return (await fitPrivateGenerator(table, { epsilon: 1000 })).statement.noisyRows;
    };
    expect([await counted(''), await counted('2\n')]).toEqual([50, 51]);
  });
});
