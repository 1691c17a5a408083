import { afterEach, describe, expect, it, vi } from 'vitest';
import { reviseTable } from './index';
import { columnOf, csv, tableWith, textOf, textsOf } from './testing/tables';

const times = (count, make) => Array.from({ length: count }, (_, i) => String(make(i)));
const utc = (iso) => Date.parse(iso.length === 10 ? iso : `${iso}Z`) / 1000;

describe('numbers', () => {
  it.each([
    [['1.50', '2.25', '10.00'], [1.5, 2.25, 10], 1234.5, '1234.50'],
    [['1.5', '2.25', '10'], [1.5, 2.25, 10], 3.499, '3.5'],
    [['12.0', '7.0'], [12, 7], 3.4, '3.0'],
    [['3', '', '14'], [3, NaN, 14], -0.2, '0'],
    [['0.1', '0.30000000000000004'], [0.1, 0.30000000000000004], 0.2345, '0.2'],
    [['1.131,00', '54,71'], [1131, 54.71], 98765.432, '98.765,43'],
    [['1\u00a0131,5', '54,7'], [1131.5, 54.7], 2000, '2\u00a0000,0'],
    [["1'131.5", '54.7'], [1131.5, 54.7], 2000, "2'000.0"],
    [['12,34,567', '1,23,456'], [1234567, 123456], 999, '999'],
    [['₹12,34,567', '₹4,500'], [1234567, 4500], 123456789, '₹12,34,56,789'],
    [['1,234,567', '45,000'], [1234567, 45000], 123456789, '123,456,789'],
    [['$4,933.33', '-$68.70'], [4933.33, -68.7], -1200, '-$1,200.00'],
    [['9,50 €', '12,25 €'], [9.5, 12.25], 3, '3,00 €'],
    [['7%', '21%'], [7, 21], 12.4, '12%'],
    [['70 kg', '81.5 kg'], [70, 81.5], 66.66, '66.7 kg'],
    [['(12.5)', '3.5'], [-12.5, 3.5], -1, '(1.0)'],
    [['12-', '3'], [-12, 3], -1, '1-'],
    [['−4', '３'], [-4, 3], -1, '−1'],
    [['1.25E-07', '3.50E+02'], [1.25e-7, 350], 0.012345, '1.23E-02'],
    [['0.0000001', '0.0000025'], [1e-7, 2.5e-6], 3.1e-7, '0.0000003'],
  ])('reads %j and writes new values alike', async (cells, values, value, text) => {
    const column = await columnOf('x', cells);
    expect([column.type, [...column.values], textsOf(column)]).toEqual(['number', values, cells]);
    expect(column.format(value)).toBe(text);
    expect(column.parse(text)).toBe(column.round(value));
  });

  it('keeps all digits on request, and reads what a user types', async () => {
    const column = await columnOf('x', ['$1.50', '$2.25']);
    expect([column.format(1.23456, true), column.parse('3.5'), column.parse('many')]).toEqual([
      '$1.23456',
      3.5,
      NaN,
    ]);
  });

  it('asks about 1,234 unless the file settles it', async () => {
    const table = await tableWith('x', ['1,234', '2,500']);
    expect([table.columns[0].values[0], table.questions[0].cause]).toEqual([1234, 'decimal-mark']);
    const revised = await reviseTable(table, { answers: { [table.questions[0].id]: 'comma' } });
    expect([revised.columns[0].values[0], revised.warnings]).toEqual([1.234, []]);

    const settled = await csv('x;y\n1,234;0,5\n2,500;1,25\n');
    expect([settled.columns[0].values[0], settled.warnings]).toEqual([1.234, []]);
    const german = await csv('x;y\n1.234;0,5\n2.500;1,25\n');
    expect([german.columns[0].values[0], german.questions[0].cause]).toEqual([1234, 'decimal-mark']);
    expect((await tableWith('x', ['1.234', '2.500'])).warnings).toEqual([]);
  });

  it('keeps a stray word, and says where it is', async () => {
    const table = await tableWith('x', [...times(20, (i) => i * 3), 'about 7', '#N/A', ' ']);
    expect(table.columns[0]).toMatchObject({ type: 'number', missing: 2 });
    expect(table.warnings).toEqual([expect.stringContaining('"about 7" (first on line 22)')]);
    expect(await textOf(table)).toContain('about 7');
  });

  it('does not mix units or currencies', async () => {
    expect((await columnOf('x', ['5 kg', '500 g', '6 kg', '400 g', '7 kg'])).type).toBe('category');
    expect((await columnOf('x', ['$5', '€5', '$6', '€7'])).type).toBe('category');
  });

  it('finds the precision in a column too varied for a dictionary', async () => {
    const column = await columnOf(
      'x',
      times(6000, (i) => (i === 5555 ? 0.125 : i * 7)),
    );
    expect([column.values[5555], column.text(5999), column.round(1.23456)]).toEqual([0.125, '41993', 1.235]);
  });
});

describe('codes, ids and text', () => {
  const word = (i) => 'bdfgklmnprst'[i % 12] + 'aeiou'[i % 5] + 'lmnrstv'[i % 7] + 'a';
  const capital = (i) => word(i)[0].toUpperCase() + word(i).slice(1);

  it.each([
    ['x', times(30, (i) => ['02116', '94103', '10001'][i % 3]), 'category'],
    ['zip', times(30, (i) => 94100 + (i % 9)), 'category'],
    ['x', times(30, (i) => ['4821e3', '0e55', '77e10'][i % 3]), 'category'],
    ['x', times(30, (i) => ['0', '1', '2', '3+'][i % 4]), 'category'],
    ['x', times(30, (i) => i % 2), 'category'],
    ['x', times(30, (i) => 904180092082237700n + BigInt(i)), 'id'],
    ['customerId', times(30, (i) => 500 + i * 3), 'id'],
    ['x', times(30, (i) => i + 1), 'id'],
    ['x', times(30, (i) => `${7000 + i}-${word(i)}`), 'id'],
    ['paid', times(30, (i) => 500 + i * 3), 'number'],
    ['Akte', times(30, (i) => 50_001 + ((i * 7) % 30)), 'id'],
    ['Auftragsnummer', times(30, (i) => 500 + i * 31), 'id'],
    ['N° dossier', times(90, (i) => 500 + i * 3), 'id'],
    ['Nº habitantes', times(90, (i) => 500 + i * 317), 'number'],
    ['year', times(30, (i) => 1990 + i), 'number'],
    ['x', times(30, (i) => `1.${i % 3}.10`), 'category'],
    ['x', ['', ' ', 'NA'], 'empty'],
    ['x', times(30, (i) => `192.168.110.${100 + i}`), 'id'],
    ['x', times(5, (i) => `${capital(i)} ${capital(i + 3)}`), 'name'],
    ['x', times(30, (i) => `${capital(i)} ${capital(i + 3)}`), 'name'],
    ['surname', times(30, (i) => capital(i % 4)), 'name'],
    ['x', times(30, (i) => `${word(i % 3)}@example.org`), 'email'],
    ['x', times(30, (i) => `+1 202 555 01${10 + i}`), 'phone'],
    ['phone', times(30, (i) => 2025550100 + i), 'phone'],
    ['x', times(30, (i) => `${i + 1} ${capital(i)} Street`), 'address'],
    ['x', times(30, (i) => `the ${word(i)} came late and cold`), 'free text'],
  ])('types example %#, named %s', async (name, cells, expected) => {
    const column = await columnOf(name, cells);
    expect([column.looksLike ?? column.type, textsOf(column)]).toEqual([expected, cells]);
  });

  it('merges stray case and spaces into the commonest spelling, and says so', async () => {
    const table = await tableWith('x', ['porto', 'Porto', ' Porto ', 'Porto', 'Évora', 'E\u0301vora']);
    expect([table.columns[0].levels, [...table.columns[0].values]]).toEqual([
      ['Porto', 'Évora'],
      [0, 0, 0, 0, 1, 1],
    ]);
    expect(table.warnings[0]).toContain('"porto" as "Porto"');
  });

  it('keeps short codes apart where their case is meant', async () => {
    expect(
      (
        await columnOf(
          'x',
          times(30, (i) => ['AA', 'Aa', 'aa'][i % 3]),
        )
      ).levels,
    ).toHaveLength(3);
  });
});

describe('dates', () => {
  afterEach(() => vi.unstubAllEnvs());

  it.each([
    ['2023-06-23', '2023-06-23', '2024-02-09'],
    ['20230623', '2023-06-23', '20240209'],
    ['1540-06-23', '1540-06-23', '2024-02-09'],
    ['23/06/2023', '2023-06-23', '09/02/2024'],
    ['6/23/2023', '2023-06-23', '2/09/2024'],
    ['03.06.2023', '2023-06-03', '09.02.2024'],
    ['23-JUN-23', '2023-06-23', '09-FEB-24'],
    ['June 3rd, 2023', '2023-06-03', 'February 9th, 2024'],
    ['3. März 2023', '2023-03-03', '9. Februar 2024'],
    ['November 2017', '2017-11-01', 'February 2024'],
    ['2023-Q3', '2023-07-01', '2024-Q1'],
    ['2023年6月3日', '2023-06-03', '2024年2月9日'],
    ['2023-06-23 09:12:07.250', '2023-06-23T09:12:07.250', '2024-02-09 03:04:05.000'],
    ['6/23/2023 1:05 PM', '2023-06-23T13:05', '2/09/2024 3:04 AM'],
    ['2023-06-23T09:12:07+05:30', '2023-06-23T03:42:07', '2024-02-09T08:34:05+05:30'],
    ['Fri, 23 Jun 2023 09:12:07 GMT', '2023-06-23T09:12:07', 'Fri, 09 Feb 2024 03:04:05 GMT'],
  ])('reads %s and writes new dates alike, in any time zone', async (cell, iso, written) => {
    for (const zone of ['Pacific/Kiritimati', 'America/New_York']) {
      vi.stubEnv('TZ', zone);
      const column = await columnOf('date', [cell, cell]);
      expect([column.type, column.values[0]]).toEqual(['date', utc(iso)]);
      expect(column.format(utc('2024-02-09T03:04:05'))).toBe(written);
    }
  });

  it('compares mixed offsets as instants, and keeps each as written', async () => {
    const cells = ['2023-01-01T12:00:00+01:00', '2023-01-01T06:00:00-05:00', '2023-01-01T11:00:00Z'];
    const column = await columnOf('at', cells);
    expect([new Set(column.values).size, textsOf(column)]).toEqual([1, cells]);
  });

  it('asks for the order of day and month only when no cell shows it', async () => {
    const table = await tableWith('visit', ['12/03/2024', '01/02/2024']);
    expect(table.warnings).toEqual([expect.stringMatching(/"visit".*Assumed: day first/)]);
    const revised = await reviseTable(table, { answers: { 'day-order:visit': 'month-first' } });
    expect([table, revised].map(({ columns }) => columns[0].values[0])).toEqual([
      utc('2024-03-12'),
      utc('2024-12-03'),
    ]);
    await expect(reviseTable(table, { answers: { 'day-order:visit': 'us' } })).rejects.toThrow('month-first');

    const many = times(3000, (i) => `0${1 + (i % 9)}/0${1 + (i % 7)}/${1000 + i}`);
    const late = await tableWith('visit', many.with(1501, '01/13/2000'));
    expect([late.questions, late.columns[0].values[1501]]).toEqual([[], utc('2000-01-13')]);
  });

  it('asks for the century of a short year', async () => {
    const table = await tableWith('born', ['23/06/45'], { answers: { 'century:born': '2000' } });
    expect(table.columns[0].values[0]).toBe(utc('2045-06-23'));
  });

  it('keeps to the grid of month ends, and of hours within the day', async () => {
    const ends = await columnOf('d', ['2023-01-31', '2023-02-28', '2023-04-30', '2023-05-31']);
    expect(ends.format(utc('2024-02-20'))).toBe('2024-02-29');
    const hours = await columnOf(
      't',
      times(24, (i) => `${i}:00`),
    );
    expect([hours.format(9.4 * 3600), hours.format(23.9 * 3600)]).toEqual(['9:00', '23:00']);
  });

  it('reports a day that does not exist', async () => {
    const table = await tableWith('d', [...times(9, (i) => `2023-02-1${i}`), '2023-02-30']);
    expect([table.columns[0].missing, table.warnings[0]]).toEqual([0, expect.stringContaining('2023-02-30')]);
  });
});

describe('markers of gaps', () => {
  const text = 'country,income,pet\nNA,NA,None\nZA,10,cat\nBW,None,NA\nNA,30,dog\n';

  it('are per column: NA may be Namibia, and None a label', async () => {
    const { columns, warnings } = await csv(text);
    expect(columns.map((column) => column.missing)).toEqual([0, 2, 1]);
    expect(columns[1].markers).toEqual([
      { text: 'NA', count: 1 },
      { text: 'None', count: 1 },
    ]);
    expect(columns[2].suspectedMarkers).toEqual([{ text: 'None', count: 1 }]);
    expect(warnings).toEqual([expect.stringContaining('"NA" in "pet"')]);
  });

  it('can be changed and undone, leaving other columns as they were', async () => {
    const table = await csv(text);
    const revised = await reviseTable(table, { markers: { country: ['NA'], pet: [] } });
    expect(revised.columns.map((column) => column.missing)).toEqual([2, 2, 0]);
    expect(revised.columns[1]).toBe(table.columns[1]);
    expect((await reviseTable(revised, {})).columns.map((column) => column.missing)).toEqual([0, 2, 1]);
  });

  it('points out -200, and matches it however it is spelt', async () => {
    const table = await tableWith('x', [...times(20, (i) => `${i},5`), '-200', '-200,0', '-2e2']);
    expect(table.columns[0]).toMatchObject({ missing: 0, suspectedMarkers: [{ text: '-200', count: 3 }] });
    for (const options of [{ missing: ['-200.0'] }, { answers: { 'marker:-200': 'gap' } }]) {
      const { columns, warnings } = await reviseTable(table, options);
      expect([columns[0].missing, columns[0].suspectedMarkers, warnings]).toEqual([3, [], []]);
    }
  });

  it('suspects 999 among ages, but not a round number within the range', async () => {
    expect((await columnOf('x', [...times(20, (i) => 20 + i), '999'])).suspectedMarkers).toHaveLength(1);
    expect(
      (
        await columnOf(
          'x',
          times(20, (i) => -200 + i * 30),
        )
      ).suspectedMarkers,
    ).toEqual([]);
  });
});

describe('types that the user gives', () => {
  it('are applied, or refused with the reason', async () => {
    const table = await csv('zip,word\n02116,a\n94103,b\n', { types: { zip: 'number' } });
    expect([table.columns[0].values[0], table.columns[0].format(501)]).toEqual([2116, '00501']);
    await expect(reviseTable(table, { types: { word: 'date' } })).rejects.toThrow(
      '"word" cannot be read as dates',
    );
    await expect(reviseTable(table, { categorical: ['nope'] })).rejects.toThrow('no column "nope"');
  });

  it('with a list of categories, keep labels as written, numbers as numbers, and every row', async () => {
    const labels = ['none', 'None', 'unknown', 'NA', '?', 'Total'];
    const rows = times(36, (i) => `${i + 1},${20230101 + (i % 9)},${labels[i % 6]},${i % 2}\n`);
    const text = `id,date,label,flag\n,,,\n${rows.join('')},,,\n`;
    const table = await csv(text, { categorical: ['label'] });
    expect(table.columns.map(({ type, missing }) => `${type} ${missing}`)).toEqual([
      'number 2',
      'number 2',
      'category 2',
      'number 2',
    ]);
    expect([table.columns[2].levels, table.warnings, await textOf(table)]).toEqual([labels, [], text]);
    expect((await csv(text, { categorical: [] })).columns[0].type).toBe('number');
  });
});
