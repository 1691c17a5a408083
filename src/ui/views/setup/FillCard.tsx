import type { ReactNode } from 'react';
import { AnalysisField } from '../../analysis/AnalysisField';
import { EntityField } from '../../entity/EntityField';
import { count } from '../../format';
import { NumberField } from '../../parts/NumberField';
import { Switch } from '../../parts/Switch';
import { Tick } from '../../parts/Tick';
import { useGapsThatApply } from '../../rules/useGapsThatApply';
import { choose, columnsToFill, fillableColumns, fillRequest, gapCount, toggled } from '../../store/choices';
import { useApp } from '../../store/store';
import type { ColumnSummary, TableSummary } from '../../../worker/summaries';
import { JobCard } from './JobCard';

/** What R's mice draws unless told otherwise. */
const USUAL_DRAWS = 5;
const MAX_DRAWS = 100;

function outlookOf(table: TableSummary, chosen: ColumnSummary[], gaps: number[], draws: number): string {
  if (gapCount(table.columns) === 0) return 'This table has no gaps.';
  if (fillableColumns(table).length === 0)
    return 'The only gaps are in ids, text or empty columns, which are never guessed.';
  if (chosen.length === 0) return 'Choose a column to fill under Options.';
  const times = draws > 0 ? `, with ${count(draws, 'draw')}` : '';
  const total = gaps.reduce((sum, own) => sum + own, 0);
  const left = gapCount(chosen) - total;
  const empty = left > 0 ? ` ${count(left, 'empty cell')} ${left === 1 ? 'does' : 'do'} not apply.` : '';
  if (total === 0) return `No gap to fill.${empty}`;
  return `${count(total, 'gap')} in ${count(gaps.filter(Boolean).length, 'column')}${times}.${empty}`;
}

export function FillCard({ table }: { table: TableSummary }): ReactNode {
  const choices = useApp((state) => state.choices);
  const { skippedColumns, draws } = choices;
  const fillable = fillableColumns(table);
  const chosen = columnsToFill(table, choices);
  const gapsIn = useGapsThatApply(table);
  const all = chosen.length === fillable.length;

  return (
    <JobCard
      table={table}
      request={fillRequest(table, choices)}
      action="Fill gaps"
      outlook={outlookOf(table, chosen, chosen.map(gapsIn), draws)}
      possible={chosen.length > 0}
    >
      {fillable.length > 0 && (
        <fieldset className="field">
          <legend>Columns to fill</legend>
          {fillable.length > 2 && (
            <Tick
              checked={all}
              onChange={() => choose({ skippedColumns: all ? fillable.map(({ key }) => key) : [] })}
            >
              All columns
            </Tick>
          )}
          <div className="tick-list">
            {fillable.map((column) => (
              <Tick
                key={column.key}
                checked={!skippedColumns.includes(column.key)}
                note={count(gapsIn(column), 'gap')}
                onChange={(fill) => choose({ skippedColumns: toggled(skippedColumns, column.key, !fill) })}
              >
                {column.label}
              </Tick>
            ))}
          </div>
        </fieldset>
      )}
      <EntityField table={table} job="fill" />
      <Switch checked={draws > 0} onChange={(on) => choose({ draws: on ? USUAL_DRAWS : 0 })}>
        Multiple imputation
        <span className="field-help">
          Best guesses vary less than real values. Random draws keep the spread.
        </span>
      </Switch>
      {draws > 0 && (
        <NumberField
          label="Number of draws"
          help="The completed copies download as one stack. An analysis is steadier with 20 or more."
          value={draws}
          min={1}
          max={MAX_DRAWS}
          onChange={(draws) => choose({ draws })}
        />
      )}
      {draws > 1 && <AnalysisField table={table} />}
    </JobCard>
  );
}
