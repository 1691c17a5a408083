import { blankFrame, type Frame } from '../../../../core/frame';
import { Random } from '../../../../core/random';
import { mean } from '../../../../core/statistics';
import { category, frameOf, numbers } from '../../../testing/tasks';

export const [X, Y, A, B, RARE] = [0, 1, 2, 3, 4];

/** y is x or -x with a little noise, b is a copy of a, and one row in ten is rare. */
export function planted(rows: number, seed = 1): Frame {
  const random = new Random(seed);
  const column = (draw: (row: number) => number) => Array.from({ length: rows }, (_, row) => draw(row));
  const [x, a] = [column(() => 2 * random.uniform()), column(() => random.below(3))];
  const y = x.map((value) => (random.below(2) ? value : -value) + 0.05 * random.normal());
  const rare = column((row) => Number(row % 10 === 0));
  return frameOf(
    numbers('x', x),
    numbers('y', y),
    category('a', 3, a),
    category('b', 3, a),
    category('rare', 2, rare),
  );
}

/** Rows with nothing but one value. */
export function given(like: Frame, variable: number, value: number, rows = 200): Frame {
  const partial = blankFrame(like, rows);
  partial.variables[variable].values.fill(value);
  return partial;
}

export const shareOf = (
  { variables }: Frame,
  variable: number,
  holds: (value: number, row: number) => boolean,
) => mean(variables[variable].values.map((value, row) => Number(holds(value, row))));

export const agreement = (frame: Frame) =>
  shareOf(frame, A, (a, row) => a === frame.variables[B].values[row]);

/** The shares of y on each branch and between them, in rows where x is 1.6. */
export const branches = (frame: Frame) => ({
  low: shareOf(frame, Y, (y) => y < -0.8),
  middle: shareOf(frame, Y, (y) => Math.abs(y) <= 0.8),
  high: shareOf(frame, Y, (y) => y > 0.8),
});
