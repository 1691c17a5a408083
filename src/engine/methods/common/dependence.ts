// How much one column says about another, whatever their kinds and whether or not the link is linear.
import { type Frame, knownValues, sampleRows, type Variable } from '../../core/frame';
import { clamp } from '../../core/statistics';
import type { Task } from '../contract';
import { midQuantile } from './quantiles';

/** The counts for all pairs of columns stay within about this many steps. */
const STEP_BUDGET = 2e8;
const MOST_CLASSES = { number: 12, category: 32 };

export interface Classes {
  count: number;
  /** -1 marks a gap. */
  ofRow: Int8Array;
}

/** Numbers by quantile; categories by level, with the rarest pooled. */
export function classify(variable: Variable, most: number): Classes {
  const known = knownValues(variable).sort();
  const { values, levels } = variable;
  if (variable.kind === 'number') {
    const count = clamp(Math.round(Math.cbrt(known.length)), 2, most);
    const classOf = (value: number): number => Math.floor(count * midQuantile(known, value));
    return { count, ofRow: Int8Array.from(values, (value) => (Number.isNaN(value) ? -1 : classOf(value))) };
  }
  const sizes = new Int32Array(levels);
  for (const level of known) sizes[level]++;
  const classOf = new Int8Array(levels);
  Array.from(sizes.keys())
    .sort((a, b) => sizes[b] - sizes[a])
    .forEach((level, place) => (classOf[level] = Math.min(place, most - 1)));
  return {
    count: Math.min(levels, most),
    ofRow: Int8Array.from(values, (level) => (Number.isNaN(level) ? -1 : classOf[level])),
  };
}

/** Mutual information in nats, less what chance alone would give (the Miller-Madow correction). */
export function information(a: Classes, b: Classes): number {
  // A wide table has millions of pairs, and plain arrays are much quicker to make than typed ones.
  const joint = new Array<number>(a.count * b.count).fill(0);
  const ofA = new Array<number>(a.count).fill(0);
  const ofB = new Array<number>(b.count).fill(0);
  let total = 0;
  for (let row = 0; row < a.ofRow.length; row++) {
    const i = a.ofRow[row];
    const j = b.ofRow[row];
    if (i < 0 || j < 0) continue;
    joint[i * b.count + j]++;
    ofA[i]++;
    ofB[j]++;
    total++;
  }
  if (total === 0) return 0;
  let nats = 0;
  joint.forEach((count, cell) => {
    if (count)
      nats += count * Math.log((count * total) / (ofA[Math.floor(cell / b.count)] * ofB[cell % b.count]));
  });
  const freedom = (ofA.filter(Boolean).length - 1) * (ofB.filter(Boolean).length - 1);
  return Math.max(0, (nats - freedom / 2) / total);
}

/** The mutual information of every pair of variables, with zeros on the diagonal. */
export async function pairwiseInformation(frame: Frame, { random, progress }: Task): Promise<Float64Array[]> {
  const width = frame.variables.length;
  const rows = clamp(Math.floor((2 * STEP_BUDGET) / width ** 2), 500, 10_000);
  const classes = sampleRows(frame, rows, random).variables.map((own) =>
    classify(own, MOST_CLASSES[own.kind]),
  );
  const matrix = classes.map(() => new Float64Array(width));
  for (let i = 0; i < width; i++) {
    await progress.reach((i / width) ** 2);
    for (let j = 0; j < i; j++) matrix[i][j] = matrix[j][i] = information(classes[i], classes[j]);
  }
  return matrix;
}

/** The indices of the largest positive scores, largest first. */
export function strongest(scores: Float64Array, most: number): number[] {
  return Array.from(scores.keys())
    .filter((index) => scores[index] > 0)
    .sort((a, b) => scores[b] - scores[a])
    .slice(0, most);
}
