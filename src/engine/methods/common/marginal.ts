// What one column says by itself, with no help from the others.
import { knownValues, type Variable } from '../../core/frame';
import { argmax, mean, quantile } from '../../core/statistics';
import type { CellDistribution } from '../contract';

/** One best guess, with the fields of `Estimates`. */
export interface Guess {
  value: number;
  low: number;
  high: number;
  confidence: number;
}

/** Enough for a smooth histogram and for quantiles to half a percent. */
const MOST_POINTS = 200;

/** Stands for many sorted values of equal weight by a few of them, evenly spaced in rank. */
export function thinOut(sorted: ArrayLike<number>): CellDistribution {
  const length = Math.min(sorted.length, MOST_POINTS);
  return {
    values: Array.from({ length }, (_, i) => sorted[Math.floor(((i + 0.5) * sorted.length) / length)]),
    weights: new Array<number>(length).fill(1 / length),
  };
}

export function marginal(variable: Variable): CellDistribution {
  const known = knownValues(variable);
  if (variable.kind === 'number') return thinOut(known.sort());
  const counts = new Array<number>(variable.levels).fill(0);
  for (const level of known) counts[level]++;
  return { values: counts.map((_, level) => level), weights: counts.map((count) => count / known.length) };
}

/** The mean with the 5% to 95% range, or the commonest class with its share. */
export function summarise(variable: Variable): Guess {
  if (variable.kind === 'category') {
    const { weights } = marginal(variable);
    const value = argmax(weights);
    return { value, low: NaN, high: NaN, confidence: weights[value] };
  }
  const sorted = knownValues(variable).sort();
  // Summing equal values leaves a rounding error, which would put a constant's mean outside its range.
  const value = sorted[0] === sorted.at(-1) ? sorted[0] : mean(sorted);
  return { value, low: quantile(sorted, 0.05), high: quantile(sorted, 0.95), confidence: NaN };
}
