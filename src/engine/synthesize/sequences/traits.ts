// What a long history is like as a whole: which labels it ever has, and how high its numbers run. It is drawn right
// after the first row, and later rows follow it. Row by row, a small error in each would give everyone every habit.
import { mean } from '../../core/statistics';
import { CROWD } from '../../preprocess/entities/holders';
import { rowsOf } from '../../preprocess/panel';
import type { Habit } from './habits';
import type { Observed } from './layout';

/** Of a person's rows after the first: whether any has this label of a category, or else the mean of a number. */
export type Trait = { variable: number; label?: number };

const MOST_NUMBERS = 4;

/** `rows` are one person's, in order. NaN if there is nothing to go by. */
export function readTrait({ variable, label }: Trait, cells: Float64Array[], rows: Int32Array): number {
  const later = Array.from(rows.subarray(1), (row) => cells[variable][row]);
  if (later.length === 0) return NaN;
  return label === undefined ? mean(later.filter(Number.isFinite)) : Number(later.includes(label));
}

/** Only people with habits have traits. A label that nearly all have is none. */
export function findTraits(
  habits: readonly Habit[],
  numbers: readonly number[],
  { cells, sequences }: Observed,
): Trait[] {
  const people = Array.from({ length: sequences.count }, (_, who) => rowsOf(sequences, who));
  const labels = habits
    .flatMap(({ variable, labels: own }) => own.map((label) => ({ variable, label })))
    .filter((trait) => people.filter((rows) => readTrait(trait, cells, rows) === 0).length >= CROWD);
  return labels.length > 0
    ? [...labels, ...numbers.slice(0, MOST_NUMBERS).map((variable) => ({ variable }))]
    : [];
}
