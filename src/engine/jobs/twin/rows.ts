import { blankFrame, type Frame } from '../../core/frame';

/** Finished rows of a twin. */
export interface Rows {
  /** The values of the modelled variables, gaps included. */
  frame: Frame;
  /** For any column of the table that has gaps, 1 in the rows that get one. */
  gaps: Map<number, Uint8Array>;
}

export function countFrom(first: number, length: number): Int32Array {
  const numbers = new Int32Array(length);
  for (let i = 0; i < length; i++) numbers[i] = first + i;
  return numbers;
}

export const blankRows = (like: Frame, gapColumns: Iterable<number>, rows: number): Rows => ({
  frame: blankFrame(like, rows),
  gaps: new Map([...gapColumns].map((at) => [at, new Uint8Array(rows)])),
});

/** Writes each of `rows` of one set to the same entry of `places` in another. */
export function moveRows(from: Rows, rows: ArrayLike<number>, to: Rows, places: ArrayLike<number>): void {
  const move = (source: ArrayLike<number>, target: Float64Array | Uint8Array): void => {
    for (let i = 0; i < rows.length; i++) target[places[i]] = source[rows[i]];
  };
  to.frame.variables.forEach(({ values }, at) => move(from.frame.variables[at].values, values));
  for (const [at, mask] of to.gaps) move(from.gaps.get(at) ?? [], mask);
}
