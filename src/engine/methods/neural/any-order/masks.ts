// What a network that fills rows in any order is shown in training, and what it is asked for.
import type { Random } from '../../../core/random';
import { sum } from '../../../core/statistics';
import { type Flags, NO_FLAG } from '../../common/absence';

/** Both [rows, fields]. A gap in the table is neither shown nor asked for. */
export interface Masks {
  shown: Float32Array;
  /** What each cell's loss counts for: 0 unless it is hidden, and 1 in all for each row. */
  asked: Float32Array;
}

/** Picks the fields to hide among those that a row has, which come in ascending order and are at least one. */
export type Hiding = (known: number[], random: Random) => number[];

/** Any number of fields is as likely as any other, as it is over the turns of sampling. */
export const atAnyRate: Hiding = (known, random) => random.shuffle(known).slice(random.below(known.length));

/** For ablations. */
export const half: Hiding = (known, random) => random.shuffle(known).slice(known.length >> 1);
export const fromTheRight: Hiding = (known, random) => known.slice(random.below(known.length));

/** Weighting M hidden cells by 1/M makes the loss a bound on minus the log-likelihood of a cell. */
export function hide(known: Float32Array, flags: Flags, hiding: Hiding, random: Random): Masks {
  const [shown, asked] = [known.slice(), new Float32Array(known.length)];
  const fields = [...flags.keys()];
  for (let start = 0; start < known.length; start += fields.length) {
    // A flagged field takes part even if it is absent, or the mask would give its flag away.
    const held = fields.filter((field) => known[start + field] || flags[field] !== NO_FLAG);
    const hidden = held.length > 0 ? hiding(held, random) : [];
    for (const field of hidden) shown[start + field] = 0;
    const waits = (field: number): boolean => flags[field] !== NO_FLAG && !shown[start + flags[field]];
    for (const field of held.filter(waits)) shown[start + field] = 0;
    const due = hidden.filter((field) => known[start + field] && !waits(field));
    for (const field of due) asked[start + field] = 1 / due.length;
  }
  return { shown, asked };
}

/**
 * Picks `count` hidden cells among some fields, in proportion to what they count for, so that a costly head
 * spends nothing on shown ones. `place` counts along [those fields, rows]. There are none if none is hidden.
 */
export function pickAsked(
  asked: Float32Array,
  fields: { all: number; from: number; to: number },
  count: number,
  random: Random,
): { row: number; field: number; place: number }[] {
  const rows = asked.length / fields.all;
  const rowOf = (place: number): number => place % rows;
  const fieldOf = (place: number): number => fields.from + Math.floor(place / rows);
  const shares = new Float64Array((fields.to - fields.from) * rows).map(
    (_, place) => asked[rowOf(place) * fields.all + fieldOf(place)],
  );
  const [stride, offset] = [sum(shares) / count, random.uniform()];
  const picks = [];
  for (let place = 0, passed = 0; place < shares.length; place++) {
    passed += shares[place];
    while (picks.length < count && (picks.length + offset) * stride < passed) {
      picks.push({ row: rowOf(place), field: fieldOf(place), place });
    }
  }
  return picks;
}
