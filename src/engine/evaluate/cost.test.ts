import { expect, it } from 'vitest';
import { records, startWorker, tableOf, withMissing } from '../testing/tables';
import { estimateSeconds } from './cost';

const COLUMNS = [...'abcdefghijkl'];

/** Twelve numbers, of which the first few have gaps. */
const numbers = (rows: number, incomplete: number) =>
  tableOf(
    records(rows, (random) =>
      Object.fromEntries(
        COLUMNS.map((name, at) => [
          name,
          at < incomplete && random.uniform() < 0.1 ? '' : random.normal().toFixed(3),
        ]),
      ),
    ),
  );

const whole = await tableOf(records(500, startWorker));
const gapped = await tableOf(withMissing(records(500, startWorker), 0.1));

it('counts each draw, as a whole fill where the method is fitted again', () => {
  const seconds = (method: string, draws: number) => estimateSeconds(gapped, 'impute', { method, draws });
  expect(seconds('cacti', 9) / seconds('cacti', 0)).toBeCloseTo(10, 0);
  const aDraw = seconds('auto', 2) - seconds('auto', 1);
  expect(aDraw).toBeGreaterThan(0);
  expect(seconds('auto', 20)).toBeCloseTo(seconds('auto', 1) + 19 * aDraw);
});

it('counts the evidence, which on a small table reruns the fill many times', () => {
  expect(estimateSeconds(gapped, 'impute', { evidence: true })).toBeGreaterThan(
    5 * estimateSeconds(gapped, 'impute'),
  );
  expect(estimateSeconds(whole, 'synthesize', { evidence: true })).toBeGreaterThan(
    estimateSeconds(whole, 'synthesize'),
  );
});

it('counts neither for a table without gaps', () => {
  expect(estimateSeconds(whole, 'impute', { draws: 5, evidence: true })).toBe(
    estimateSeconds(whole, 'impute'),
  );
});

it('counts models and draws only for the columns with gaps', async () => {
  const [one, all] = [await numbers(3000, 1), await numbers(3000, 12)];
  for (const options of [{}, { method: 'trees' }, { draws: 20 }])
    expect(estimateSeconds(all, 'impute', options)).toBeGreaterThan(
      2 * estimateSeconds(one, 'impute', options),
    );
});

it('counts no best guesses where only chained draws are wanted', () => {
  const saved = (method: string) =>
    estimateSeconds(gapped, 'impute', { method, draws: 2 }) -
    estimateSeconds(gapped, 'impute', { method, draws: 2, drawsOnly: true });
  expect(saved('auto')).toBeGreaterThan(0);
  expect(saved('cacti')).toBe(0);
});

it('counts a twin’s patterns of gaps as variables', () => {
  const seconds = (table) => estimateSeconds(table, 'synthesize', { method: 'tabdar', rows: 100_000 });
  expect(seconds(gapped)).toBeGreaterThan(1.5 * seconds(whole));
});

it('knows that people’s rows are slower to fill, and are drawn by quick regressions', async () => {
  let row = 0;
  const visits = await tableOf(
    records(6000, (random) => ({
      patient_id: `P${Math.floor(row / 10)}`,
      visit: row++ % 10,
      weight: random.uniform() < 0.1 ? '' : (70 + random.normal()).toFixed(1),
      pulse: 60 + random.below(40),
    })),
  );
  const ratio = (job) => estimateSeconds(visits, job) / estimateSeconds(visits, job, { entity: 'none' });
  expect(ratio('impute')).toBeGreaterThan(1.3);
  expect(ratio('synthesize')).toBeLessThan(0.5);
});
