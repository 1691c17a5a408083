// Whether an empty part of the table may be empty by luck.
import type { Frame } from '../../core/frame';

/** The chance that two unrelated sets of these sizes, among `rows` rows, have no row in common. */
export type Luck = (some: number, others: number, rows: number) => number;

/** A person's rows may all say the same, so together they count as one. */
export function luckIn(frame: Frame): Luck {
  const worth = frame.entities ? new Set(frame.entities).size / frame.rows : 1;
  return (some, others, rows) => (1 - Math.max(some, others) / rows) ** (worth * Math.min(some, others));
}
