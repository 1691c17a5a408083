// The real tables and their twins, with each row's parents and its privacy unit.
import type { Frame } from '../../core/frame';
import {
  findCalendar,
  resolveLink,
  type Link,
  type LinkedTwin,
  type NamedTable,
  type TwinTable,
} from '../../linked';
import { pathsUp } from '../../linked/schema/graph';
import { LEAST_UNITS } from '../../linked/schema/units';
import { findEntity, summarizeEntity } from '../../preprocess/entities';
import { findColumn, newColumn, selectRows, withColumns, type Table } from '../../table';
import { alignTables, nameOf, type AlignedColumn } from '../synthesis/align';
import { sortColumns } from '../synthesis/columns';
import { describeHoldout, type Subject } from '../synthesis/examine';
import type { FewParents } from '../synthesis/few-parents';
import { subjectOf } from '../synthesis/origin';

export const SIDES = ['real', 'twin'] as const;
export type Side = (typeof SIDES)[number];
export type Both<Value> = Record<Side, Value>;

export const onBoth = <Value>(make: (side: Side) => Value): Both<Value> => ({
  real: make('real'),
  twin: make('twin'),
});

export interface Member {
  name: string;
  own: TwinTable;
  /** The link to the parent that its rows belong to, and the table whose rows are its people. */
  belongsTo?: Link;
  unit: string;
  /** Without the keys. The real frame has every row of the source. */
  columns: AlignedColumn[];
  frames: Both<Frame>;
  /** All but the real orphans. */
  rows: Both<Int32Array>;
  /** For each row, its row of `unit`. Negative if it has none. */
  unitOf: Both<Int32Array>;
  /** Absent for a public table. */
  subject?: Subject;
}

export interface Family {
  /** Parents first. */
  members: Member[];
  /** Those of private children. */
  links: Link[];
  member(name: string): Member;
  /** For each row of the first link's child, the row that the links lead to. Negative if there is none. */
  follow(path: readonly Link[], side: Side): Int32Array;
}

export type Judged = Pick<LinkedTwin, 'schema' | 'tables'>;

const everyRow = ({ rows }: Table): Int32Array => new Int32Array(rows).map((_, row) => row);

/** In place of the foreign key, a column that says whose each row is, however far up that person stands. */
function withOwners(table: Table, link: Link, name: string, unitOf: Int32Array): Table {
  const owners = newColumn(
    name,
    Array.from(unitOf, (unit) => (unit < 0 ? '' : `#${unit}`)),
  );
  return withColumns(table, table.columns.with(findColumn(table, link.child.column), owners));
}

function subjectFor(
  { own, belongsTo, unit, unitOf }: Pick<Member, 'own' | 'belongsTo' | 'unit' | 'unitOf'>,
  keys: Record<'own' | 'foreign', number[]>,
): Subject | undefined {
  let { source, table, summary } = own;
  if (!summary) return undefined;
  const isBelow = belongsTo !== undefined && unit !== own.name;
  const isChild = belongsTo?.parent.table === unit;
  if (isBelow) {
    const name = isChild ? belongsTo.child.column : `row of ${unit}`;
    source = withOwners(source, belongsTo, name, unitOf.real);
    table = withOwners(table, belongsTo, name, unitOf.twin);
    const entity = findEntity(source, [name], summary.entity?.time);
    summary = { ...summary, entity: entity && summarizeEntity(entity) };
  }
  const holdout = own.heldBackRows.length > 0 ? selectRows(source, own.heldBackRows) : undefined;
  const subject = subjectOf({ source, table, summary }, { real: selectRows(source, own.seenRows), holdout });
  // A parent's key is checked in the parent, and a public one is no secret.
  const identifying = [...new Set([...subject.roles.identifying, ...keys.own])].filter(
    (column) => !keys.foreign.includes(column),
  );
  const calendar = isBelow || summary.entity ? undefined : findCalendar(source, keys.foreign);
  return {
    ...subject,
    roles: { ...subject.roles, identifying, calendar: calendar ?? subject.roles.calendar },
    account: [describeHoldout(subject.tables)],
    rareColumns: subject.rareColumns?.filter(
      (name) => !keys.foreign.some((column) => nameOf(source, column) === name),
    ),
    hasPeople: isBelow ? isChild : subject.hasPeople,
  };
}

export function gatherFamily({ schema, tables }: Judged): Family {
  const named: Both<NamedTable[]> = {
    real: tables.map(({ name, source }) => ({ name, table: source })),
    twin: tables,
  };
  const parents = new Map(
    schema.links.map((link) => [link, onBoth((side) => resolveLink(named[side], link))]),
  );
  const members: Member[] = [];
  const among = <Named extends { name: string }>(list: readonly Named[], wanted: string): Named =>
    list[list.findIndex(({ name }) => name === wanted)];
  const member = (name: string): Member => among(members, name);
  const follow = (path: readonly Link[], side: Side): Int32Array =>
    path
      .flatMap((link) => parents.get(link)?.[side] ?? [])
      .reduce((rows, next) => rows.map((row) => (row < 0 ? row : next[row])));

  for (const { name, unit = name, belongsTo: text } of schema.tables) {
    const own = among(tables, name);
    const sides = { real: own.source, twin: own.table };
    const belongsTo = schema.links.find((link) => link.text === text);
    const unitOf = onBoth((side) => {
      if (!belongsTo || unit === name) return everyRow(sides[side]);
      const above = member(belongsTo.parent.table).unitOf[side];
      return follow([belongsTo], side).map((row) => (row < 0 ? row : above[row]));
    });
    const keysAs = (end: 'parent' | 'child'): number[] =>
      schema.links.flatMap((link) =>
        link[end].table === name ? findColumn(own.source, link[end].column) : [],
      );
    const keys = { own: keysAs('parent'), foreign: keysAs('child') };
    const subject = subjectFor({ own, belongsTo, unit, unitOf }, keys);
    const { compared } = subject?.roles ?? sortColumns(sides);
    const { columns, samples } = alignTables(
      sides,
      compared.filter((column) => !keys.own.includes(column) && !keys.foreign.includes(column)),
    );
    const kept = own.isPublic
      ? everyRow(own.source)
      : Int32Array.from([...own.seenRows, ...own.heldBackRows]);
    const rows = { real: kept, twin: everyRow(own.table) };
    members.push({ name, own, belongsTo, unit, columns, frames: samples, rows, unitOf, subject });
  }
  const links = schema.links.filter(({ child }) => !member(child.table).own.isPublic);
  return { members, links, member, follow };
}

/** The nearest private ancestor that has too few rows to be a privacy unit, and which of them these real `rows` have. */
export function fewParentsOf(
  family: Family,
  member: Member,
  rows: ArrayLike<number>,
): FewParents | undefined {
  for (const [table, path] of pathsUp(family.links, member.name)) {
    const { own, unit } = family.member(table);
    if (own.isPublic || unit === member.unit || own.source.rows >= LEAST_UNITS) continue;
    const above = family.follow(path, 'real');
    return { table, count: own.source.rows, ofRow: Int32Array.from(rows, (row) => above[row]) };
  }
  return undefined;
}

/** A table's rows by their privacy unit. */
export function rowsByUnit({ rows, unitOf }: Member, side: Side): number[][] {
  const units = new Map<number, number[]>();
  for (const row of rows[side]) {
    const unit = unitOf[side][row];
    if (unit >= 0 && !units.get(unit)?.push(row)) units.set(unit, [row]);
  }
  return [...units.values()];
}
