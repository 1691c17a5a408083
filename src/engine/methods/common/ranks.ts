import type { Random } from '../../core/random';
import { countBelow } from '../../core/statistics';

export const sortedCopy = (values: Float64Array): Float64Array => values.slice().sort();

/**
 * Each value's place in ascending order, from 0. Equal values share out their places at random, so
 * a category's levels get consecutive blocks, each as long as the level's count. Takes no gaps.
 */
export function randomRanks(values: Float64Array, random: Random, sorted = sortedCopy(values)): Int32Array {
  const ranks = new Int32Array(values.length);
  const taken = new Int32Array(values.length);
  for (const row of random.permutation(values.length)) {
    const first = countBelow(sorted, values[row]);
    ranks[row] = first + taken[first]++;
  }
  return ranks;
}
