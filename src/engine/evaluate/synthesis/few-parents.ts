// A table under a handful of parents that the twin makes up anew, such as the sales of eight stores. What goes with
// the parent rests on those few, however many rows they have, and other real stores would differ as much.
import type { Variable } from '../../core/frame';
import { sum } from '../../core/statistics';
import { count, quoted } from '../../core/words';
import type { Groups } from '../../preprocess/entities/groups';
import { STANDARD_ERRORS } from './figure';
import { excess, hasFailed } from './grading';
import { ranked } from './ranks';
import type { Measure } from './types';

/** For each real row its parent, or a negative number. */
export interface FewParents extends Groups {
  table: string;
}

/** The share of a variable's variance that lies between parents, beyond chance. A number counts by its ranks. */
export function shareBetween(variable: Variable, { ofRow, count: parents }: Groups): number {
  const isCategory = variable.kind === 'category';
  const { values } = ranked(variable);
  const sizes = new Float64Array(parents);
  // A category is one indicator for each label.
  const totals = Array.from({ length: isCategory ? variable.levels : 1 }, () => new Float64Array(parents));
  let squares = 0;
  values.forEach((value, row) => {
    if (Number.isNaN(value) || ofRow[row] < 0) return;
    sizes[ofRow[row]]++;
    totals[isCategory ? value : 0][ofRow[row]] += isCategory ? 1 : value;
    squares += isCategory ? 1 : value ** 2;
  });
  const rows = sum(sizes);
  const ofMean = sum(totals.map((own) => sum(own) ** 2 / rows));
  const ofParents = sum(totals.map((own) => sum(own.map((total, at) => total ** 2 / (sizes[at] || 1)))));
  return Math.max(0, (ofParents - ofMean) / (squares - ofMean) - (parents - 1) / rows) || 0;
}

/** The standard error of the gap in a share, between two sets of so many parents. That of a correlation is twice this. */
export const noiseOfParents = (share: number, { count: parents }: Groups): number =>
  Math.sqrt(share / (2 * parents));

/** A failure that other parents could explain is unclear. A pass stands: those rows are like the real ones. */
export function allowForParents<Judged extends Measure>(
  measure: Judged,
  noise: number,
  parents: FewParents,
): Judged {
  const widened = Math.hypot(measure.noise, noise);
  if (!hasFailed(measure) || Math.abs(excess(measure)) > STANDARD_ERRORS * widened) return measure;
  const text = `It differs, but so might ${count(parents.count)} other real rows of ${quoted(parents.table)}, with their own children. To keep these, make that table public.`;
  return { ...measure, noise: widened, verdict: { grade: 'unknown', text } };
}
