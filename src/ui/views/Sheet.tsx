import { useEffect, useRef, useState, type KeyboardEvent, type ReactNode } from 'react';
import { count } from '../format';
import { Grid } from '../grid/Grid';
import { HEADER_ROW } from '../grid/keys';
import type { Cell } from '../../worker/requests';
import { Icon } from '../parts/Icon';
import { gapCount } from '../store/choices';
import { call } from '../store/connection';
import { reportError } from '../store/messages';
import type { CellState, Located } from '../../worker/cells';
import type { Sort } from '../../worker/order';
import type { SheetSummary } from '../../worker/summaries';

export interface Panel {
  title: string;
  body: ReactNode;
  /** Stays in sight while the body scrolls. */
  foot?: ReactNode;
}

/** Takes back a change, or makes it again, and says which cell it was in. Absent while there is none. */
export interface History {
  undo?(): Promise<Cell | undefined>;
  redo?(): Promise<Cell | undefined>;
}

interface Props {
  sheet: SheetSummary;
  label: string;
  hint?: string;
  /** Whether a heading opens a panel. Otherwise it sorts. */
  editable?: boolean;
  history?: History;
  /** Whether to open at the first filled cell, which may lie far down. */
  startsAtFilled?: boolean;
  /** The panel of a filled cell, or of an editable heading. */
  panelFor?(cell: Cell): Panel;
}

interface Chosen extends Cell {
  /** Its place among the least certain. */
  rank?: number;
  /** Set for a cell that has no panel of its own, and whose text does not fit its column. */
  text?: string;
}

const wholeText = ({ columns }: SheetSummary, { row, column, text }: Chosen): Panel => ({
  title: `${columns[column].label}, row ${count(row + 1)}`,
  body: <p className="whole-text">{text}</p>,
});

/** Up, then down, then as in the file. */
function nextSort(sort: Sort | undefined, column: number): Sort | undefined {
  if (sort?.column !== column) return { column, descending: false };
  return sort.descending ? undefined : { column, descending: true };
}

/** The grid with its ways to a cell, and a panel beside it about the chosen cell or column. */
export function Sheet({ sheet, label, hint, editable, history, startsAtFilled, panelFor }: Props): ReactNode {
  const body = useRef<HTMLDivElement>(null);
  const [cursor, setCursor] = useState<Cell>({ row: HEADER_ROW, column: 0 });
  const [chosen, setChosen] = useState<Chosen>();
  const [sort, setSort] = useState<Sort>();
  const nextRank = useRef(0);
  const panel = chosen && (chosen.text === undefined ? panelFor?.(chosen) : wholeText(sheet, chosen));
  const hasGaps = gapCount(sheet.columns) > 0;
  const hasFilled = sheet.columns.some(({ filled }) => filled > 0);
  const view = { id: sheet.id, sort };

  // On a phone the panel opens below the grid, where it would not be seen.
  useEffect(() => {
    if (chosen) body.current?.parentElement?.scrollIntoView({ block: 'nearest' });
  }, [chosen]);

  useEffect(() => {
    if (!startsAtFilled) return;
    const after = { row: HEADER_ROW, column: 0 };
    call('findCell', { id: sheet.id, after, state: 'filled' }).then(
      (found) => found && setCursor(found.place),
      (error) => reportError('That cell could not be found.', error),
    );
  }, [sheet.id, startsAtFilled]);

  const focusGrid = (): void => body.current?.querySelector<HTMLElement>('[role=grid]')?.focus();

  function closePanel(): void {
    setChosen(undefined);
    focusGrid();
  }

  function sortBy(next: Sort | undefined): void {
    setSort(next);
    setCursor({ row: HEADER_ROW, column: next?.column ?? cursor.column });
    setChosen(undefined);
  }

  function choose(cell: Cell, state?: CellState, { rank, text }: Partial<Chosen> = {}): void {
    if (cell.row === HEADER_ROW && !editable) return sortBy(nextSort(sort, cell.column));
    const opens = cell.row === HEADER_ROW || state === 'filled' || state === 'corrected';
    setChosen(opens ? { ...cell, rank } : text ? { ...cell, text } : undefined);
  }

  async function goTo(finding: Promise<(Located & { rank?: number }) | undefined>): Promise<void> {
    try {
      const found = await finding;
      if (!found) return;
      setCursor(found.place);
      choose(found.cell, found.state, { rank: found.rank });
    } catch (error) {
      reportError('That cell could not be found.', error);
    }
  }

  const goToNext = (state: CellState): void => void goTo(call('findCell', { ...view, after: cursor, state }));
  const goToDoubtful = (): void => void goTo(call('findDoubtful', { ...view, rank: nextRank.current++ }));
  const retrace = (step: History['undo']): void =>
    step && void goTo(step().then((cell) => cell && call('locate', { ...view, cell })));

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'Escape' && panel) closePanel();
    const isTyping = event.target instanceof HTMLInputElement && event.target.value !== '';
    if (history && !isTyping && (event.ctrlKey || event.metaKey) && event.key.toLowerCase() === 'z') {
      event.preventDefault();
      retrace(event.shiftKey ? history.redo : history.undo);
    }
  }

  return (
    <div className="sheet" onKeyDown={onKeyDown}>
      <div ref={body} className="sheet-body">
        <Grid
          sheet={sheet}
          label={label}
          editable={editable}
          sort={sort}
          cursor={cursor}
          onMove={setCursor}
          onChoose={(cell, state, text) => choose(cell, state, { text })}
          onSort={(column) => sortBy(nextSort(sort, column))}
        />
        {panel && (
          <section className="panel" aria-label={panel.title}>
            <div className="stack">
              <div className="titled">
                <h2>{panel.title}</h2>
                <button type="button" className="button quiet small" aria-label="Close" onClick={closePanel}>
                  <Icon name="close" />
                </button>
              </div>
              {chosen.rank !== undefined && (
                <p>
                  <span className="badge warn">No. {count(chosen.rank + 1)} among the least certain</span>
                </p>
              )}
              {panel.body}
            </div>
            {panel.foot}
          </section>
        )}
      </div>
      <div className="visually-hidden" role="status">
        {panel && `${panel.title}: opened after the grid`}
      </div>
      <div className="sheet-foot">
        {hasFilled && (
          <>
            <FootButton onClick={() => goToNext('filled')}>
              <span className="swatch" data-state="filled" /> Next filled cell
            </FootButton>
            <FootButton onClick={goToDoubtful}>
              <Icon name="question" /> Next least certain
            </FootButton>
          </>
        )}
        {hasGaps && (
          <FootButton onClick={() => goToNext('gap')}>
            <span className="swatch" data-state="gap" /> Next gap
          </FootButton>
        )}
        {(history?.undo || history?.redo) && (
          <>
            <FootButton onClick={history.undo && (() => retrace(history.undo))}>
              <Icon name="undo" /> Undo
            </FootButton>
            <FootButton onClick={history.redo && (() => retrace(history.redo))}>
              <Icon name="redo" /> Redo
            </FootButton>
          </>
        )}
        <span className="muted small" role="status">
          {sort
            ? `Sorted by ${sheet.columns[sort.column].label}, ${sort.descending ? 'descending' : 'ascending'}, on screen only.`
            : hint}
        </span>
      </div>
    </div>
  );
}

/** Keeps the focus when it has nothing left to do, which a disabled button would not. */
function FootButton({ onClick, children }: { onClick?(): void; children: ReactNode }): ReactNode {
  return (
    <button type="button" className="button quiet small" aria-disabled={!onClick} onClick={onClick}>
      {children}
    </button>
  );
}
