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
import { useAnswer } from '../../store/useAnswer';
import type { TableSummary } from '../../../worker/summaries';
import { Conditions } from './Conditions';
import { JobCard } from './JobCard';
import { Removable } from './Removable';

const MOST_NAMED = 4;

function whatIsReplaced(labels: string[]): string {
  if (labels.length === 0) return '';
  const more = labels.length > MOST_NAMED ? labels.length - (MOST_NAMED - 1) : 0;
  const named = more ? [...labels.slice(0, -more), count(more, 'more column')] : labels;
  const list = new Intl.ListFormat('en-GB').format(named);
  return ` ${list} ${labels.length === 1 ? 'is' : 'are'} replaced or left empty.`;
}

function outlookOf(table: TableSummary, choices: Choices, replaced: number[]): string {
  const { rows = table.rows, where } = choices;
  if (!table.columns.some(isModelled)) return 'A twin needs a column of numbers, dates or categories.';
  const conditions = where.length > 0 ? ` where ${where.join(' and ')}` : ' like yours';
  const hasText = table.columns.some(({ type }, at) => type === 'text' && !replaced.includes(at));
  const text = hasText && chosenMethod(table, choices, 'twin').text ? ', with free text written anew' : '';
  const labels = replaced.map((at) => table.columns[at].label);
  return `${count(rows, 'new row')}${conditions}${text}.${whatIsReplaced(labels)}`;
}

export function TwinCard({ table }: { table: TableSummary }): ReactNode {
  const choices = useApp((state) => state.choices);
  const request = twinRequest(table, choices);
  // The other options change no column's fate, and should not set off the search.
  const { method, entity, time, minCategoryRows, keep, leaveOut, where, rules } = request.options;
  const options = { method, entity, time, minCategoryRows, keep, leaveOut, where, rules };
  const { value: replaced = [] } = useAnswer('findReplacedColumns', { id: table.id, options });
  return (
    <JobCard
      table={table}
      request={request}
      action="Make synthetic data"
      outlook={outlookOf(table, choices, replaced)}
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
