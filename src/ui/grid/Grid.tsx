import { useEffect, useEffectEvent, useId, useMemo, useRef, type KeyboardEvent, type ReactNode } from 'react';
import { count } from '../format';
import type { CellState } from '../../worker/cells';
import type { Sort } from '../../worker/order';
import type { SheetSummary } from '../../worker/summaries';
import { BodyCell, columnWidth, HeaderCell } from './cells';
import {
  columnEdges,
  HEADER_HEIGHT,
  indices,
  ROW_HEIGHT,
  scrollHeight,
  scrollTopFor,
  visibleColumns,
  visibleRows,
} from './geometry';
import { HEADER_ROW, moveByKey } from './keys';
import type { Cell } from '../../worker/requests';
import { useCells } from './useCells';
import { useViewport } from './useViewport';
import './grid.css';

interface Props {
  sheet: SheetSummary;
  label: string;
  /** Whether a header opens its column's settings. */
  editable?: boolean;
  sort?: Sort;
  /** Counts rows as they are shown. */
  cursor: Cell;
  onMove(cursor: Cell): void;
  /** A click, or Enter. Counts rows as the file does. `cutText` is the cell's text, if not all of it is in sight. */
  onChoose(cell: Cell, state?: CellState, cutText?: string): void;
  onSort(column: number): void;
}

/** Draws only the cells in view, so its cost does not depend on the size of the table. */
export function Grid(props: Props): ReactNode {
  const { sheet, label, editable = false, sort, cursor, onMove, onChoose, onSort } = props;
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const view = useViewport(scroller);
  const { scale } = view;
  const [rowHeight, headerHeight] = [Math.round(ROW_HEIGHT * scale), Math.round(HEADER_HEIGHT * scale)];
  const gutter = Math.round((24 + 8 * count(sheet.rows).length) * scale);
  const width = view.width - gutter;
  const height = Math.max(0, view.height - headerHeight);
  const edges = useMemo(() => {
    const widths = sheet.columns.map((column) => columnWidth(column) * scale);
    return columnEdges(widths, width);
  }, [sheet.columns, width, scale]);
  const rows = visibleRows(sheet.rows, view.top, height, rowHeight);
  const columns = visibleColumns(edges, view.left, width);
  const cells = useCells(sheet, sort, rows, columns);
  const isSorting = cells?.sort?.column !== sort?.column || cells?.sort?.descending !== sort?.descending;
  const lineAt = (row: number) => cells?.lines[row - cells.top];
  const contentOf = ({ row, column }: Cell) => cells && lineAt(row)?.cells[column - cells.left];
  const numberOf = (row: number): string => {
    const inFile = sort ? lineAt(row)?.row : row;
    return inFile === undefined ? '' : count(inFile + 1);
  };

  const reveal = useEffectEvent(({ row, column }: Cell) => {
    const element = scroller.current;
    if (!element || height === 0) return;
    element.scrollTo({
      top:
        row === HEADER_ROW ? undefined : scrollTopFor(row, sheet.rows, element.scrollTop, height, rowHeight),
      left: Math.min(Math.max(element.scrollLeft, edges[column + 1] - width), edges[column]),
    });
  });
  // The grid shrinks when a panel opens beside or below it, which must not cover the cell that it is about.
  useEffect(() => reveal(cursor), [cursor, width, height]);
  useEffect(() => void scroller.current?.scrollTo({ top: 0 }), [sort]);

  function choose(cell: Cell): void {
    onMove(cell);
    const [content, element] = [contentOf(cell), document.getElementById(cellId(cell))];
    const isCut = element && element.scrollWidth > element.clientWidth;
    const cutText = isCut ? content?.text : undefined;
    onChoose({ ...cell, row: lineAt(cell.row)?.row ?? cell.row }, content?.state, cutText);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const page = Math.floor(height / rowHeight);
    const next = moveByKey(cursor, event, { rows: sheet.rows, columns: sheet.columns.length, page });
    if (next) onMove(next);
    else if (event.key === 'Enter' || event.key === ' ') choose(cursor);
    else if (event.key.toLowerCase() === 's' && !event.ctrlKey && !event.metaKey) onSort(cursor.column);
    else return;
    event.preventDefault();
  }

  const cellId = ({ row, column }: Cell): string => `${id}-${row}-${column}`;
  const shared = (cell: Cell) => ({
    id: cellId(cell),
    'aria-colindex': cell.column + 2,
    'data-cursor': (cell.row === cursor.row && cell.column === cursor.column) || undefined,
    style: { left: gutter + edges[cell.column], width: edges[cell.column + 1] - edges[cell.column] },
    onClick: () => choose(cell),
  });
  const cursorDrawn =
    indices(columns).includes(cursor.column) && [HEADER_ROW, ...indices(rows)].includes(cursor.row);

  return (
    <div
      ref={scroller}
      className="grid"
      role="grid"
      tabIndex={0}
      aria-label={label}
      aria-description="Arrow keys move, Enter chooses, and S sorts by the column."
      aria-readonly
      aria-busy={isSorting}
      aria-rowcount={sheet.rows + 1}
      aria-colcount={sheet.columns.length + 1}
      aria-activedescendant={cursorDrawn ? cellId(cursor) : undefined}
      onKeyDown={onKeyDown}
    >
      <div
        style={{
          width: gutter + edges[edges.length - 1],
          height: headerHeight + scrollHeight(sheet.rows, rowHeight),
        }}
      >
        <div className="grid-view" style={{ height: Math.max(view.height, headerHeight) }}>
          <div className="grid-row grid-header" role="row" aria-rowindex={1} style={{ height: headerHeight }}>
            <div className="grid-gutter" role="columnheader" aria-colindex={1} style={{ width: gutter }}>
              <span className="visually-hidden">Row</span>
            </div>
            {indices(columns).map((column) => (
              <HeaderCell
                key={column}
                column={sheet.columns[column]}
                rows={sheet.rows}
                editable={editable}
                order={sort?.column === column ? (sort.descending ? 'descending' : 'ascending') : undefined}
                onSort={() => onSort(column)}
                {...shared({ row: HEADER_ROW, column })}
              />
            ))}
          </div>
          <div role="rowgroup" style={{ marginTop: -rows.shift }}>
            {indices(rows).map((row) => (
              <div
                key={row}
                className="grid-row"
                role="row"
                aria-rowindex={row + 2}
                style={{ height: rowHeight }}
              >
                <div className="grid-gutter" role="rowheader" aria-colindex={1} style={{ width: gutter }}>
                  {numberOf(row)}
                </div>
                {indices(columns).map((column) => (
                  <BodyCell
                    key={column}
                    content={contentOf({ row, column })}
                    numeric={sheet.columns[column].type === 'number'}
                    {...shared({ row, column })}
                  />
                ))}
              </div>
            ))}
          </div>
        </div>
      </div>
    </div>
  );
}
