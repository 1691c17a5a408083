// More rows from the generator of a twin made here. A twin's rows need not be independent of each other, since a
// method may balance them, and so a detector that learns from some of them cannot be tested on the rest.
import { InputError } from '../../core/errors';
import type { Progress } from '../../core/progress';
import { Random } from '../../core/random';
import { clamp } from '../../core/statistics';

export const DRAWING_AGAIN = 'Drawing rows to test a detector on';

const ROWS = { forEachHeldOut: 2, least: 1000, most: 20_000 };

/** Undefined if the rules and conditions let no row through this time. */
export async function drawAgain<Drawn>(
  twin: { rows: number; heldBack: number; seed: number },
  sample: (options: { rows: number; seed: number }) => Promise<Drawn>,
  progress: Progress,
): Promise<Drawn | undefined> {
  const rows = Math.min(twin.rows, clamp(ROWS.forEachHeldOut * twin.heldBack, ROWS.least, ROWS.most));
  const seed = new Random(twin.seed).fork('second draw').bits() >>> 0;
  await progress.reach(0);
  try {
    return await progress.during(sample({ rows, seed }));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
