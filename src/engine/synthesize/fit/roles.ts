// Decides what becomes of each column in a twin, and tells the user.
import { named } from '../../core/words';
import type { Entity } from '../../preprocess/entities';
import { groupsOf } from '../../preprocess/entities/groups';
import { meaningOf } from '../../preprocess/entities/headings';
import { CROWD, rareShare } from '../../preprocess/entities/holders';
import { LEAST_ENTITIES } from '../../preprocess/entities/keys';
import { knownTexts, personalKind } from '../../preprocess/entities/personal';
import { Surveyed } from '../../preprocess/entities/survey';
import { withPossibleSets } from '../../preprocess/possible-sets';
import { rangeOf } from '../../preprocess/profile';
import { findColumn, LEAST_HOLDERS, type Column, type Table } from '../../table';
import { shareOf } from '../../table/tally';
import { hintOf } from '../../table/typing/hints';
import { sharedLevels } from '../disclosure/labels';
import type { StandInKind } from '../disclosure/stand-ins';
import type { SynthesizeOptions } from '../types';
import type { NestedColumn } from './nested-columns';

/** `least` people must hold a label, a word of a text, or the leading part of a code. */
export type Role = { least?: number } & (
  | { treatment: 'modelled' | 'empty' }
  /** Of `fine` codes, the leading part is modelled: that of all of them, or only of the rare ones. */
  | { treatment: 'replaced'; kind: StandInKind; note: string; fine?: 'all' | 'rare' }
  | { treatment: 'left out'; note: string }
);

const REPLACED_BY: Record<StandInKind, string> = {
  name: 'made-up names',
  email: 'made-up e-mail addresses',
  address: 'made-up addresses',
  phone: 'random phone numbers of the same shape',
  code: 'new codes of the same shape',
  label: 'numbered labels',
};

const TEXT: Role = { treatment: 'left out', note: 'left empty, since real text is never copied' };
const PRESSURES: Role = {
  treatment: 'left out',
  note: 'left empty, since readings such as 120/80 can be drawn only as two columns',
};
/** The share of cells that must be rare for a column of postcodes, or of other codes, to be too fine. */
const TOO_FINE = { postcode: 0.1, code: 0.5 };
/** A shorter code has no leading part to speak of. */
const LEAST_CODE_LENGTH = 4;
/** Measurements that lay so close together, for each row, would repeat. */
const SERIAL_SPAN = 3;
/** Measurements that should agree in this many pairs of people all differ once in 150 times. */
const CHANCE_REPEATS = 5;
const LEAST_LONG_NUMBER = 1e8;

interface Wishes {
  isKept: boolean;
  least: number;
  writesText: boolean;
  entity?: Entity;
}

const replaced = (kind: StandInKind): Role => ({
  treatment: 'replaced',
  kind,
  note: `replaced by ${REPLACED_BY[kind]}`,
});

/** How many people have a cell in the column, counted up to a crowd. */
function countPeople(column: Column, entity?: Entity): number {
  const people = new Set<number>();
  for (let row = 0; row < column.rows && people.size < CROWD; row++)
    if (!column.isGap(row)) people.add(entity?.ofRow[row] ?? row);
  return people.size;
}

function fineCodeRole(surveyed: Surveyed, { least, entity }: Wishes): Role | undefined {
  const { column, isCoded } = surveyed;
  const isPostcode = surveyed.means('postcode');
  if (
    (column.type === 'number' && !surveyed.isWhole) ||
    column.type === 'date' ||
    countPeople(column, entity) < CROWD
  )
    return undefined;
  // A made-up diagnosis or version is no valid one.
  if (column.kind === 'code' || column.kind === 'choices' || column.kind === 'ordinal') return undefined;
  if (!isPostcode && !(isCoded && column.type === 'category')) return undefined;
  if (shareOf(knownTexts(column, 200), ({ length }) => length >= LEAST_CODE_LENGTH) < 0.9) return undefined;
  // A lower minimum is asked for to get rare labels back, and not people's postcodes.
  const needed = isPostcode ? Math.max(least, CROWD) : least;
  const codes = Float64Array.from(groupsOf(column).ofRow, (code, row) => (column.isGap(row) ? NaN : code));
  if (rareShare(codes, needed, entity?.ofRow) <= TOO_FINE[isPostcode ? 'postcode' : 'code']) return undefined;
  const note = 'given new codes, with a leading part that many people share';
  return { treatment: 'replaced', kind: 'code', note, least: needed, fine: isPostcode ? 'all' : 'rare' };
}

/** Beside an entity, a number that counts off the rows is their id, whatever its heading. */
function isSerial(surveyed: Surveyed, entity?: Entity): boolean {
  const { column } = surveyed;
  if (!entity || entity.time === column.key || column.missing > 0 || column.rows <= LEAST_ENTITIES)
    return false;
  const [low, high] = rangeOf(column.values);
  return high - low < SERIAL_SPAN * column.rows && surveyed.rowsEach === 1;
}

/** A file number beside a national one: each person keeps a number of their own, which is no measurement. */
function isSecondKey({ column, distinct }: Surveyed, entity?: Entity): boolean {
  if (!entity?.constants.includes(column.key) || distinct < Math.max(LEAST_ENTITIES, 0.95 * entity.count))
    return false;
  const [low, high] = rangeOf(column.values);
  const isLong = low >= LEAST_LONG_NUMBER && String(low).length === String(high).length;
  const wouldRepeat = distinct >= entity.count && distinct ** 2 / (2 * (high - low + 1)) >= CHANCE_REPEATS;
  return isLong || wouldRepeat || hintOf(column.name) === 'serial';
}

/** The role of a column that says who someone is, or that has no label which enough people share. */
function personalRole(column: Column, wishes: Wishes): Role | undefined {
  const { least, entity } = wishes;
  const kind = column.looksLike ?? personalKind(column);
  if (kind === 'free text' || kind === 'json') return TEXT;
  // "Oak Chair" looks like a name.
  if (kind === 'name' && meaningOf(column.name) === 'thing') return replaced('label');
  if (kind && kind !== 'code') return replaced(kind);
  if (withPossibleSets(column, least, entity?.ofRow)) return undefined;
  const surveyed = new Surveyed(column);
  // A number that starts again in each site is an id too.
  const isKey =
    entity?.columns.includes(column.key) && (entity.columns.length === 1 || surveyed.means('subject', 'id'));
  const fine = isKey && !surveyed.means('postcode') ? undefined : fineCodeRole(surveyed, wishes);
  if (fine) return fine;
  // Ids are read as numbers if the guessing of types is off.
  const isNumberedId =
    surveyed.isWhole &&
    (isKey ||
      isSerial(surveyed, entity) ||
      isSecondKey(surveyed, entity) ||
      (surveyed.means('subject', 'id') && surveyed.distinct > LEAST_ENTITIES));
  if (kind || column.type === 'id' || isNumberedId) return replaced('code');
  if (column.type !== 'category' || (!isKey && sharedLevels(column, least, entity?.ofRow).length > 0))
    return undefined;
  if (shareOf(column.levels, (label) => label.trim().split(/\s+/).length >= 4) >= 0.5) return TEXT;
  return replaced(surveyed.isCoded ? 'code' : 'label');
}

/** Blood pressures look like codes, but random digits in their shape would pass for readings, and give 35/68. */
function holdsPressures(column: Column): boolean {
  const isPressure = (text: string): boolean => {
    const [high, low] = /^(\d{2,3}) ?\/ ?(\d{2,3})( ?mm ?hg)?$/i.exec(text)?.slice(1).map(Number) ?? [];
    return low >= 20 && low < high && high <= 300;
  };
  return shareOf(knownTexts(column, 200), isPressure) > 0.9;
}

function roleOf(column: Column, wishes: Wishes): Role {
  const { isKept, least, writesText, entity } = wishes;
  const known = column.rows - column.missing;
  if (column.type === 'empty' || known === 0) return { treatment: 'empty' };
  const { records } = LEAST_HOLDERS;
  if (column.path.length > 1 && known < Math.min(records, column.rows / 2))
    return { treatment: 'left out', note: `left out, being held by fewer than ${records} records` };
  if (writesText && known > 1 && column.type === 'text' && (isKept || column.looksLike === 'free text'))
    return { treatment: 'modelled', least: isKept ? 1 : least };
  const hasValues = column.type !== 'id' && column.type !== 'text';
  const people = countPeople(column, entity);
  if (hasValues && (known === 1 || (people < Math.min(least, CROWD) && known < column.rows / 2)))
    return { treatment: 'left out', note: 'left empty, since too few people have a value' };
  const personal = personalRole(column, wishes);
  if (!personal) return { treatment: 'modelled', least };
  if (isKept && hasValues) return { treatment: 'modelled', least: 1 };
  return holdsPressures(column) ? PRESSURES : personal;
}

/** A name such as `home` stands for every field below it too. */
function columnsUnder(table: Table, name: string): number[] {
  const below = [...table.columns.keys()].filter((at) => {
    const { path, key } = table.columns[at];
    return path.length > 1 && key.startsWith(`${name}.`);
  });
  return below.length ? below : [findColumn(table, name)];
}

export function assignRoles(
  table: Table,
  nests: readonly NestedColumn[],
  { keep = [], leaveOut = [] }: SynthesizeOptions,
  wishes: Omit<Wishes, 'isKept'>,
): Role[] {
  const kept = new Set(keep.flatMap((name) => columnsUnder(table, name)));
  const roles = table.columns.map((column, at) => roleOf(column, { ...wishes, isKept: kept.has(at) }));
  for (const { column, fields } of nests) {
    roles[column] = fields.length
      ? { treatment: 'modelled' }
      : { treatment: 'left out', note: 'left without items, since few records share any' };
  }
  for (const at of leaveOut.flatMap((name) => columnsUnder(table, name))) {
    for (const own of [at, ...(nests.find(({ column }) => column === at)?.fields ?? [])])
      roles[own] = { treatment: 'left out', note: 'left empty, as asked' };
  }
  return roles;
}

/** The columns that come from a child's ancestors are no part of its twin, so nothing is said of them. */
export const withoutGiven = (roles: readonly Role[], given: readonly number[] = []): Role[] =>
  roles.map((role, at) => (given.includes(at) ? { treatment: 'left out', note: '' } : role));

export function warnOfRoles(table: Table, roles: readonly Role[], warn: (message: string) => void): void {
  const notes = roles.map((role) => {
    if (role.treatment === 'empty') return 'empty, as in the table';
    return 'note' in role ? role.note : undefined;
  });
  for (const note of new Set(notes)) {
    const keys = table.columns.filter((_, at) => notes[at] === note).map(({ key }) => key);
    if (note) warn(`In the twin, ${named(keys)} ${keys.length === 1 ? 'is' : 'are'} ${note}.`);
  }
}
