import { takeRows, type Frame } from '../../core/frame';
import type { Random } from '../../core/random';
import { normalQuantile } from '../../core/statistics';
import type { Groups } from '../../preprocess/entities/groups';

/** Frames with the same variables and the same codes for their categories. */
export interface Samples {
  /** The rows that the generator saw. */
  real: Frame;
  /** Real rows that it did not see. */
  holdout?: Frame;
  twin: Frame;
  /** Other rows of the twin's generator, drawn independently of the twin's. */
  secondDraw?: Frame;
  /** Whose each row is. Without this, each is a different person's. */
  people?: { real: Groups; holdout?: Groups; twin?: Groups };
}

/** A figure means little alone, so each comes with what a perfect generator would score. */
export interface Figure {
  value: number;
  /** What a fresh sample of real rows would score in the twin's place. */
  fresh: number;
  /** The standard error of `value - fresh`. */
  noise: number;
}

/** How much noise chance is allowed. A report makes a dozen tests, and fresh real rows should pass them all. */
export const STANDARD_ERRORS = 3;

/** How often a figure lies that far out by chance. */
export const FALSE_ALARM = 0.00135;

/** The worst of many figures is bad by chance, so each of them is allowed more. */
export const widenFor = (figures: number, figure: Figure): Figure => ({
  ...figure,
  noise: (figure.noise * -normalQuantile(FALSE_ALARM / figures)) / STANDARD_ERRORS,
});

/** Two counted shares, with the pooled standard error of their difference. Padding it keeps a few hits from seeming sure. */
export function compareShares(hits: number, trials: number, freshHits: number, freshTrials: number): Figure {
  const pooled = (hits + freshHits + 2) / (trials + freshTrials + 4);
  return {
    value: hits / trials,
    fresh: freshHits / freshTrials,
    noise: Math.sqrt(pooled * (1 - pooled) * (1 / trials + 1 / freshTrials)),
  };
}

/** The chance that a high score beats a low one, ties counting half, as a figure whose ideal is 0.5. */
export function areaUnderCurve(high: ArrayLike<number>, low: ArrayLike<number>): Figure {
  const lows = Float64Array.from(low).sort();
  let below = 0;
  let atMost = 0;
  let wins = 0;
  for (const score of Float64Array.from(high).sort()) {
    while (below < lows.length && lows[below] < score) below++;
    while (atMost < lows.length && lows[atMost] <= score) atMost++;
    wins += (below + atMost) / 2;
  }
  const pairs = high.length * low.length;
  return { value: wins / pairs, fresh: 0.5, noise: Math.sqrt((high.length + low.length + 1) / (12 * pairs)) };
}

/** The first `count` rows of a random order, and the rest. */
export function splitRows(frame: Frame, count: number, random: Random): [Frame, Frame] {
  const order = random.permutation(frame.rows);
  return [takeRows(frame, order.subarray(0, count)), takeRows(frame, order.subarray(count))];
}
