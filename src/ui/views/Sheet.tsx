import { useRef, useState, type ReactNode } from 'react';
import { Grid } from '../grid/Grid';
import { HEADER_ROW, type Cell } from '../grid/keys';
import { Icon } from '../parts/Icon';
import { gapCount } from '../store/choices';
import { call } from '../store/connection';
import { reportError } from '../store/messages';
import type { SheetSummary } from '../worker/summaries';

export interface Panel {
  title: string;
  body: ReactNode;
}

interface Props {
  sheet: SheetSummary;
  label: string;
  hint?: string;
  editable?: boolean;
  /** Whether a click on this cell opens a panel. */
  opens?(cell: Cell, filled: boolean): boolean;
  panelFor?(cell: Cell): Panel;
}

/** The grid with its legend, and a panel beside it about the chosen cell or column. */
export function Sheet({ sheet, label, hint, editable, opens, panelFor }: Props): ReactNode {
  const body = useRef<HTMLDivElement>(null);
  const [cursor, setCursor] = useState<Cell>({ row: HEADER_ROW, column: 0 });
  const [chosen, setChosen] = useState<Cell>();
  const panel = chosen && panelFor?.(chosen);
  const hasGaps = gapCount(sheet.columns) > 0;
  const hasFilled = sheet.columns.some(({ filled }) => filled > 0);

  const focusGrid = (): void => body.current?.querySelector<HTMLElement>('[role=grid]')?.focus();

  function closePanel(): void {
    setChosen(undefined);
    focusGrid();
  }

  async function jumpTo(state: 'gap' | 'filled'): Promise<void> {
    try {
      const cell = await call('findCell', { id: sheet.id, after: cursor, state });
      setCursor(cell);
      setChosen(opens?.(cell, state === 'filled') ? cell : undefined);
    } catch (error) {
      reportError('That cell could not be found.', error);
    }
  }

  const jumpButton = (state: 'gap' | 'filled', text: string): ReactNode => (
    <button type="button" className="button quiet small" onClick={() => void jumpTo(state)}>
      <span className="swatch" data-state={state} />
      {text}
    </button>
  );

  return (
    <div className="sheet" onKeyDown={({ key }) => key === 'Escape' && panel && closePanel()}>
      <div ref={body} className="sheet-body">
        <Grid
          sheet={sheet}
          label={label}
          editable={editable}
          cursor={cursor}
          onMove={setCursor}
          onChoose={(cell, filled) => setChosen(opens?.(cell, filled) ? cell : undefined)}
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
              {panel.body}
            </div>
          </section>
        )}
      </div>
      <div className="visually-hidden" role="status">
        {panel && `${panel.title}: opened after the grid`}
      </div>
      {(hint || hasGaps || hasFilled) && (
        <div className="sheet-foot">
          {hasFilled && jumpButton('filled', 'Next filled cell')}
          {hasGaps && jumpButton('gap', 'Next gap')}
          <span className="muted small">{hint}</span>
        </div>
      )}
    </div>
  );
}
