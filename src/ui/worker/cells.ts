// Calls that serve the grid.
import type { Cell } from '../grid/keys';
import type { Session } from './session';

export interface CellContent {
  text: string;
  state?: 'gap' | 'filled';
}

export interface CellWindow {
  top: number;
  left: number;
  rows: CellContent[][];
}

interface Bounds {
  id: string;
  top: number;
  bottom: number;
  left: number;
  right: number;
}

/** More than fits in a column or its tooltip. */
const SHOWN_LETTERS = 400;

const shorten = (text: string): string =>
  text.length > SHOWN_LETTERS ? `${text.slice(0, SHOWN_LETTERS)}…` : text;

function stateReader(session: Session, id: string): (cell: Cell) => CellContent['state'] {
  const { columns } = session.tableWith(id);
  const before = id === session.fill?.id ? session.table.columns : undefined;
  return ({ row, column }) => {
    if (columns[column].isGap(row)) return 'gap';
    return before?.[column].isGap(row) ? 'filled' : undefined;
  };
}

export const cellCalls = {
  cells(session: Session, { id, top, bottom, left, right }: Bounds): CellWindow {
    const table = session.tableWith(id);
    const stateOf = stateReader(session, id);
    const columns = table.columns.slice(left, right);
    const rows = Array.from({ length: Math.min(bottom, table.rows) - top }, (_, down) =>
      columns.map((column, across) => ({
        text: shorten(column.text(top + down)),
        state: stateOf({ row: top + down, column: left + across }),
      })),
    );
    return { top, left, rows };
  },

  /** The next cell in this state, in reading order, going round at the end. */
  findCell(
    session: Session,
    { id, after, state }: { id: string; after: Cell; state: 'gap' | 'filled' },
  ): Cell {
    const { rows, columns } = session.tableWith(id);
    const stateOf = stateReader(session, id);
    const cells = rows * columns.length;
    const start = after.row < 0 ? -1 : after.row * columns.length + after.column;
    for (let step = 1; step <= cells; step++) {
      const place = (start + step) % cells;
      const cell = { row: Math.floor(place / columns.length), column: place % columns.length };
      if (stateOf(cell) === state) return cell;
    }
    return after;
  },
};
