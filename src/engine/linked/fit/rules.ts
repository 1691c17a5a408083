// What holds across tables and is to be kept, unless the user skips it: copies, orders of dates, and totals.
import { CROWD } from '../../preprocess/entities/holders';
import { countFrom } from '../../synthesize/sample/rows';
import { matchColumns } from '../../table/derive';
import { columnOf, type Source } from '../join/database';
import { findDateOrder, isDated, spellOrder } from '../join/orders';
import { Side } from '../pairing/sides';
import { findCopies } from './derived';
import type { Plan } from './plan';
import { findTotals } from './totals';
import type { Derived, Fitting, PrivateTable, Total } from './types';

/** With or without spaces, and with or without these tables' names. */
export function plainly(rule: string, names: readonly string[]): string {
  const squeezed = (text: string): string => text.replace(/\s/g, '').toLowerCase();
  return names.reduce((text, name) => text.replaceAll(squeezed(`${name}.`), ''), squeezed(rule));
}

function isSkipped({ tables }: Plan, among: readonly number[], rule: string): boolean {
  const names = among.map((at) => tables[at].name);
  return among.some((at) =>
    tables[at].options.skipRules?.some((own) => plainly(own, names) === plainly(rule, names)),
  );
}

export const leftOutOf = ({ tables, database }: Plan, at: number): Set<number> =>
  new Set(
    tables[at].options.leaveOut?.flatMap((wanted) => matchColumns(database.tables[at].columns, wanted)),
  );

/** Among the columns that are no `keys`. One that a given rule names must be drawn, for the rule to bind it. */
export function chooseCopies(
  { plan, training, options }: Fitting,
  at: number,
  keys: readonly Derived[],
): Derived[] {
  const { main, options: own } = plan.tables[at];
  const hasImplicit = main !== undefined && plan.tables[plan.relations[main].parent].isImplicit;
  if (options.findRules === false && !hasImplicit) return [];
  const { columns } = training.database.tables[at];
  const taken = new Set([...leftOutOf(plan, at), ...keys.map(({ column }) => column)]);
  const candidates = [...columns.keys()].filter(
    (column) => !taken.has(column) && !own.rules?.some((rule) => rule.includes(columns[column].key)),
  );
  return findCopies(training.database, at, candidates).filter(
    ({ style, source }) => !isSkipped(plan, [at], `${style.key}=${source.label}`),
  );
}

/** `rules` are the orders that the table's generator can learn and keep. The others are only mended afterwards. */
export function chooseOrders(
  { plan, training, ancestors: { database }, options }: Fitting,
  at: number,
  drawn: readonly number[],
  sources: readonly Source[],
): { orders: PrivateTable['orders']; rules: string[] } {
  const { columns, rows } = database.tables[at];
  const side = new Side(database, at, countFrom(0, rows));
  const leftOut = leftOutOf(plan, at);
  const dates = drawn.filter((column) => isDated(columns[column]) && !leftOut.has(column));
  const chosen: ReturnType<typeof chooseOrders> = { orders: [], rules: [] };
  for (const source of options.findRules === false ? [] : sources) {
    if (!isDated(columnOf(database, source, at))) continue;
    const other = side.values(source);
    for (const column of dates) {
      const { values, key } = columns[column];
      const order = findDateOrder(values, other);
      const rule = order && spellOrder(order, key, source.label);
      if (!order || !rule || isSkipped(plan, [at], rule)) continue;
      chosen.orders.push({ column, source, ...order });
      const people = new Set(training.people[at].filter((_, row) => !Number.isNaN(values[row] + other[row])));
      if (people.size >= CROWD && !order.byDay) chosen.rules.push(rule);
    }
  }
  return chosen;
}

export function chooseTotals({ plan, training, ancestors, options }: Fitting): Total[] {
  const isDrawn = (table: number, column: number): boolean =>
    !plan.tables[table].isPublic && ancestors.isDrawn(table, column);
  return (options.findRules === false ? [] : plan.relations).flatMap(({ child, parent }, relation) =>
    findTotals(training.database, relation, isDrawn).filter(
      ({ text }) => !isSkipped(plan, [child, parent], text),
    ),
  );
}

/** Totals, and copies of what no generator sees, such as names, are no rules of the table's own generator. */
export function ownSkips({ plan }: Fitting, at: number, sources: readonly Source[]): string[] {
  const others = plan.database.names.filter((_, table) => table !== at);
  return (plan.tables[at].options.skipRules ?? []).filter(
    (rule) =>
      !/=\s*(sum|count)\(/.test(rule) &&
      (!others.some((name) => rule.includes(`${name}.`)) ||
        sources.some(({ label }) => rule.includes(label))),
  );
}
