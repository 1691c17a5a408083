export type ColumnType = 'number' | 'category' | 'date' | 'id' | 'text' | 'empty';

/** A typed column that still knows how each of its cells was written. */
export interface Column {
  /** As in the file: it may be blank or repeated, so columns are identified by position. */
  readonly name: string;
  readonly type: ColumnType;
  /** How many cells are gaps. */
  readonly missing: number;
  /** A number, a date on a linear scale, or an index into `levels`; NaN for a gap. Empty for other types. */
  readonly values: Float64Array;
  /** A category's labels, each in its commonest spelling. Empty for other types. */
  readonly levels: readonly string[];
  /** The cell as it was written, a gap's marker included. */
  text(row: number): string;
  isGap(row: number): boolean;
  /** The nearest value that this column could write: its precision, or its grid of dates. */
  round(value: number): number;
  /** Spells a new value the way this column spells its own. `exact` keeps all of a number's digits. */
  format(value: number, exact?: boolean): string;
  /** Reads a value that the user typed, in this column's spelling or a plain one. NaN if it is neither. */
  parse(text: string): number;
}

export interface Table {
  readonly rows: number;
  readonly columns: readonly Column[];
  /** What was odd about the file, each naming its cause and place. */
  readonly warnings: readonly string[];
}
