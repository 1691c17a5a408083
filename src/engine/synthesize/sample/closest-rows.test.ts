import { expect, it } from 'vitest';
import { Random } from '../../core/random';
import { frameOf, numbers } from '../../methods/testing/tasks';
import type { Condition } from '../../rules/condition';
import { closestRows, countNearRows } from './closest-rows';

/** 900 zeros, the amounts 1 to 100, and a gap. */
const amounts = Float64Array.from({ length: 1001 }, (_, row) => (row < 1000 ? Math.max(0, row - 899) : NaN));
const frame = frameOf(numbers('amount', amounts));
const where = (operator: Condition['operator'], value: number): Condition[] => [
  { variable: 0, operator, values: [value], text: '' },
];

it('takes a small amount to be nearer to other amounts than to the many zeros', () => {
  const rows = closestRows(frame, where('=', 1.5), 5, new Random(0));
  expect(Array.from(rows, (row) => amounts[row])).toEqual([1, 2, 3, 4, 5]);
});

it('counts neither a gap nor a common value at an excluded bound as a near miss', () => {
  expect(countNearRows(frame, where('>', 0))).toBe(100);
  expect(countNearRows(frame, where('>', 100))).toBe(20);
});
