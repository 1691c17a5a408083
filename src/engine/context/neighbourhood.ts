import type { Neighbours } from '../compute/compute';
import type { Beliefs } from './beliefs';
import { DONORS, NEIGHBOURS } from './layout';
import { type Metric, MOST_FEATURES } from './metric';
import type { Pool } from './pool';

/** Donors picked for being alike in every variable, not just the weighty ones. They catch repeated records. */
export const LOOKALIKES = 8;

/** One cell's nearest rows, and how each differs from the query. It is refilled for every cell. */
export class Neighbourhood {
  /** The features that the query knows, weightiest first, each with its dimension and weight. */
  terms = 0;
  readonly variables = new Int32Array(MOST_FEATURES);
  readonly dimensions = new Int32Array(MOST_FEATURES);
  readonly weights = new Float64Array(MOST_FEATURES);

  size = 0;
  readonly rows = new Int32Array(NEIGHBOURS);
  readonly distances = new Float64Array(NEIGHBOURS);
  /** The distance with all features weighted alike. */
  readonly plainDistances = new Float64Array(NEIGHBOURS);
  /** The part of the distance that comes from the neighbour's own gaps. */
  readonly doubts = new Float64Array(NEIGHBOURS);
  /** Term by term, NEIGHBOURS to a term: the neighbour's mean less the query's, and its variance. */
  readonly differences = new Float64Array(MOST_FEATURES * NEIGHBOURS);
  readonly variances = new Float64Array(MOST_FEATURES * NEIGHBOURS);
  /** The neighbours that become tokens. In a tiny table some serve more than once. */
  readonly chosen = new Int32Array(DONORS);
  private readonly own = new Float64Array(MOST_FEATURES);
  private readonly spikes = new Float64Array(MOST_FEATURES);

  constructor(
    readonly donors: Beliefs,
    readonly metric: Metric,
    readonly pool: Pool,
  ) {}

  /** `found` holds the query's neighbours at index `query`. Barred rows are passed over if any others remain. */
  fill(queries: Beliefs, row: number, found: Neighbours, query: number, barred?: Int32Array): void {
    this.size = 0;
    for (let at = query * found.each; at < (query + 1) * found.each; at++) {
      const donor = this.pool.rows[found.donors[at]];
      if (barred?.includes(donor)) continue;
      this.rows[this.size] = donor;
      this.distances[this.size++] = found.distances[at];
    }
    if (this.size < found.each / 2) return this.fill(queries, row, found, query);
    this.readQuery(queries, row);
    this.compare();
    this.choose();
  }

  /** The greatest weight of a feature in which one row is on a spike or in a class, and the other is not. */
  spikeClash(neighbour: number): number {
    const { mean, space } = this.donors;
    const at = this.rows[neighbour] * space.dimensions;
    let clash = 0;
    for (let term = 0; term < this.terms; term++) {
      const spike = this.spikes[term];
      if ((this.own[term] === spike) === (mean[at + this.dimensions[term]] === spike)) continue;
      if (this.variances[term * NEIGHBOURS + neighbour] === 0) clash = Math.max(clash, this.weights[term]);
    }
    return clash;
  }

  private readQuery(queries: Beliefs, row: number): void {
    const { features, weights } = this.metric;
    this.terms = 0;
    for (let f = 0; f < features.length; f++) {
      if (!queries.knows(row, features[f])) continue;
      const dimension = queries.dimensionOf(row, features[f]);
      this.variables[this.terms] = features[f];
      this.dimensions[this.terms] = dimension;
      this.weights[this.terms] = weights[f];
      const axis = queries.space.axes[features[f]];
      this.spikes[this.terms] = axis.kind === 'number' ? axis.scale.spike : 1;
      this.own[this.terms++] = queries.mean[row * queries.space.dimensions + dimension];
    }
  }

  private compare(): void {
    const { terms, dimensions, weights, own, differences, variances } = this;
    const { mean, variance, space } = this.donors;
    for (let i = 0; i < this.size; i++) {
      const at = this.rows[i] * space.dimensions;
      let plain = 0;
      let doubt = 0;
      for (let term = 0; term < terms; term++) {
        const difference = mean[at + dimensions[term]] - own[term];
        const spread = variance[at + dimensions[term]];
        differences[term * NEIGHBOURS + i] = difference;
        variances[term * NEIGHBOURS + i] = spread;
        plain += difference * difference + spread;
        doubt += weights[term] * spread;
      }
      this.plainDistances[i] = plain / (terms + 1);
      this.doubts[i] = doubt;
    }
  }

  private choose(): void {
    const { chosen, size, plainDistances } = this;
    for (let slot = 0; slot < DONORS; slot++) chosen[slot] = slot % size;
    if (size <= DONORS) return;
    // An insertion sort that keeps only the best few.
    const first = DONORS - LOOKALIKES;
    for (let i = first; i < size; i++) {
      let slot = Math.min(i, DONORS);
      for (; slot > first && plainDistances[chosen[slot - 1]] > plainDistances[i]; slot--) {
        if (slot < DONORS) chosen[slot] = chosen[slot - 1];
      }
      if (slot < DONORS) chosen[slot] = i;
    }
  }
}
