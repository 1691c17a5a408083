// Reading learns a column's spelling from all its cells, and a private twin may not. This finds where they differ.
import { count, named, quoted } from '../../core/words';
import { spellingOf } from '../../table/column';
import { NumberSpelling } from '../../table/spelling/numbers';
import type { Column } from '../../table/table';
import { fromSteps, readerOf, type Scale } from '../cells/scale';
import type { Markers } from '../cells/text';
import { ownTexts } from '../curator/own-text';

export interface Misread {
  /** The rows whose cell is no gap, and is not on the scale. */
  lost: number[];
  /** Those whose cell has another value there. */
  changed: number[];
}

export function findMisread(column: Column, markers: Markers, scale: Scale): Misread {
  const [textOf, read, step] = [ownTexts(column, markers, 'value'), readerOf(scale), fromSteps(scale, 1)];
  const bounds = new Set(column.bounds.map(({ text }) => text.trim()));
  const misread: Misread = { lost: [], changed: [] };
  for (let row = 0; row < column.rows; row++) {
    const text = textOf(row);
    if (text === '' || column.isGap(row)) continue;
    const value = fromSteps(scale, read(text));
    if (Number.isNaN(value)) misread.lost.push(row);
    else if (column.type === scale.type && !bounds.has(text) && Math.abs(value - column.values[row]) > step)
      misread.changed.push(row);
  }
  return misread;
}

export function misreadWarnings(column: Column, markers: Markers, scale: Scale): string[] {
  const { lost, changed } = findMisread(column, markers, scale);
  const cells = (rows: number[]): string =>
    `${count(rows.length, 'cell')} such as ${quoted(column.text(rows[0]))}`;
  const limits = column.bounds.filter(({ limit }) => limit !== undefined).map(({ text }) => text);
  const spelling = spellingOf(column);
  const unit = spelling instanceof NumberSpelling && (spelling.prefix + spelling.suffix).trim();
  return [
    scale.type === 'number' && unit && `the twin writes its numbers without ${quoted(unit)}`,
    changed.length > 0 &&
      `the twin misreads ${cells(changed)}. Declare the column’s decimal mark or format in a schema`,
    lost.length > 0 && `the twin cannot read ${cells(lost)}, and takes them for gaps`,
    scale.type === 'number' && limits.length > 0 && `the twin has the limit in place of ${named(limits)}`,
  ].flatMap((fault) => (fault ? `In ${quoted(column.key)}, ${fault}.` : []));
}
