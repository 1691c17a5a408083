// The known cells of one variable, posed as if they were gaps.
import { Beliefs } from '../../../context/beliefs';
import type { Context } from '../../../context/context';
import { inPatternOrder } from '../../../context/gaussian';
import { gapRows, knownRows, takeRows } from '../../../core/frame';
import type { GapSets } from '../../../core/gap-sets';
import type { Random } from '../../../core/random';
import type { Scores } from '../../../trees/loss';

/** Some rows that lack the target, with the Gaussian's hint for it. */
export interface Asked {
  /** One array for each dimension of the target. */
  hints: Scores;
  /** Of the first dimension. */
  variances: Float64Array;
}

export function askedOf(hints: Beliefs, rows: Int32Array, target: number): Asked {
  const { axes, dimensions } = hints.space;
  const { start, size } = axes[target];
  const gather = (source: Float32Array, dimension: number): Float64Array =>
    new Float64Array(rows.length).map((_, i) => source[rows[i] * dimensions + dimension]);
  return {
    hints: Array.from({ length: size }, (_, i) => gather(hints.mean, start + i)),
    variances: gather(hints.variance, start),
  };
}

export class Lesson {
  /** The donors that know the target, in random order. The trials are the first few. */
  readonly rows: Int32Array;
  readonly asked: Asked;
  /**
   * By place in `rows`, other variables to be taken as gaps, since the real gaps come with theirs. A source
   * that had always seen those cells would not know how to do without them, and would do too well on trial.
   */
  readonly alsoHidden = new Map<number, number[]>();

  /** `hints` has one for every cell of the donors. Rows in `first` go first. */
  constructor(
    private readonly context: Context,
    hints: Beliefs,
    gapSets: GapSets,
    readonly target: number,
    random: Random,
    first?: Set<number>,
  ) {
    const variable = hints.frame.variables[target];
    this.rows = random.shuffle(knownRows(variable));
    if (first) this.rows.sort((a, b) => Number(first.has(b)) - Number(first.has(a)));
    this.asked = askedOf(hints, this.rows, target);
    const [links, gaps] = [gapSets.links(target, this.rows), gapRows(variable)];
    for (const [place, row] of links.length > 0 ? this.rows.entries() : []) {
      const hidden = gapSets.imitate(links, gaps, random).filter((other) => hints.knows(row, other));
      if (hidden.length > 0) this.alsoHidden.set(place, hidden);
    }

    const places = [...this.alsoHidden.keys()];
    const poorer = this.blanked(places);
    const { start } = poorer.space.axes[target];
    for (const row of inPatternOrder(poorer)) {
      const place = places[row];
      context.gaussian.hint(poorer, row, target);
      const at = row * poorer.space.dimensions + start;
      this.asked.hints.forEach((hint, i) => (hint[place] = poorer.mean[at + i]));
      this.asked.variances[place] = poorer.variance[at];
    }
  }

  /** The first `count` rows, ready for the in-context model. */
  queries(count: number): Beliefs {
    const queries = this.blanked([...this.rows.subarray(0, count).keys()]);
    const { kind, start } = queries.space.axes[this.target];
    const { hints, variances } = this.asked;
    for (let row = 0; row < count; row++) {
      hints.forEach((hint, i) =>
        queries.believe(row, start + i, hint[row], kind === 'number' ? variances[row] : undefined),
      );
    }
    return queries;
  }

  /** Of the first `count` rows, in the shape of an answer: the score, or an indicator for each level. */
  truths(count: number): Scores {
    const { values, space } = this.context.hinted;
    const axis = space.axes[this.target];
    const known = Float64Array.from(this.rows.subarray(0, count), (row) => values[this.target][row]);
    if (axis.kind === 'number') return [known.map((value) => axis.scale.score(value))];
    return Array.from(axis.shares, (_, level) => known.map((value) => Number(value === level)));
  }

  private blanked(places: number[]): Beliefs {
    const { frame, space } = this.context.hinted;
    const rows = takeRows(
      frame,
      places.map((place) => this.rows[place]),
    );
    rows.variables[this.target].values.fill(NaN);
    places.forEach((place, row) => {
      for (const other of this.alsoHidden.get(place) ?? []) rows.variables[other].values[row] = NaN;
    });
    return new Beliefs(space, rows);
  }
}
