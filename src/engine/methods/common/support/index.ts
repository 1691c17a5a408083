// The support of a table, as far as pairs of columns show it. A softmax and a mixture give every value some chance, and
// so would put a few rows where the table has none: a married child, or a town's latitude with another's longitude.
import * as z from 'zod/mini';
import type { Frame, Variable } from '../../../core/frame';
import type { Progress } from '../../../core/progress';
import { nested } from '../../../core/schema';
import type { Constraint, Sources } from './constraint';
import { findRanges, type Ranges, restoreRanges, withinRanges } from './ranges';
import {
  avoidingZeros,
  findStructuralZeros,
  restoreStructuralZeros,
  type StructuralZeros,
} from './structural-zeros';

export type { Constraint };

export type Support = { ranges: Ranges[]; zeros: StructuralZeros[] };

export async function findSupport(frame: Frame, sources: Sources, progress: Progress): Promise<Support> {
  const stage = progress.split({ ranges: 1, zeros: 1 });
  return {
    ranges: await findRanges(frame, sources, stage.ranges),
    zeros: await findStructuralZeros(frame, sources, stage.zeros),
  };
}

/** Older files have neither. */
export const SAVED_SUPPORT = z.object({ ranges: z.nullish(nested), zeros: z.nullish(nested) });

export const restoreSupport = (
  { ranges, zeros }: z.infer<typeof SAVED_SUPPORT>,
  columns: number,
): Support => ({
  ranges: ranges ? restoreRanges(ranges, columns) : [],
  zeros: zeros ? restoreStructuralZeros(zeros, columns) : [],
});

export const constraintsOf = ({ ranges, zeros }: Support, variables: readonly Variable[]): Constraint[] => [
  ...ranges.map(withinRanges),
  ...zeros.map((own) => avoidingZeros(own, variables[own.second].levels)),
];

/** What a saved generator holds of the table by keeping it. */
export const describeSupport = ({ ranges, zeros }: Support): string[] => [
  ...(ranges.length > 0 ? ['the rough range of a smoothed number within groups of five people or more'] : []),
  ...(zeros.length > 0 ? ['which common labels no row holds together'] : []),
];
