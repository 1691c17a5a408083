// How near rows come to meeting conditions. A miss is measured in ranks, since the neighbours of a value in a tail
// lie far from it, and a common value such as zero is a world of its own.
import { knownValues, type Frame } from '../../core/frame';
import type { Random } from '../../core/random';
import { countAtMost, countBelow } from '../../core/statistics';
import { meets, rowsMeeting, type Condition } from '../../rules/condition';

/** A row whose misses add up to less than this share of the ranks is much like one that meets the conditions. */
const NEAR = 0.02;

/** For each row, the shares of the ranks by which it misses. Another label, or a gap, misses by all of them. */
function distancesFrom(frame: Frame, conditions: readonly Condition[]): Float64Array {
  const distances = new Float64Array(frame.rows);
  for (const condition of conditions) {
    const variable = frame.variables[condition.variable];
    const sorted = variable.kind === 'number' ? knownValues(variable).sort() : undefined;
    const missOf = (value: number): number => {
      if (!sorted || Number.isNaN(value)) return 1;
      const [from, to] = [countBelow(sorted, value), countAtMost(sorted, value)];
      const steps = condition.values.map((bound) =>
        Math.abs(countBelow(sorted, bound) + countAtMost(sorted, bound) - from - to),
      );
      // A value that is itself an excluded bound misses by half of its ties.
      return Math.max(Math.min(...steps), to - from) / (2 * sorted.length);
    };
    variable.values.forEach((value, row) => meets(condition, value) || (distances[row] += missOf(value)));
  }
  return distances;
}

/** How many rows meet the conditions, or nearly do. */
export const countNearRows = (frame: Frame, conditions: readonly Condition[]): number =>
  distancesFrom(frame, conditions).filter((distance) => distance < NEAR).length;

/** The rows that meet the conditions, and if they are fewer than `least`, those that come closest. */
export function closestRows(
  frame: Frame,
  conditions: readonly Condition[],
  least: number,
  random: Random,
): Int32Array {
  const matching = rowsMeeting(frame, conditions);
  if (matching.length >= least) return matching;
  const distances = distancesFrom(frame, conditions);
  return random
    .permutation(frame.rows)
    .sort((a, b) => distances[a] - distances[b])
    .slice(0, least)
    .sort();
}
