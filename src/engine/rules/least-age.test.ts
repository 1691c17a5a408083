import { expect, it, vi } from 'vitest';
import { checkRule, proposeRules } from '../job/rulebook';
import { csv } from '../table/testing/tables';
import { day, fill, records, recordsOf, tableOf, twin, withMissing } from '../testing/tables';

vi.mock('../methods/list', () => import('../testing/methods'));

/** Hired in the 20 years to 2022, at `youngest` or older. */
const staff = (youngest: number) =>
  records(300, (random) => {
    const hired = -random.below(7300);
    return { geboortedatum: day(hired - 366 * youngest - random.below(5000)), hired: day(hired) };
  });

const minorsIn = (rows: Record<string, string>[]) =>
  rows.filter(({ geboortedatum: born, hired }) => hired < Number(born.slice(0, 4)) + 18 + born.slice(4));

it.each([
  [21, 'years(geboortedatum,hired)>=18'],
  [15, 'years(geboortedatum,hired)>=14'],
  [0, 'geboortedatum<=hired'],
])('proposes a legal age, and not the youngest person’s of %i', async (youngest, text) => {
  const table = await tableOf(staff(youngest));
  const [rule, ...others] = await proposeRules(table);
  expect([rule, others]).toMatchObject([{ ...checkRule(table, text), byDefault: true }, []]);
});

it('hires no child, in a twin or in a fill', async () => {
  const table = await tableOf(staff(18));
  const gappy = await tableOf(withMissing(staff(18), 0.3, ['geboortedatum']));
  for (const findRules of [true, false]) {
    for (const made of [await twin(table, { findRules }), await fill(gappy, { findRules })])
      expect(minorsIn(recordsOf(made.table)).length === 0).toBe(findRules);
  }
});

it('counts years by the calendar, and refuses what is no count of them', async () => {
  const table = await csv(
    'a,b,n\n2000-03-05,2018-03-05,1\n2000-03-05,2018-03-04,2\n2000-02-29,2018-02-28,3\n',
  );
  expect(checkRule(table, 'years(a, b) >= 18')).toMatchObject({
    meaning: 'b is at least 18 years after a',
    exceptions: 2,
  });
  for (const text of ['years(a,n)>=18', 'years(a,b)<=18', 'years(a,b)>=1.5', 'years(a,a)>=18'])
    expect(() => checkRule(table, text)).toThrow('as in years(born,hired)>=18');
});
