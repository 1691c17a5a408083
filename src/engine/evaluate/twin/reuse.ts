// Values that one real row alone holds can point to that row, wherever in the twin they turn up.
import { knownValues } from '../../core/frame';
import { sum } from '../../core/statistics';
import { compareShares, type Figure, type Samples } from './figure';
import { tally } from './points';

/** The share of the twin's known cells that hold such a value: over all variables, and in each. */
export function measureReuse({ real, holdout, twin }: Samples): { overall: Figure; variables: Figure[] } {
  const counts = real.variables.map((variable, index) => {
    const seen = knownValues(variable);
    const holders = tally(seen);
    const heldBy = (values: Float64Array, rows: number): number =>
      values.filter((value) => holders.get(value) === rows).length;
    const made = knownValues(twin.variables[index]);
    // Without a holdout, a seen row stands in for a fresh one: its value has one other holder.
    const fresh = holdout ? knownValues(holdout.variables[index]) : seen;
    return [heldBy(made, 1), made.length, heldBy(fresh, holdout ? 1 : 2), fresh.length];
  });
  const toFigure = ([hits, cells, freshHits, freshCells]: number[]): Figure =>
    compareShares(hits, cells || 1, freshHits, freshCells || 1);
  return {
    overall: toFigure([0, 1, 2, 3].map((part) => sum(counts.map((count) => count[part])))),
    variables: counts.map(toFigure),
  };
}
