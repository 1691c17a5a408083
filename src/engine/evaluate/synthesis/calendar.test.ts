import { expect, it } from 'vitest';
import type { Random } from '../../core/random';
import { records, tableOf } from '../../testing/tables';
import { findSeriesTime } from './calendar';
import { evaluate } from './examine';

const dateOf = (days: number) => new Date(Date.UTC(2023, 0, 2 + days)).toISOString().slice(0, 10);
type Time = (row: number, random: Random) => string | number;

const log = (time: Time, seed = 1, heading = 'day') =>
  tableOf(
    records(
      200,
      (random, row) => ({
        [heading]: time(row, random),
        rain: random.below(2) ? 'yes' : 'no',
        sales: 100 + random.below(800),
        warmth: (12 + 6 * random.normal()).toFixed(1),
      }),
      seed,
    ),
  );

it('sees no leak in the days of a log, and still sees a copy', async () => {
  const real = await log(dateOf);
  const fresh = await evaluate(real, await log(dateOf, 2));
  expect(fresh.faults).toEqual([]);
  expect(fresh.notes.join()).toContain('leave out “day”');
  expect((await evaluate(real, real)).faults.map(({ kind }) => kind)).toContain('copy');
});

it.each<[string, Time, number | undefined]>([
  ['trading day', (row) => dateOf(row + 2 * Math.floor(row / 5)), 0],
  ['month', (row) => new Date(Date.UTC(2000, row)).toISOString().slice(0, 10), 0],
  ['year', (row) => 1820 + row, 0],
  ['born', (_, random) => dateOf(-random.below(20_000)), undefined],
  ['seen', (_, random) => dateOf(random.below(60)), undefined],
])('tells whether “%s” is the time of a series', async (heading, time, found) => {
  expect(findSeriesTime(await log(time, 1, heading), [0, 1, 2, 3])).toBe(found);
});

it('keeps the time where a copy would not show without it', async () => {
  expect(findSeriesTime(await log(dateOf), [0, 1])).toBeUndefined();
});
