// One Gaussian over the whole Space. It gives every gap a first belief, and the network a hint.
import { invert } from '../core/algebra';
import type { Beliefs } from './beliefs';
import { dimensionsOf, type Space } from './space';

/** How a row's gaps depend on its known cells. It is the same for all rows with the same gaps. */
interface Pattern {
  gaps: number[];
  hidden: Int32Array;
  shown: Int32Array;
  /** Of the hidden dimensions, given the shown ones. */
  covariance: Float64Array;
  /** For each gap in a category, the inverse of its block of `covariance`. */
  classPrecisions: Map<number, Float64Array>;
}

export class Gaussian {
  readonly precision: Float64Array;
  /** The Space's dimension for each row of `precision`. */
  private readonly dimensions: number[];
  private readonly classOffsets = new Map<number, Float64Array>();
  private lastPattern?: Pattern;

  /** `centre` and `covariance` span the whole Space. Only `variables` are looked at, and predicted. */
  constructor(
    readonly space: Space,
    readonly centre: Float64Array,
    readonly covariance: Float64Array,
    private readonly variables: number[] = [...space.axes.keys()],
  ) {
    this.dimensions = variables.flatMap((variable) => dimensionsOf(space.axes[variable]));
    this.precision = invert(block(covariance, space.dimensions, this.dimensions), this.dimensions.length);
  }

  /** The Gaussian of some variables alone. */
  marginal(variables: number[]): Gaussian {
    return new Gaussian(this.space, this.centre, this.covariance, variables);
  }

  /** The conditional mean and covariance of a row's hidden dimensions, which index `precision`. */
  condition(beliefs: Beliefs, row: number): { pattern: Pattern; mean: Float64Array } {
    const { precision, dimensions, centre } = this;
    const pattern = this.patternOf(beliefs, row);
    const { hidden, shown, covariance } = pattern;
    const at = row * this.space.dimensions;
    const offsets = new Float64Array(shown.length);
    for (let j = 0; j < shown.length; j++) {
      offsets[j] = beliefs.mean[at + dimensions[shown[j]]] - centre[dimensions[shown[j]]];
    }
    const mean = new Float64Array(hidden.length);
    for (let i = 0; i < hidden.length; i++) {
      const line = hidden[i] * dimensions.length;
      let pull = 0;
      for (let j = 0; j < shown.length; j++) pull += precision[line + shown[j]] * offsets[j];
      for (let k = 0; k < hidden.length; k++) mean[k] -= covariance[i * hidden.length + k] * pull;
      mean[i] += centre[dimensions[hidden[i]]];
    }
    return { pattern, mean };
  }

  /** Writes a belief into each gap of the row. */
  hint(beliefs: Beliefs, row: number): void {
    const { pattern, mean } = this.condition(beliefs, row);
    let at = 0;
    for (const variable of pattern.gaps) {
      const { kind, start, size } = this.space.axes[variable];
      if (kind === 'number') {
        beliefs.believe(row, start, mean[at], pattern.covariance[at * mean.length + at]);
      } else {
        const chances = this.classChances(variable, pattern, at, mean.subarray(at, at + size));
        for (let i = 0; i < size; i++) beliefs.believe(row, start + i, chances[i]);
      }
      at += size;
    }
  }

  /**
   * Linear discriminant analysis, read off the Gaussian: a class's share, times the density of its
   * indicator given the row, over the density of its indicator given nothing.
   */
  private classChances(variable: number, pattern: Pattern, at: number, mean: Float64Array): Float64Array {
    let precision = pattern.classPrecisions.get(variable);
    if (!precision) {
      const own = Array.from(mean, (_, i) => at + i);
      precision = invert(block(pattern.covariance, pattern.hidden.length, own), mean.length);
      pattern.classPrecisions.set(variable, precision);
    }
    const offsets = this.classOffsetsOf(variable);
    const chances = indicatorLogDensities(precision, mean);
    let top = -Infinity;
    for (let i = 0; i < chances.length; i++) top = Math.max(top, (chances[i] += offsets[i]));
    let total = 0;
    for (let i = 0; i < chances.length; i++) total += chances[i] = Math.exp(chances[i] - top);
    for (let i = 0; i < chances.length; i++) chances[i] /= total;
    return chances;
  }

  private classOffsetsOf(variable: number): Float64Array {
    let offsets = this.classOffsets.get(variable);
    if (!offsets) {
      const axis = this.space.axes[variable];
      const shares = this.centre.subarray(axis.start, axis.start + axis.size);
      const precision = invert(block(this.covariance, this.space.dimensions, dimensionsOf(axis)), axis.size);
      offsets = indicatorLogDensities(precision, shares).map(
        (density, i) => Math.log(Math.max(shares[i], 1e-6)) - density,
      );
      this.classOffsets.set(variable, offsets);
    }
    return offsets;
  }

  private patternOf(beliefs: Beliefs, row: number): Pattern {
    const gaps = this.variables.filter((variable) => !beliefs.knows(row, variable));
    const last = this.lastPattern;
    if (last?.gaps.length === gaps.length && last.gaps.every((gap, i) => gap === gaps[i])) return last;

    const hidden: number[] = [];
    const shown: number[] = [];
    for (const variable of this.variables) {
      const side = beliefs.knows(row, variable) ? shown : hidden;
      for (let i = 0; i < this.space.axes[variable].size; i++) side.push(hidden.length + shown.length);
    }
    return (this.lastPattern = {
      gaps,
      hidden: Int32Array.from(hidden),
      shown: Int32Array.from(shown),
      covariance: invert(block(this.precision, this.dimensions.length, hidden), hidden.length),
      classPrecisions: new Map(),
    });
  }
}

/** The log density of each one-hot vector, up to a constant that they share. */
function indicatorLogDensities(precision: Float64Array, mean: Float64Array): Float64Array {
  const size = mean.length;
  const densities = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    densities[i] = -precision[i * size + i] / 2;
    for (let j = 0; j < size; j++) densities[i] += precision[i * size + j] * mean[j];
  }
  return densities;
}

function block(matrix: Float64Array, width: number, picks: number[]): Float64Array {
  const size = picks.length;
  const part = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) part[i * size + j] = matrix[picks[i] * width + picks[j]];
  }
  return part;
}
