import { expect, test } from 'vitest';
import { Random } from '../../../core/random';
import { sum } from '../../../core/statistics';
import { meanMethod } from '../../mean';
import { category, frameOf, numbers, taskFor } from '../../testing/tasks';
import { Encoding } from '../encoding';
import { findFlags, NO_FLAG } from '../../common/absence';
import { atAnyRate, hide, pickAsked } from './masks';
import { entryOf, turnsOf } from './turns';

const SINGLY = { leap: 1, isShuffled: true };
const unflagged = (fields: number) => new Int32Array(fields).fill(NO_FLAG);
const repeated = (row: number[], rows: number) => Float32Array.from(Array<number[]>(rows).fill(row).flat());

test('any number of the known fields is hidden equally often, and a gap is neither shown nor asked for', () => {
  const { shown, asked } = hide(repeated([1, 1, 0, 1, 1], 2000), unflagged(5), atAnyRate, new Random(1));
  const [byCount, byField] = [Array<number>(5).fill(0), Array<number>(5).fill(0)];
  for (let row = 0; row < 2000; row++) {
    const [sees, counts] = [entryOf(shown, row, 5), entryOf(asked, row, 5)];
    byCount[4 - sum(sees)] += 1 / 2000;
    counts.forEach((count, field) => (byField[field] += count / 2000));
    expect(sees[2] + sum(counts.filter((_, field) => sees[field]))).toBe(0);
  }
  const quarter = expect.closeTo(0.25, 1);
  expect(byCount).toEqual([0, quarter, quarter, quarter, quarter]);
  expect(byField).toEqual([quarter, quarter, 0, quarter, quarter]);
});

test('cells are picked in proportion to what they count for', () => {
  const asked = Float32Array.of(0.5, 0.25, 0.25, 0, 0, 1);
  const picks = pickAsked(asked, { all: 3, from: 1, to: 3 }, 6, new Random(1));
  const [first, second, third] = [
    { row: 0, field: 1, place: 0 },
    { row: 0, field: 2, place: 2 },
    { row: 1, field: 2, place: 3 },
  ];
  expect(picks).toEqual([first, second, third, third, third, third]);
  expect(pickAsked(new Float32Array(6), { all: 3, from: 1, to: 3 }, 6, new Random(1))).toEqual([]);
});

test('each row has an order of its own, and leaves once it is whole', () => {
  const shown = repeated([0, 0, 0], 30).fill(1, 0, 2);
  const turns = [];
  for (const { rows, due } of turnsOf(
    { cells: shown.slice(), shown, flags: unflagged(3) },
    SINGLY,
    taskFor(meanMethod),
  )) {
    turns.push({ rows: rows.length, shown: sum(shown), fields: new Set(due.map(({ field }) => field)).size });
  }
  expect(turns).toEqual([
    { rows: 30, shown: 2, fields: 3 },
    { rows: 29, shown: 32, fields: 3 },
    { rows: 29, shown: 61, fields: 3 },
  ]);
});

test('each field is matched with the flag of its own absence', () => {
  const flag = (name: string, values: number[]) => ({ ...category(name, 2, values), path: [name, '?'] });
  const variables = [
    flag('first', [1, 0, 0]),
    flag('second', [1, 1, 0]),
    numbers('first', [NaN, 1, 2]),
    numbers('other', [1, NaN, 2]),
  ];
  const frame = { ...frameOf(...variables), texts: [{ name: 'second', values: ['', '', 'a'] }] };
  expect([...findFlags(frame, Encoding.fit(frame, 'quantile').order)]).toEqual([
    2,
    NO_FLAG,
    NO_FLAG,
    NO_FLAG,
    3,
  ]);
});

test('a field waits for its flag, in training and in sampling, and is never shown if it is absent', () => {
  const flags = Int32Array.of(1, NO_FLAG);
  const { shown, asked } = hide(repeated([1, 1], 50), flags, atAnyRate, new Random(1));
  const masks = Array.from(
    { length: 50 },
    (_, row) => `${entryOf(shown, row, 2).join('')} ${entryOf(asked, row, 2).join('')}`,
  );
  expect(new Set(masks)).toEqual(new Set(['00 01', '01 10']));

  const sheet = { cells: repeated([0, 0, 0, 1], 10), shown: new Float32Array(40), flags };
  const turns = [...turnsOf(sheet, SINGLY, taskFor(meanMethod))];
  expect(turns.map(({ due }) => [...new Set(due.map(({ field }) => field))])).toEqual([[1], [0]]);
  expect(sheet.shown).toEqual(repeated([1, 1, 0, 1], 10));
});
