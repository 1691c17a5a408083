import type { Traits } from '../column';
import type { Findings } from '../findings';
import type { GridColumn } from '../grid/grid';
import type { DecimalMark } from '../spelling/number-parts';
import type { ColumnType } from '../table';
import type { Hint } from './hints';
import type { Scan } from './survey';

/** What the user has said about one column. */
export interface Wishes {
  type?: ColumnType;
  /** Set when the user listed the categories: labels stay as written, and numbers are never ids or dates. */
  literal: boolean;
  markers: readonly string[];
  /** Whether the usual markers count as well. */
  usualMarkers: boolean;
}

/** Everything that typing one column goes by. */
export interface Request extends GridColumn, Wishes {
  key: string;
  position: number;
  hint?: Hint;
  /** Known cells from all over the column, trimmed. */
  sample: string[];
  /** Whether a text that is not a value stands for a gap. */
  isMarker(text: string): boolean;
  /** The decimal mark that the rest of the file shows, and the one that its separator suggests. */
  marks: { shown?: DecimalMark; likely?: DecimalMark };
  /** The same column of a file that was read before, whose levels and conventions carry over. */
  like?: Traits;
  findings: Findings;
  place(row: number): string;
}

/** A type that fits, with the column as read under it. */
export interface Typed extends Pick<Traits, 'type' | 'spelling' | 'looksLike'> {
  scan: Scan;
  suspected?: Traits['suspectedMarkers'];
  /** Numbers that may be codes for a gap, whether or not the user has confirmed them. */
  sentinels?: number[];
}
