// In a twin, a two-level flag says whether a field is absent. Training only ever shows a field that is present,
// so a field drawn before its flag would decide the flag, and gaps would grow rare. It must wait for the flag.
import type { Frame } from '../../core/frame';
import { sum } from '../../core/statistics';
import type { Stored } from '../../core/stored';

export const NO_FLAG = -1;

/** For each field (the columns in the given order, then the texts), the column that is 1 where it is absent. */
export type Flags = Int32Array;

export function findFlags(
  { variables, texts = [] }: Frame,
  order: readonly number[] = [...variables.keys()],
): Flags {
  const columns = order.map((at) => variables[at]);
  // A list's fifth item is absent wherever its first is, so a field's own flag is the commonest that fits.
  const candidates = [...columns.entries()]
    .filter(([, { path, levels, values }]) => path?.at(-1) === '?' && levels === 2 && sum(values) > 0)
    .sort(([, a], [, b]) => sum(b.values) - sum(a.values));
  const isGap = (cell: number | string): boolean => cell === '' || Number.isNaN(cell);
  return Int32Array.from([...columns, ...texts], ({ values }) => {
    const fitting = candidates.find(([, flag]) => flag.values.every((up, row) => !up || isGap(values[row])));
    return fitting?.[0] ?? NO_FLAG;
  });
}

export function restoreFlags(stored: Stored | undefined, { variables, texts = [] }: Frame): Flags {
  const isSound =
    stored instanceof Int32Array &&
    stored.length === variables.length + texts.length &&
    stored.every((flag) => flag === NO_FLAG || (flag < variables.length && stored[flag] === NO_FLAG));
  if (!isSound) throw new Error('the flags of absent fields are malformed');
  return stored;
}
