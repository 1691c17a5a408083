// What a column of numbers or dates looks like: its range, its grid and its spikes.
import { knownValues, type Variable } from '../core/frame';
import { clamp, countBelow } from '../core/statistics';
import type { Grid } from '../rules/encoded';

/** A value that many rows hold in a column that is otherwise spread out, such as a claim of zero. */
export interface Spike {
  value: number;
  share: number;
  /** The means of the values below and above it, or the spike itself where there are none. */
  below: number;
  above: number;
}

const SPIKE_SHARE = 0.05;
/** How many times as common as its neighbours a spike is. */
const SPIKE_HEIGHT = 4;
/** Ten values are all even by chance once in a thousand times. */
const ENOUGH_VALUES = 10;

export function rangeOf(values: Float64Array): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return [low, high];
}

const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));

/** Salaries in thousands, or weekly dates, lie on a coarser grid than their spelling shows. */
function coarsen(grid: Grid, distinct: Float64Array): Grid {
  if (distinct.length < ENOUGH_VALUES) return grid;
  const [origin] = distinct;
  let steps = 0;
  for (const value of distinct) {
    const distance = (value - origin) / grid.step;
    if (!(Math.abs(distance - Math.round(distance)) < 1e-6 && distance < 1e12)) return grid;
    steps = commonDivisor(Math.round(distance), steps);
    if (steps === 1) return grid;
  }
  const step = steps * grid.step;
  return { step, round: (value) => grid.round(origin + Math.round((value - origin) / step) * step) };
}

export class Profile {
  /** The known values, ascending and each once, and how many rows hold each. */
  readonly distinct: Float64Array;
  readonly counts: Int32Array;
  readonly grid: Grid;
  readonly spikes: Spike[] = [];
  /** Whether the table shows about every value that the column takes, as with doses of 5, 20 and 50. */
  readonly isClosed: boolean;

  constructor(variable: Variable, precision: Grid) {
    const sorted = knownValues(variable).sort();
    const known = sorted.length;
    const counts = new Int32Array(known);
    let size = 0;
    for (const value of sorted) {
      if (size === 0 || value !== sorted[size - 1]) sorted[size++] = value;
      counts[size - 1]++;
    }
    this.distinct = sorted.slice(0, size);
    this.counts = counts.slice(0, size);
    this.grid = coarsen(precision, this.distinct);

    // The share of values seen once is the chance that the next is a new one (Good and Turing).
    const ordinary = known - this.counts.reduce((most, count) => Math.max(most, count), 0);
    const seenOnce = this.counts.reduce((total, count) => total + Number(count === 1), 0);
    this.isClosed = ordinary >= 20 && seenOnce <= 0.02 * ordinary;

    if (size < ENOUGH_VALUES) return;
    for (let at = 0; at < size; at++) {
      const beside = Math.max(counts[at - 1] ?? 0, counts[at + 1] ?? 0);
      if (counts[at] < Math.max(5, SPIKE_SHARE * known, SPIKE_HEIGHT * beside)) continue;
      const value = this.distinct[at];
      const [below, above] = [this.meanOf(0, at) ?? value, this.meanOf(at + 1, size) ?? value];
      this.spikes.push({ value, share: counts[at] / known, below, above });
    }
  }

  get min(): number {
    return this.distinct[0];
  }

  get max(): number {
    return this.distinct[this.distinct.length - 1];
  }

  /** The place in `distinct` of the nearest value. */
  nearest(value: number): number {
    const above = Math.min(countBelow(this.distinct, value), this.distinct.length - 1);
    return above > 0 && value - this.distinct[above - 1] < this.distinct[above] - value ? above - 1 : above;
  }

  /** The nearest value that would look at home in the column. */
  snap(value: number): number {
    if (this.isClosed) return this.distinct[this.nearest(value)];
    return clamp(this.grid.round(value), this.min, this.max);
  }

  /**
   * The same for a mean with its interval. A cell that is either at a spike or an ordinary value has a mean
   * between the two that no row holds, so it goes to the spike when that is the likelier.
   */
  snapGuess(mean: number, low: number, high: number): number {
    for (const { value, below, above, share } of this.spikes) {
      const reach = this.grid.step / 2;
      if (low > value + reach || high < value - reach) continue;
      const ordinary = mean > value ? Math.min(above, high) : Math.max(below, low);
      // Inside the range, values on both sides also average out to the spike.
      const isSure = value === this.min || value === this.max || share >= 0.3;
      if (isSure && Math.abs(mean - value) < Math.abs(ordinary - value) * Math.min(0.5, share)) return value;
    }
    return this.snap(mean);
  }

  private meanOf(from: number, to: number): number | undefined {
    let [total, rows] = [0, 0];
    for (let at = from; at < to; at++) {
      total += this.distinct[at] * this.counts[at];
      rows += this.counts[at];
    }
    return rows ? total / rows : undefined;
  }
}
