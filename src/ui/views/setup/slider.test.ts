import { expect, test } from 'vitest';
import { sliderStops } from './slider';

test('a wide range stops at round figures, and at its default', () => {
  expect(sliderStops({ min: 1, max: 100, step: 1, default: 12 })).toEqual([
    1, 2, 3, 4, 5, 7, 10, 12, 15, 20, 30, 40, 50, 70, 100,
  ]);
});

test('a narrow range stops at every step, without rounding noise', () => {
  expect(sliderStops({ min: 0, max: 0.5, step: 0.1, default: 0 })).toEqual([0, 0.1, 0.2, 0.3, 0.4, 0.5]);
});
