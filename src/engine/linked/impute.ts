// Fills the gaps of a table with the help of its ancestors' columns.
import { InputError } from '../core/errors';
import { count, named, quoted } from '../core/words';
import { impute } from '../impute/impute';
import type { Fill, ImputeOptions } from '../impute/types';
import type { JobControl } from '../job/types';
import { findEntity } from '../preprocess/entities';
import { countFrom } from '../synthesize/sample/rows';
import { findColumn, type Table } from '../table';
import { findDateLimits, keepDateLimits } from './filled-dates';
import {
  columnOf,
  endOf,
  hasValues,
  joinColumn,
  pathsThrough,
  relationsFrom,
  sourcesAlong,
  type Database,
} from './join/database';
import { findProblemsOfKeys } from './schema/checks';
import { findTable, resolveLink, spellEnd } from './schema/links';
import { findSchema } from './schema/schema';
import type { Link, NamedTable, SchemaOptions } from './types';

/** The nearest ancestors' come first. */
const MOST_PREDICTORS = 40;

function databaseOf(tables: readonly NamedTable[], links: readonly Link[]): Database {
  const names = tables.map(({ name }) => name);
  return {
    names,
    tables: tables.map(({ table }) => table),
    relations: links.map(({ child, parent }) => ({
      child: names.indexOf(child.table),
      parent: names.indexOf(parent.table),
    })),
    parentOf: links.map((link) => resolveLink(tables, link)),
  };
}

/** A parent's children are filled together, unless they are several people's, as a clinic's visits are. */
function entityUnder(table: Table, { oneToOne, child }: Link): string | undefined {
  if (oneToOne) return undefined;
  const [own, parents] = [findEntity(table), findEntity(table, child.column)];
  return own?.certainty === 'found' && own.count > (parents?.count ?? 0) ? undefined : child.column;
}

/** The fill of the table `name` alone. Keys are never filled: a guessed one would tie a row to a stranger. */
export async function imputeLinked(
  tables: readonly NamedTable[],
  name: string,
  options: ImputeOptions & Omit<SchemaOptions, 'public'> & JobControl,
): Promise<Fill> {
  const own = findTable(tables, name);
  const [{ table }, at] = [own, tables.indexOf(own)];
  const schema = findSchema(tables, options);
  const links = schema.links.filter(({ child, parent }) => child.table !== parent.table);
  const database = databaseOf(tables, links);
  const paths = pathsThrough(database, relationsFrom(database, at));
  const [problem] = [...new Set(paths.flat())].flatMap((relation) =>
    findProblemsOfKeys(tables, links[relation]),
  );
  if (problem) throw new InputError(problem.message);

  const ends = schema.links.flatMap(({ child, parent }) => [child, parent]);
  const isKey = (position: number, column: number): boolean =>
    ends.some(
      (end) =>
        end.table === tables[position].name && end.column === tables[position].table.columns[column].key,
    );
  const sources = sourcesAlong(database, paths, at)
    .filter((source) => {
      const ancestor = endOf(database, source.path, at);
      return ancestor !== at && !isKey(ancestor, source.column) && hasValues(columnOf(database, source, at));
    })
    .slice(0, MOST_PREDICTORS);
  const rows = countFrom(0, table.rows);
  const wanted = options.columns?.map((key) => findColumn(table, key)) ?? [...table.columns.keys()];
  const up = links.filter(({ child }) => child.table === own.name);
  const main = up.find(({ text }) => text === findTable(schema.tables, own.name).belongsTo);
  const limits = findDateLimits(database, at, sources, options);
  const fill = await impute(table, {
    ...options,
    skipRules: options.skipRules?.filter((rule) => !limits.skipped.includes(rule)),
    entity: options.entity ?? (main && entityUnder(table, main)),
    columns: wanted.filter((column) => !isKey(at, column)).map((column) => table.columns[column].key),
    predictors: [
      ...(options.predictors ?? []),
      ...sources.map((source) => joinColumn(database, source, at, rows)),
    ],
  });

  const used = [...new Set(sources.map(({ path }) => tables[endOf(database, path, at)].name))];
  fill.summary.warnings.push(
    used.length > 0
      ? `The fill also used the columns of ${named(used)}.`
      : `${quoted(own.name)} has no parent with columns to learn from, so it was filled by itself.`,
    ...up
      .filter(({ empty, orphans }) => empty + orphans > 0)
      .map(
        ({ child, empty, orphans }) =>
          `In ${count(empty + orphans, 'row')}, ${quoted(spellEnd(child))} is empty or has no parent. Keys are not filled.`,
      ),
  );
  return keepDateLimits(fill, limits.kept);
}
