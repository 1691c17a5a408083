import { knownValues, type Variable } from '../../core/frame';
import { countAtMost, countBelow } from '../../core/statistics';

/**
 * The share of the sorted values below `value`, with ties counting half. Between two of them it is
 * interpolated, so that a new value lies nearest to the one that it would be rounded to.
 */
export function midQuantile(sorted: Float64Array, value: number): number {
  const below = countBelow(sorted, value);
  const atMost = countAtMost(sorted, value);
  if (atMost > below || below === 0 || below === sorted.length) return (below + atMost) / (2 * sorted.length);
  const [low, high] = [sorted[below - 1], sorted[below]];
  const share = (value - low) / (high - low);
  return (1 - share) * midQuantile(sorted, low) + share * midQuantile(sorted, high);
}

/**
 * Puts values on one scale: a number becomes its quantile among the real values, and a level or a gap stays
 * as it is. A difference capped at 1 is then the distance between two numbers, or a mismatch of two levels.
 */
export function matchingScale(variable: Variable): (values: Float64Array) => Float64Array {
  if (variable.kind === 'category') return (levels) => levels;
  const sorted = knownValues(variable).sort();
  return (numbers) => numbers.map((value) => (Number.isNaN(value) ? NaN : midQuantile(sorted, value)));
}

export const onMatchingScale = (variable: Variable): Float64Array => matchingScale(variable)(variable.values);
