// What recurs in a long history: the labels that a person has again and again while others never do, and the amounts
// that come back with them, as rent does among other payments. The last two rows say little of either.
import { mean } from '../../core/statistics';
import { countHolders, CROWD } from '../../preprocess/entities/holders';
import { previousOf } from './courses';
import type { Observed } from './layout';
import type { Space } from './space';

/** For each of these labels, a person remembers how often and when they last had it. */
export type Habit = { variable: number; labels: number[] };

/** In shorter histories, the last two rows are most of what there is to know. */
const LEAST_ROWS = 10;
const MOST = { variables: 3, labels: 8 };
/** An amount recurs with a label if it repeats in so many more of the rows than it repeats the row before. */
const RECURRING = { share: 0.05, distinct: 10 };

/** Of the `free` variables, the finest categories. One of two labels has its mean remembered anyway. */
export function findHabits(
  free: readonly number[],
  observed: Observed,
  space: Space,
  meanLength: number,
): Habit[] {
  const habits = (meanLength >= LEAST_ROWS ? free : []).flatMap((variable): Habit[] => {
    const { levels } = space.variables[variable];
    if (levels <= 2) return [];
    const holders = countHolders(observed.cells[variable], levels, observed.entities);
    const labels = [...holders.keys()].filter((label) => holders[label] >= CROWD);
    return [{ variable, labels: labels.sort((a, b) => holders[b] - holders[a]).slice(0, MOST.labels) }];
  });
  return habits.sort((a, b) => b.labels.length - a.labels.length).slice(0, MOST.variables);
}

/** The habit under whose labels a number most often comes back unchanged, if any does. */
export function findRecurringLabel(
  habits: readonly Habit[],
  free: readonly number[],
  { cells, sequences }: Observed,
  space: Space,
): number | undefined {
  const amounts = free.filter(
    (at) => space.perturbationOf(at) && new Set(cells[at]).size >= RECURRING.distinct,
  );
  const repeats = (at: number, labels?: Float64Array): number =>
    mean(previousOf(cells[at], sequences, labels).map((last, row) => Number(last === cells[at][row])));
  const [best] = habits
    .flatMap(({ variable }) =>
      amounts.map((at) => ({ variable, gain: repeats(at, cells[variable]) - repeats(at) })),
    )
    .filter(({ gain }) => gain >= RECURRING.share)
    .sort((a, b) => b.gain - a.gain);
  return best?.variable;
}
