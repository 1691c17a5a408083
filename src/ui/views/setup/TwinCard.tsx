import type { ReactNode } from 'react';
import { EntityField } from '../../entity/EntityField';
import { Withheld } from '../../entity/Withheld';
import { count } from '../../format';
import { NumberField } from '../../parts/NumberField';
import { Switch } from '../../parts/Switch';
import { Tick } from '../../parts/Tick';
import {
  choose,
  chosenMethod,
  gapCount,
  isModelled,
  labelOf,
  MAX_TWIN_ROWS,
  toggled,
  twinRequest,
} from '../../store/choices';
import type { Choices } from '../../store/choice-fields';
import { useApp } from '../../store/store';
import type { TableSummary } from '../../../worker/summaries';
import { Conditions } from './Conditions';
import { JobCard } from './JobCard';
import { Removable } from './Removable';

function outlookOf(table: TableSummary, choices: Choices): string {
  const { rows = table.rows, where } = choices;
  if (!table.columns.some(isModelled)) return 'A twin needs a column of numbers, dates or categories.';
  const conditions = where.length > 0 ? ` where ${where.join(' and ')}` : ' like yours';
  const hasText = table.columns.some(({ type }) => type === 'text');
  if (hasText && chosenMethod(table, choices, 'twin').text)
    return `${count(rows, 'new row')}${conditions}, with free text written anew.`;
  const withheld = table.columns.filter(({ type }) => type === 'id' || type === 'text');
  const subject =
    withheld.length === 1 ? `${withheld[0].label} is` : `${withheld.length} columns of ids or text are`;
  return `${count(rows, 'new row')}${conditions}${withheld.length > 0 ? `; ${subject} not copied` : ''}.`;
}

export function TwinCard({ table }: { table: TableSummary }): ReactNode {
  const choices = useApp((state) => state.choices);
  return (
    <JobCard
      table={table}
      request={twinRequest(table, choices)}
      action="Make synthetic data"
      outlook={outlookOf(table, choices)}
      possible={table.columns.some(isModelled)}
    >
      <NumberField
        label="Rows"
        value={choices.rows ?? table.rows}
        min={1}
        max={MAX_TWIN_ROWS}
        onChange={(rows) => choose({ rows })}
      />
      <Conditions table={table} />
      {gapCount(table.columns) > 0 && (
        <Switch checked={choices.gaps} onChange={(gaps) => choose({ gaps })}>
          Gaps like those in your table
        </Switch>
      )}
      <EntityField table={table} job="twin" />
      <NumberField
        label="Fewest people for a label"
        help="A rare label can point to a person. Rarer ones are left out; 1 keeps them all."
        value={choices.minCategoryRows}
        min={1}
        max={Math.max(table.rows, choices.minCategoryRows)}
        onChange={(minCategoryRows) => choose({ minCategoryRows })}
      />
      <Withheld table={table} />
      <LeftOut table={table} />
      <PersonalColumns
        table={table}
        keep={choices.keep}
        writesText={chosenMethod(table, choices, 'twin').text}
      />
    </JobCard>
  );
}

/** The columns that a remedy has emptied, so that the user can have them back. */
function LeftOut({ table }: { table: TableSummary }): ReactNode {
  const leaveOut = useApp((state) => state.choices.leaveOut);
  if (leaveOut.length === 0) return null;
  return (
    <fieldset className="field">
      <legend>Left empty in the twin</legend>
      {leaveOut.map((key) => (
        <Removable
          key={key}
          text={labelOf(table, key)}
          onRemove={() => choose({ leaveOut: toggled(leaveOut, key, false) })}
        />
      ))}
    </fieldset>
  );
}

/** The columns that the method could model, and that the last twin withheld because they look personal. */
function PersonalColumns({
  table,
  keep,
  writesText,
}: {
  table: TableSummary;
  keep: string[];
  writesText: boolean;
}): ReactNode {
  const treated = useApp((state) => state.twin?.summary.columns);
  const withheld = (index: number): boolean =>
    ['replaced', 'left out'].includes(treated?.[index].treatment ?? '');
  const columns = table.columns.filter(
    (column, index) =>
      (isModelled(column) || (writesText && column.type === 'text')) &&
      (withheld(index) || keep.includes(column.key)),
  );
  if (columns.length === 0) return null;
  return (
    <fieldset className="field">
      <legend>Use although they look personal</legend>
      <p className="field-help">Real values of a ticked column can appear in the twin.</p>
      {columns.map(({ key, label }) => (
        <Tick
          key={key}
          checked={keep.includes(key)}
          onChange={(on) => choose({ keep: toggled(keep, key, on) })}
        >
          {label}
        </Tick>
      ))}
    </fieldset>
  );
}
