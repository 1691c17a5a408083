// Whose each row is. A patient has many visits, so whatever counts, holds out or protects goes by entity.
import { InputError } from '../../core/errors';
import { quoted } from '../../core/words';
import { findColumn, type Table } from '../../table';
import { codesOf, isConstant } from '../panel/constants';
import { sequencesOf } from '../panel/sequences';
import { groupsOf, intersect, pairsWithin, type Groups } from './groups';
import { namesPlace } from './headings';
import { findKeys, isPersonal, type Candidate } from './keys';
import { findQuasiIdentifiers } from './quasi-identifiers';
import { survey, type Surveyed } from './survey';
import { findTime, timeKeyOf } from './time';

/** An entity as plain data, without a word on any row. Columns are named by their keys. */
export interface EntitySummary {
  /** Rows that agree in all of these are one entity's. */
  columns: string[];
  count: number;
  /** An `unsure` entity is protected like the others, until the user says yes or no. */
  certainty: 'given' | 'found' | 'unsure';
  /** What orders one entity's rows. */
  time?: string;
  /** The other columns that do not change within an entity, but for slips. */
  constants: string[];
}

export interface Entity extends EntitySummary {
  /** From 0, in order of first appearance. A row with a gap in `columns` is an entity by itself. */
  ofRow: Int32Array;
}

/** The keys of one or more columns, or `none` if every row is a different person. */
export type EntityChoice = string | readonly string[];

function describe(
  table: Table,
  surveyed: readonly Surveyed[],
  columns: string[],
  groups: Groups,
  certainty: Entity['certainty'],
): Entity {
  const pairs = pairsWithin(table, groups);
  const others = surveyed.filter(({ column }) => !columns.includes(column.key));
  const sequences = sequencesOf(groups.ofRow, groups.count);
  const constants = table.columns
    .filter((column) => !columns.includes(column.key) && isConstant(codesOf(column), sequences))
    .map(({ key }) => key);
  const time = timeKeyOf(others, groups, pairs);
  return { columns, ...groups, certainty, constants, ...(time !== undefined && { time }) };
}

function detect(table: Table): Entity | undefined {
  const surveyed = survey(table);
  const bestOf = (candidates: Candidate[]): Candidate | undefined =>
    candidates.sort((a, b) => Number(b.isSure) - Number(a.isSure) || b.weight - a.weight)[0];
  const key = bestOf(findKeys(table, surveyed));
  const unnamed =
    key?.isSure && key.columns.every(isPersonal) ? undefined : bestOf(findQuasiIdentifiers(table, surveyed));
  // An order's id repeats with its customer's details too, but a customer has several orders.
  const isWider = key && unnamed?.isSure && (!key.isSure || unnamed.groups.count < 0.8 * key.groups.count);
  const best = isWider ? unnamed : (key ?? unnamed);
  if (!best) return undefined;
  const columns = best.columns.map(({ column }) => column.key);
  return describe(table, surveyed, columns, best.groups, best.isSure ? 'found' : 'unsure');
}

/** A table never changes, and the job, its evidence and the screen all ask. */
const detected = new WeakMap<Table, Entity | undefined>();

function choose(table: Table, choice: EntityChoice): Entity | undefined {
  if (choice === 'none') return undefined;
  const names = [choice].flat();
  if (names.length === 0) {
    if (!detected.has(table)) detected.set(table, detect(table));
    return detected.get(table);
  }
  const columns = [...new Set(names.map((name) => table.columns[findColumn(table, name)]))];
  const empty = columns.find(({ missing, rows }) => missing === rows);
  if (empty) throw new InputError(`Column ${quoted(empty.key)} is empty, so it cannot say whose a row is.`);
  const keys = columns.map(({ key }) => key);
  return describe(table, survey(table), keys, columns.map(groupsOf).reduce(intersect), 'given');
}

function chooseTime(table: Table, name: string): string | undefined {
  if (name === 'none' && !table.columns.some(({ key }) => key === name)) return undefined;
  const { key, values } = table.columns[findColumn(table, name)];
  if (values.every(Number.isNaN))
    throw new InputError(
      `Column ${quoted(key)} has no numbers, dates or labels to order a person’s rows by.`,
    );
  return key;
}

/**
 * Undefined if every row is a different person, as far as can be seen. `time` overrules the one that is found, and
 * `none` leaves the file's order. With `orPlace`, states or schools over years will do where there are no people.
 */
export function findEntity(
  table: Table,
  choice: EntityChoice = [],
  time?: string,
  { orPlace = false }: { orPlace?: boolean } = {},
): Entity | undefined {
  const entity = choose(table, choice) ?? (orPlace && choice.length === 0 ? findPlace(table) : undefined);
  if (time === undefined) return entity;
  const key = chooseTime(table, time);
  if (key !== undefined && entity?.columns.includes(key))
    throw new InputError(`Column ${quoted(key)} says whose a row is, so it cannot also order their rows.`);
  return entity && { ...entity, time: key };
}

/** With under `leastPlaces`, there is too little to learn from about what a new one is like. */
const UNIT = { least: 5, leastPlaces: 10, rowsEach: 3, mostTried: 8 };

/** As `detected`: each method's estimate of time asks. */
const units = new WeakMap<Table, Entity | undefined>();

/** A place or a thing that has each time once, such as a state with its years. It is nobody, and needs no protection. */
export function findUnit(table: Table): Entity | undefined {
  if (!units.has(table)) units.set(table, detectUnit(table));
  return units.get(table);
}

function detectUnit(table: Table): Entity | undefined {
  const surveyed = survey(table);
  const unit = surveyed
    .filter((own) => own.means('thing') && own.distinct >= UNIT.least && own.rowsEach >= UNIT.rowsEach)
    .slice(0, UNIT.mostTried)
    .find((own) => {
      const others = surveyed.filter((other) => other !== own);
      const time = findTime(others, own.groups, pairsWithin(table, own.groups));
      return time?.isPanel && time.isNamed;
    });
  return unit && describe(table, surveyed, [unit.column.key], unit.groups, 'found');
}

function findPlace(table: Table): Entity | undefined {
  if (!table.columns.some(({ name }) => namesPlace(name))) return undefined;
  const unit = findUnit(table);
  const isPlace = unit && namesPlace(table.columns[findColumn(table, unit.columns[0])].name);
  return isPlace && unit.count >= UNIT.leastPlaces ? unit : undefined;
}

/** The key of the column that orders the rows of each group, such as one parent's children. */
export const findTimeWithin = (table: Table, groups: Groups, choice?: string): string | undefined =>
  choice !== undefined
    ? chooseTime(table, choice)
    : timeKeyOf(survey(table), groups, pairsWithin(table, groups));

export function summarizeEntity({ columns, count, certainty, time, constants }: Entity): EntitySummary {
  return { columns, count, certainty, ...(time !== undefined && { time }), constants };
}
