import { describe, expect, it } from 'vitest';
import { useRuntime } from '../backends/testing/runtimes';
import { mix } from '../core/random';
import { mean } from '../core/statistics';
import { imputeLinked } from './index';
import { dateOf, recordsOf, rowsOf, tablesOf } from './testing/tables';

const runtime = useRuntime('cpu');

it('fills from a grandparent’s column, and never guesses a key', async () => {
  const rateOf = (town: number) => 10 + (mix(town) % 90);
  const feeOf = (row: number) => 2 * rateOf(row % 150) + (row % 3);
  const tables = await tablesOf({
    towns: rowsOf(150, (at) => ({ town_id: at + 1, rate: rateOf(at) })),
    homes: rowsOf(150, (at) => ({ home_id: at + 1, town_id: at + 1, rooms: 1 + (at % 5) })),
    bills: rowsOf(150, (at) => ({
      home_id: at === 1 ? '' : at + 1,
      month: 1 + (at % 12),
      fee: at % 5 ? feeOf(at) : '',
    })),
  });
  const fill = await imputeLinked(tables, 'bills', { effort: 'fast', runtime: runtime() });
  const { bills } = recordsOf([{ name: 'bills', table: fill.table }]);
  expect(Object.keys(bills[0])).toEqual(['home_id', 'month', 'fee']);
  expect(mean(bills.flatMap(({ fee }, at) => (at % 5 ? [] : Math.abs(+fee - feeOf(at)))))).toBeLessThan(5);
  expect(bills[1].home_id).toBe('');
  expect(fill.summary.warnings.join()).toContain('the columns of “homes” and “towns”');
});

it('fills a patient’s visits together, though their parent is the clinic', async () => {
  const tables = await tablesOf({
    clinics: rowsOf(6, (at) => ({ clinic_id: `C${at}`, beds: 10 + at })),
    visits: rowsOf(120, (at) => ({
      clinic_id: `C${(at % 30) % 6}`,
      patient_id: `P${at % 30}`,
      height: at < 30 ? '' : 150 + (mix(at % 30) % 40),
      pulse: 60 + (mix(at) % 30),
    })),
  });
  const { summary } = await imputeLinked(tables, 'visits', { method: 'mean', runtime: runtime() });
  expect(summary.entity?.columns).toEqual(['patient_id']);
  expect(summary.columns[2].copied).toBe(30);
});

describe('filled dates', async () => {
  const openedOn = (at: number) => mix(at) % 900;
  const tables = await tablesOf({
    accounts: rowsOf(60, (at) => ({
      account_id: `A${at}`,
      opened: at % 5 === 1 ? '' : dateOf(openedOn(at)),
    })),
    loans: rowsOf(60, (at) => ({
      account_id: `A${at}`,
      granted: at % 5 ? dateOf(openedOn(at) + (mix(at + 99) % 60)) : '',
      amount: mix(at + 7) % 500,
    })),
  });
  const fillOf = (name: string, skipRules?: string[]) =>
    imputeLinked(tables, name, { method: 'mean', skipRules, runtime: runtime() });
  const earlyLoans = (name: string, table: (typeof tables)[0]['table']) => {
    const { accounts, loans } = recordsOf(tables.map((own) => (own.name === name ? { name, table } : own)));
    return loans.filter(({ granted }, at) => granted && granted < accounts[at].opened).length;
  };

  it.each(['loans', 'accounts'])('of %s keep their order with the other table’s', async (name) => {
    const fill = await fillOf(name);
    expect([fill.table, await fill.draw(0)].map((table) => earlyLoans(name, table))).toEqual([0, 0]);
    expect(fill.summary.warnings.join()).toMatch(/To keep “\S*opened<=\S*granted”, the fill moved \d+ dates/);
  });

  it('have intervals that keep it too', async () => {
    const { rows, low, value } = (await fillOf('loans')).cells[1]!;
    const opened = tables[0].table.columns[1].values;
    expect(rows.filter((row, at) => low[at] < opened[row] || value[at] < low[at])).toHaveLength(0);
  });

  it('are left alone if the order is skipped', async () => {
    expect(earlyLoans('loans', (await fillOf('loans', ['accounts.opened<=granted'])).table)).toBeGreaterThan(
      0,
    );
  });
});
