import { expect, it } from 'vitest';
import { Progress } from '../../core/progress';
import { Random } from '../../core/random';
import { frameOf, numbers } from '../../methods/testing/tasks';
import { NO_GRID } from '../../preprocess/encode';
import { smoothRareNumbers } from './smoothing';

it('moves no number into the gap between a dense cluster and a thin one', async () => {
  const random = new Random(0);
  const dogs = Array.from({ length: 200 }, () => 10 + 25 * random.uniform());
  const horses = [276, 335, 426, 431, 465, 473, 513, 781];
  const frame = frameOf(numbers('weight', Float64Array.of(...dogs, ...horses)));
  const smoothed = await smoothRareNumbers(frame, [NO_GRID], [], { random, progress: Progress.start() });
  const { values } = smoothed.variables[0];
  expect(Math.max(...values.subarray(0, dogs.length))).toBeLessThan(40);
  expect(Math.min(...values.subarray(dogs.length))).toBeGreaterThan(190);
});
