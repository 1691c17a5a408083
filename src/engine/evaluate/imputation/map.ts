// Where a table's gaps are, and what stands out about them.
import type { Variable } from '../../core/frame';
import { sum } from '../../core/statistics';
import { count, listed, percent, quoted } from '../../core/words';
import type { Fill } from '../../impute/types';
import { findNotApplicable, rowsNotApplicable } from '../../rules/not-applicable';
import { layOutMissing, type MissingLayout, type RowList } from './layout';
import type { Column, Table } from '../../table/table';
import type { GapMap } from './types';

const MOST_OF_A_KIND = 3;

/** An id or a text counts as a constant with gaps. */
function variableOf(column: Column): Variable {
  const { key: name, rows, levels } = column;
  const values =
    column.values.length === rows
      ? column.values
      : new Float64Array(rows).map((_, row) => (column.isGap(row) ? NaN : 0));
  return { name, kind: column.type === 'category' ? 'category' : 'number', levels: levels.length, values };
}

/** Sets of columns that lack exactly the same rows. */
function blocksOf({ together, counts }: MissingLayout): number[][] {
  const blocks: number[][] = [];
  for (const { columns, rows } of together) {
    if (columns.some((column) => counts[column] !== rows)) continue;
    const touched = blocks.filter((block) => columns.some((column) => block.includes(column)));
    for (const block of touched) blocks.splice(blocks.indexOf(block), 1);
    blocks.push([...new Set([...touched.flat(), ...columns])].sort((a, b) => a - b));
  }
  return blocks;
}

function findingsOf(table: Table, layout: MissingLayout): string[] {
  const { counts, together, driven } = layout;
  const names = (columns: number[]): string =>
    listed(columns.map((column) => quoted(table.columns[column].key)));
  const blocks = blocksOf(layout);
  // One column speaks for its block.
  const isEcho = (column: number): boolean => blocks.some((block) => block.indexOf(column) > 0);
  const mostlyGaps = [...counts.keys()].filter(
    (column) => counts[column] > table.rows / 2 && counts[column] < table.rows,
  );
  return [
    blocks.map(
      (block) => `${names(block)} are always missing together, in ${count(counts[block[0]], 'row')}.`,
    ),
    together
      .filter(({ columns }) => !columns.some(isEcho))
      .map(
        ({ columns, rows }) => `${names(columns)} tend to be missing together, as in ${count(rows, 'row')}.`,
      ),
    driven
      .filter(({ variable }) => !isEcho(variable))
      .map(
        ({ variable, driver }) =>
          `Whether ${names([variable])} is missing depends on ${names([driver])}, so dropping those rows would skew the table.`,
      ),
    mostlyGaps.length > 0 ? [`More than half of the cells are missing in ${names(mostlyGaps)}.`] : [],
  ].flatMap((sentences) => sentences.slice(0, MOST_OF_A_KIND));
}

/** `notApplicable` has, for each column, the rows whose empty cells are no gaps. */
function mapOf(table: Table, notApplicable: readonly RowList[]): GapMap {
  const { rows } = table;
  const layout = layOutMissing({ rows, variables: table.columns.map(variableOf) }, notApplicable);
  const { counts, completeRows, bandStarts, bands, patterns, together } = layout;
  const gaps = sum(counts);
  const columns = table.columns
    .map(({ name }, column) => ({
      column,
      name,
      gaps: counts[column],
      share: counts[column] / rows,
      bands: bands[column],
    }))
    .filter((column) => column.gaps > 0);
  const skipped = sum(notApplicable.map(({ length }) => length));
  const besides = ` That leaves out ${count(skipped, 'empty cell')} that ${skipped === 1 ? 'does' : 'do'} not apply.`;
  const summary =
    gaps === 0
      ? 'The table has no gaps.'
      : `The table has ${count(gaps, 'gap')} (${percent(gaps / (rows * counts.length))} of its cells), in ${count(columns.length)} of ${count(counts.length, 'column')}. ` +
        `Of its rows, ${percent(completeRows / rows)} are complete.`;
  return {
    rows,
    gaps,
    completeRows,
    bandStarts,
    columns,
    patterns,
    together,
    findings: findingsOf(table, layout),
    summary: summary + (skipped > 0 ? besides : ''),
  };
}

/** Without the cells that the skip patterns among these rules leave empty. */
export const mapMissing = (table: Table, rules: readonly string[] = []): GapMap =>
  mapOf(table, findNotApplicable(table, rules));

/** Without the cells that the fill found not to apply. */
export const mapSource = ({ source, summary }: Fill): GapMap =>
  mapOf(source, rowsNotApplicable(source, summary.unfilled));
