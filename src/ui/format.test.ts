import { expect, test } from 'vitest';
import { duration, percent, roughDuration } from './format';
import { createTimer } from './store/activity';
import { resultName } from './views/result/fileName';

test('a share is never rounded to none or all', () => {
  expect([0, 0.0001, 0.034, 0.5, 0.996, 0.9999, 1].map(percent).join(' ')).toBe(
    '0% <0.1% 3.4% 50% 99.6% >99.9% 100%',
  );
});

test('times are as exact as they deserve', () => {
  expect([0.01, 12.4, 119.7].map(duration)).toEqual(['0.1 s', '12 s', '2 min 0 s']);
  expect([2, 23, 70, 9000].map(roughDuration)).toEqual([
    'a few seconds',
    'about 25 seconds',
    'about 1 minute',
    'about 3 hours',
  ]);
});

test('the time left follows the pace of the work, not the wait for a model', () => {
  const secondsLeft = createTimer();
  expect(secondsLeft(0.2, 100)).toBeUndefined();
  expect(secondsLeft(0.2, 105)).toBeUndefined();
  expect(secondsLeft(0.4, 106)).toBeCloseTo(3);
  expect(secondsLeft(0.6, 107)).toBeCloseTo(2);
});

test('a result is named after its source', () => {
  expect(resultName('stays.csv.gz', 'filled', 'xlsx')).toBe('stays-filled.xlsx');
  expect(resultName('export 2024.03', 'synthetic', 'csv')).toBe('export 2024.03-synthetic.csv');
});
