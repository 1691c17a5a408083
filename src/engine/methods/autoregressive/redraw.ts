// Draws again those cells that lie outside the table's support.
import { type Frame, takeRows } from '../../core/frame';
import { within } from '../../core/progress';
import { NO_FLAG } from '../common/absence';
import type { Constraint } from '../common/support';
import type { Complete } from '../neural/from-draws';
import type { Links } from './wiring';

const REDRAWS = 10;
/** A row that still strays in this round has earlier cells that mislead the network, and is begun afresh. */
const RESTART = 6;

/**
 * Of two cells that do not go together, the later is drawn again with all that follow it, so that the earlier columns
 * keep their distribution. If the later was given, the earlier gives way.
 */
export function keepingSupport(
  complete: Complete,
  constraints: readonly Constraint[],
  { order, flags }: Links,
): Complete {
  const places = constraints.map(({ columns }) =>
    columns.map((at) => order.indexOf(at)).sort((a, b) => b - a),
  );

  /** For each of the `rows` that has one, the place in the order of its first drawn cell that strays. */
  function firstStrays({ variables }: Frame, given: Frame, rows: readonly number[]): Map<number, number> {
    const firsts = new Map<number, number>();
    const isAbsent = (at: number, row: number): boolean =>
      flags[at] !== NO_FLAG && variables[flags[at]].values[row] === 1;
    constraints.forEach(({ columns: [a, b], allows }, at) => {
      const [first, second] = [variables[a].values, variables[b].values];
      for (const row of rows) {
        if (allows(first[row], second[row]) || isAbsent(a, row) || isAbsent(b, row)) continue;
        const place = places[at].find((own) => Number.isNaN(given.variables[order[own]].values[row]));
        if (place !== undefined) firsts.set(row, Math.min(firsts.get(row) ?? Infinity, place));
      }
    });
    return firsts;
  }

  if (constraints.length === 0) return complete;
  return async (given, task) => {
    const frame = await complete(given, within(task, 0, 0.8));
    let rows = Array.from({ length: frame.rows }, (_, row) => row);
    for (let round = 0; round < REDRAWS; round++) {
      const firsts = firstStrays(frame, given, rows);
      rows = rows.filter((row) => firsts.has(row));
      if (rows.length === 0) break;
      for (const row of rows) {
        for (const at of order.subarray(round === RESTART ? 0 : firsts.get(row)))
          frame.variables[at].values[row] = given.variables[at].values[row];
      }
      const again = await complete(
        takeRows(frame, rows),
        within(task, 1 - 0.2 / 2 ** round, 1 - 0.1 / 2 ** round),
      );
      frame.variables.forEach(({ values }, at) =>
        rows.forEach((row, i) => (values[row] = again.variables[at].values[i])),
      );
    }
    return frame;
  };
}
