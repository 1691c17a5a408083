import type { Column } from '../table';

/** How a column turns text into values and back. */
export interface Spelling extends Pick<Column, 'round' | 'format' | 'parse'> {
  /** Reads a cell of the file. NaN if it is not a value of this column. */
  read(text: string): number;
}

/** For ids and text, which have no values: every cell reads as 0, to tell it from a gap. */
export const VERBATIM: Spelling = {
  read: () => 0,
  round: (value) => value,
  format: (value) => (Number.isNaN(value) ? '' : String(value)),
  parse: () => NaN,
};
