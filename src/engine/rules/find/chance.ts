import { learnEntries, tally } from '../check';
import type { Encoded } from '../encoded';
import { variablesOf, type Rule } from '../rule';

/** A rule must be less likely than e^-10 to hold by chance, after allowing for how many were tried. */
const LEAST_SURPRISE = 10;

/**
 * Breaks the tie between the rule's columns, by moving one of them down a row, and counts the rows that
 * then break it. If few do, the rule would have held anyway: the table is tiny, or the column is sparse.
 */
export function isMoreThanChance(rule: Rule, { frame, grids }: Encoded): boolean {
  const own = variablesOf(rule);
  const needed = LEAST_SURPRISE + Math.min(own.length, 3) * Math.log(frame.variables.length);
  const { broken: exceptions } = tally(rule, frame, grids);
  // The first row of each source cannot break a lookup.
  const given = rule.kind === 'lookup' ? learnEntries(rule, frame).size : 0;
  return (own.length === 2 ? own.slice(1) : own).every((moved) => {
    const values = new Float64Array(frame.rows);
    const original = frame.variables[moved].values;
    // Only known values move, so that the same rows are checked.
    let previous = original.findLast((value) => !Number.isNaN(value)) ?? NaN;
    for (const [row, value] of original.entries()) {
      values[row] = Number.isNaN(value) ? NaN : previous;
      if (!Number.isNaN(value)) previous = value;
    }
    const variables = frame.variables.with(moved, { ...frame.variables[moved], values });
    const { checked, broken } = tally(rule, { rows: frame.rows, variables }, grids);
    const trials = checked - given;
    return broken >= 10 * exceptions && -trials * Math.log(1 - broken / (trials + 2)) >= needed;
  });
}
