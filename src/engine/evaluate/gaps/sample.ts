import { takeRows, type Frame } from '../../core/frame';
import type { Random } from '../../core/random';

export interface SizeLimit {
  rows: number;
  cells: number;
}

/** The frame, or random rows of it in their own order if it is too large. Each variable keeps a known cell. */
export function sampleFrame(frame: Frame, limit: SizeLimit, random: Random): Frame {
  const most = Math.min(limit.rows, Math.ceil(limit.cells / frame.variables.length));
  if (frame.rows <= most) return frame;
  const rows = Array.from(random.permutation(frame.rows).subarray(0, most));
  for (const { values } of frame.variables) {
    if (rows.some((row) => !Number.isNaN(values[row]))) continue;
    const known = values.findIndex((value) => !Number.isNaN(value));
    if (known >= 0) rows.push(known);
  }
  return takeRows(frame, Int32Array.from(rows).sort());
}
