// Filled dates keep the orders that the known ones have across tables: no loan before its account was opened.
import { count, quoted } from '../core/words';
import type { Fill, ImputeOptions } from '../impute/types';
import { checkRule } from '../job/rulebook';
import { countFrom } from '../synthesize/sample/rows';
import { withColumns, type Table } from '../table';
import { plainly } from './fit/rules';
import { columnOf, follow, valuesAt, type Database, type Source } from './join/database';
import { breaks, findDateOrder, isDated, keepDateOrder, spellOrder, type DateOrder } from './join/orders';

/** For each row, a date that its cell in `column` may not pass. NaN where there is none. */
interface Limit extends DateOrder {
  column: number;
  dates: Float64Array;
  rule: string;
}

const datedColumns = ({ columns }: Table): number[] =>
  [...columns.keys()].filter((at) => isDated(columns[at]));

function limitsFromAncestors(database: Database, at: number, sources: readonly Source[]): Limit[] {
  const table = database.tables[at];
  return sources.flatMap((source) => {
    const other = columnOf(database, source, at);
    if (!isDated(other)) return [];
    const dates = valuesAt(other.values, follow(database, source.path, countFrom(0, table.rows)));
    return datedColumns(table).flatMap((column) => {
      const { values, key } = table.columns[column];
      const order = findDateOrder(values, dates);
      return order ? { ...order, column, dates, rule: spellOrder(order, key, source.label) } : [];
    });
  });
}

/** An account was opened by the day of its first loan. */
function limitsFromChildren({ relations, tables, parentOf, names }: Database, at: number): Limit[] {
  return relations.flatMap(({ child, parent }, relation) =>
    (parent === at ? datedColumns(tables[child]) : []).flatMap((theirs) =>
      datedColumns(tables[at]).flatMap((column): Limit[] => {
        const [own, below] = [tables[at].columns[column], tables[child].columns[theirs]];
        const order = findDateOrder(below.values, valuesAt(own.values, parentOf[relation]));
        if (!order) return [];
        const dates = new Float64Array(own.rows).fill(NaN);
        parentOf[relation].forEach((row, place) => {
          const date = below.values[place];
          if (row >= 0 && (Number.isNaN(dates[row]) || breaks(order, date, dates[row]))) dates[row] = date;
        });
        const rule = spellOrder(order, `${names[child]}.${below.key}`, own.key);
        return [{ side: order.side > 0 ? -1 : 1, byDay: order.byDay, column, dates, rule }];
      }),
    ),
  );
}

/** The ancestors' come last, and so have the last word. `skipped` are those of the user's rules to skip that name one. */
export function findDateLimits(
  database: Database,
  at: number,
  sources: readonly Source[],
  { findRules, skipRules = [] }: ImputeOptions,
): { kept: Limit[]; skipped: string[] } {
  const limits = [...limitsFromChildren(database, at), ...limitsFromAncestors(database, at, sources)];
  const names = (text: string, { rule }: Limit): boolean =>
    plainly(text, database.names) === plainly(rule, database.names);
  return {
    kept: limits.filter((limit) => findRules !== false && !skipRules.some((text) => names(text, limit))),
    skipped: skipRules.filter((text) => limits.some((limit) => names(text, limit))),
  };
}

/** Only guesses are moved. A date that the row's own cells decide is as good as known. */
function amongGuesses(limit: Limit, { cells }: Fill): Limit {
  const dates = new Float64Array(limit.dates.length).fill(NaN);
  const own = cells[limit.column];
  own?.rows.forEach((row, place) => own.low[place] === own.high[place] || (dates[row] = limit.dates[row]));
  return { ...limit, dates };
}

const keepLimit = (table: Table, limit: Limit): Table =>
  withColumns(
    table,
    table.columns.with(limit.column, keepDateOrder(table.columns[limit.column], limit.dates, limit)),
  );

const confine = (value: number, row: number, limit: Limit): number =>
  breaks(limit, value, limit.dates[row]) ? limit.dates[row] : value;

function confineEstimates({ cells, model }: Fill, table: Table, limit: Limit): void {
  const { values } = table.columns[limit.column];
  for (const own of [cells[limit.column], model.estimates[model.columns.indexOf(limit.column)]]) {
    own?.rows.forEach((row, place) => {
      if (Number.isNaN(limit.dates[row])) return;
      own.value[place] = values[row];
      own.low[place] = Math.min(values[row], confine(own.low[place], row, limit));
      own.high[place] = Math.max(values[row], confine(own.high[place], row, limit));
    });
  }
}

/** The same fill, with its guesses, their intervals and its draws moved just far enough. */
export function keepDateLimits(fill: Fill, all: readonly Limit[]): Fill {
  const limits = all
    .map((limit) => amongGuesses(limit, fill))
    .filter(({ dates }) => dates.some(Number.isFinite));
  if (limits.length === 0) return fill;
  const warnings = [...fill.summary.warnings];
  let { table } = fill;
  for (const limit of limits) {
    const { values } = table.columns[limit.column];
    const moved = values.filter((value, row) => breaks(limit, value, limit.dates[row])).length;
    if (moved > 0) warnings.push(`To keep ${quoted(limit.rule)}, the fill moved ${count(moved, 'date')}.`);
    table = keepLimit(table, limit);
    confineEstimates(fill, table, limit);
  }
  const rules = fill.summary.rules.map((rule) => {
    if (rule.columns.every((at) => table.columns[at] === fill.table.columns[at])) return rule;
    const more = checkRule(table, rule.text).exceptions - checkRule(fill.table, rule.text).exceptions;
    if (more > 0)
      warnings.push(`In ${count(more, 'row')}, a date that was moved breaks ${quoted(rule.text)}.`);
    return { ...rule, violations: rule.violations + more };
  });
  return {
    ...fill,
    table,
    summary: { ...fill.summary, warnings, rules },
    draw: async (copy, control) => limits.reduce(keepLimit, await fill.draw(copy, control)),
    async explain(row, column, control) {
      const own = limits.filter((limit) => limit.column === column);
      const { values, ...rest } = await fill.explain(row, column, control);
      return {
        ...rest,
        values: values.map((value) => own.reduce((kept, limit) => confine(kept, row, limit), value)),
      };
    },
  };
}
