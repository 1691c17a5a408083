import { expect, it } from 'vitest';
import { useRuntime } from '../../backends/testing/runtimes';
import { day, made, recordsOf, texts, twin } from '../../testing/tables';
import { synthesize } from '../synthesize';
import { findReplacedColumns } from './replaced-columns';

const runtime = useRuntime('cpu');

/** 60 people with 4 rows each. */
const visits = () =>
  made(240, (random, row) => {
    const who = row >> 2;
    return {
      patient_id: `P${100 + who}`,
      'Dosya No': 40_210 + 7 * who,
      kimlik: 10_000_000_019 + 700_000_003 * who,
      doctor: ['Dr. Aksoy', 'Dr. Erdem', 'Dr. Tekin'][who % 3],
      salary: 30_000 + 811 * who + (who % 7),
      date: day(90 * (row % 4) + who),
      score: random.below(50),
    };
  });

it('knows beforehand what a twin replaces, which includes a person’s other numbers', async () => {
  const real = await visits();
  const { table, summary } = await synthesize(real, { effort: 'fast', runtime: runtime() });
  const replaced = [...summary.columns.keys()].filter((at) => summary.columns[at].treatment !== 'modelled');
  expect([findReplacedColumns(real, {}), replaced]).toEqual(Array(2).fill([0, 1, 2, 3]));
  expect(findReplacedColumns(real, { keep: ['doctor'], leaveOut: ['score'] })).toEqual([0, 1, 2, 6]);

  const rows = recordsOf(table);
  for (const name of ['Dosya No', 'kimlik']) {
    expect(texts(table, name).filter((text) => texts(real, name).includes(text))).toEqual([]);
    expect(new Set(rows.map((row) => row.patient_id + row[name])).size).toBe(summary.people);
  }
});

it('makes up no blood pressure, but still a code with a slash', async () => {
  const real = await made(200, (random, row) => ({
    tension: `${105 + random.below(60)}/${60 + random.below(40)}`,
    ticket: `${100 + 3 * row}/24`,
    weight: 50 + random.below(50),
  }));
  const { table, summary } = await twin(real);
  expect(table.columns.map(({ missing }) => missing)).toEqual([200, 0, 0]);
  expect(summary.warnings).toContainEqual(expect.stringMatching(/“tension” is left empty.*two columns/));
});
