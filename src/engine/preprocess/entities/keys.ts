// An entity that a column names: an id under any heading, a name, or a way to reach someone.
import type { Table } from '../../table';
import { DAY } from '../../table/spelling/dates';
import { shareOf } from '../../table/tally';
import { rangeOf } from '../profile';
import {
  agreementOf,
  countPairs,
  intersect,
  pairsByChance,
  pairsWithin,
  type Groups,
  type Pair,
} from './groups';
import { namePartOf, namesSite } from './headings';
import { knownTexts } from './personal';
import { constantsOf, notDerivedFrom, notFollowing, variesFreely, type Surveyed } from './survey';
import { findTime } from './time';

export interface Candidate {
  columns: Surveyed[];
  groups: Groups;
  isSure: boolean;
  /** Among candidates, the highest wins. */
  weight: number;
}

/** With fewer values, a column whose heading says nothing is a category. */
export const LEAST_ENTITIES = 20;
const MOST_TRIED = 16;
/** An id goes with one birth date so far, even if a few were given out twice. */
const MOSTLY = 0.8;

/** What a person carries from row to row. */
const TRAITS = ['birth', 'sex', 'age', 'contact', 'name', 'address', 'trait'] as const;

export const isPersonal = (own: Surveyed): boolean => own.means('subject', 'contact', 'name');

function mayBeKey(own: Surveyed): boolean {
  const { type, looksLike, missing, rows } = own.column;
  if (type === 'date' || looksLike === 'free text' || missing > rows / 2) return false;
  if (type === 'number' && !own.isWhole && !own.means('contact')) return false;
  return isPersonal(own) || own.means('id', 'third party', undefined);
}

/** Whether each row is plainly a different person. */
export const hasOwnKey = (columns: readonly Surveyed[]): boolean =>
  columns.some((own) => isPersonal(own) && mayBeKey(own) && own.rowsEach === 1);

/** Those of a group's `constants` that have a value of their own for most groups. */
export const fineAmong = (constants: readonly Surveyed[], groups: Groups): Surveyed[] =>
  constants.filter(({ distinct }) => distinct >= Math.max(LEAST_ENTITIES, 0.8 * groups.count));

const contradict = (
  columns: readonly Surveyed[],
  pairs: readonly Pair[],
  ...meanings: Surveyed['meaning'][]
): boolean => columns.some((own) => own.means(...meanings) && variesFreely(own, pairs));

/** Of a customer and their accounts, which share the same traits, the fewer are the people. */
function weightOf(rank: number, evidence: number, groups: Groups): number {
  const support = evidence + 1 / groups.count;
  return rank + support / (support + 1);
}

/** A person's rows may differ in nothing but a note or a visit's id. A few that were entered twice make no entity. */
const whereRowsRepeat = (columns: Surveyed[], groups: Groups, rowsEach: number): Candidate | undefined =>
  rowsEach >= 1.5 && groups.count >= LEAST_ENTITIES
    ? { columns, groups, isSure: true, weight: 3 }
    : undefined;

/** A name in one column, or a given and a family name in two. */
function weighName(table: Table, parts: Surveyed[], columns: readonly Surveyed[]): Candidate | undefined {
  const groups = parts.map((part) => part.groups).reduce(intersect);
  const gaps = Math.max(...parts.map(({ column }) => column.missing));
  const [distinct, known] = [groups.count - gaps, table.rows - gaps];
  if (distinct < 5 || hasOwnKey(columns)) return undefined;
  const pairs = pairsWithin(table, groups);
  const others = columns.filter((own) => !parts.includes(own));
  if (pairs.length === 0) return whereRowsRepeat(parts, groups, known / distinct);
  if (contradict(others, pairs, 'birth')) return undefined;

  const constants = constantsOf(others, pairs);
  const traits = constants.filter((own) => own.means(...TRAITS));
  const time = findTime(others, groups, pairs);
  const verdict = (isSure: boolean, rank: number): Candidate => ({
    columns: parts,
    groups,
    isSure,
    weight: weightOf(rank, traits.length, groups),
  });
  // Namesakes share their sex too.
  if (traits.some((own) => !own.means('sex'))) return verdict(true, 3);
  if (contradict(others, pairs, 'sex', 'contact', 'age')) return undefined;
  if (time?.isPanel && (time.isNamed || constants.length > 0)) return verdict(true, 3);
  if (contradict(others, pairs, 'postcode')) return undefined;
  const isHalf =
    parts.length === 1 &&
    shareOf(knownTexts(parts[0].column, 200), (text) => /^\p{Lu}\S*$/u.test(text)) > 0.5;
  if (isHalf && distinct < LEAST_ENTITIES && constants.length === traits.length) return undefined;
  if (known < 1.5 * distinct && (isHalf || traits.length === 0)) return undefined;
  return isHalf || constants.length === 0 ? verdict(false, 1) : verdict(true, known < 1.5 * distinct ? 1 : 3);
}

/** Pupils may be numbered from 1 in each school. Gives the school, if that explains why a number changes its sex. */
function siteOf(
  table: Table,
  key: Surveyed,
  others: readonly Surveyed[],
  pairs: readonly Pair[],
): Surveyed | undefined {
  if (!contradict(others, pairs, 'birth', 'sex')) return undefined;
  return others.find(
    (site) =>
      namesSite(site.column.name) &&
      agreementOf(site.column, pairs).kappa < 0.5 &&
      (isOnceIn(site, key) ||
        !contradict(others, pairsWithin(table, intersect(site.groups, key.groups)), 'birth', 'sex')),
  );
}

const isOnceIn = (site: Surveyed, key: Surveyed): boolean =>
  countPairs(intersect(site.groups, key.groups)) <= 0.02 * pairsByChance(site.groups, key.groups);

/** As an amount that is mostly zero is. Half of the rows in one group make a quarter of all pairs. */
const isMostlyOneValue = ({ groups, column }: Surveyed): boolean =>
  countPairs(groups) > (column.rows - column.missing) ** 2 / 8;

function weigh(table: Table, key: Surveyed, columns: readonly Surveyed[]): Candidate | undefined {
  const { groups, distinct, rowsEach, isCoded, isWhole } = key;
  // "Customer" may hold Retail and Trade, and "student" 0 and 1.
  const fewest = key.means('subject')
    ? isCoded || isWhole
      ? 5
      : 10
    : key.means('contact')
      ? 5
      : key.means('id')
        ? 8
        : LEAST_ENTITIES;
  if (rowsEach === 1 || distinct < fewest) return undefined;
  if (!key.means('subject') && hasOwnKey(columns)) return undefined;
  const pairs = pairsWithin(table, groups);
  if (pairs.length === 0)
    return key.means('subject', 'contact') ? whereRowsRepeat([key], groups, rowsEach) : undefined;

  const others = columns.filter((own) => own !== key);
  const site = key.means('subject', 'id') ? siteOf(table, key, others, pairs) : undefined;
  if (site) {
    const both = { columns: [site, key], groups: intersect(site.groups, groups), isSure: true, weight: 5 };
    return isOnceIn(site, key) ? undefined : both;
  }
  const contradicts = (...meanings: Surveyed['meaning'][]): boolean => contradict(others, pairs, ...meanings);
  const constants = constantsOf(others, pairs);
  const traits = constants.filter((own) => own.means(...TRAITS));
  const time = findTime(others, groups, pairs);
  const isPanel = Boolean(time?.isPanel && (time.isNamed || constants.length > 0));
  const runs = groups.ofRow.filter((group, row) => group !== groups.ofRow[row - 1]).length;
  const comesInRuns = runs < 1.1 * groups.count;
  const verdict = (isSure: boolean, rank: number): Candidate => {
    const evidence = traits.length + (isPersonal(key) ? 0 : Number(isPanel));
    return { columns: [key], groups, isSure, weight: weightOf(rank, evidence, groups) };
  };

  if (key.means('subject')) {
    // "Household" may be a size, and "subject" one that is taught.
    const looksLikeId = isCoded || (isWhole && comesInRuns);
    const isBorneOut = traits.length > 0 || isPanel || (looksLikeId && !contradicts('birth', 'sex'));
    if (distinct < LEAST_ENTITIES && !isBorneOut) return undefined;
    return verdict(!contradicts('birth'), 5);
  }
  // Another spelling of a country or a product.
  if (constants.some((own) => own.means('thing') && own.distinct === distinct)) return undefined;
  // Namesakes, or the people whom one doctor sees.
  if (contradicts('birth') || (traits.length === 0 && contradicts('sex', 'contact'))) return undefined;
  if (key.means('contact')) return verdict(true, 4);
  if (key.means('id')) {
    const keepsBirth = others.some(
      (own) => own.means('birth') && agreementOf(own.column, pairs).kappa >= MOSTLY,
    );
    if (traits.length > 0 || isPanel || keepsBirth) return verdict(true, 2);
    return distinct >= LEAST_ENTITIES && rowsEach >= 1.1 ? verdict(false, 0) : undefined;
  }
  // Nothing but the cells speaks for it. Hours of the day, over a year of days, are few and long.
  if (rowsEach < (isCoded ? 1.2 : 2) || (!isCoded && rowsEach > 3 * distinct)) return undefined;
  if (!isCoded && isMostlyOneValue(key)) return undefined;
  const own = isWhole ? notFollowing(key, notDerivedFrom(key, traits)) : traits;
  const isDescribed = own.some((trait) => !trait.means('age') || isCoded || constants.length > 1);
  if (isDescribed || isPanel) return verdict(true, 1);
  // Whoever they are about, such values would pass for common ones and be handed on together.
  if (notFollowing(key, fineAmong(constants, groups)).length > 1) return verdict(false, 0);
  const isSorted = isWhole && key.column.values.every((value, row, values) => !(value < values[row - 1]));
  if (isSorted && constants.length > 1) return verdict(false, 0);
  return isCoded && (comesInRuns || constants.length > 1 || time?.isPanel) ? verdict(false, 0) : undefined;
}

/** The ages of adults spread over decades, and a file's orders or visits seldom do. */
const GENERATION_SECONDS = 20 * 365 * DAY;

function mayBeBirth(own: Surveyed): boolean {
  if (own.column.type !== 'date' || own.meaning) return own.means('birth');
  const [first, last] = rangeOf(own.column.values);
  return last - first >= GENERATION_SECONDS;
}

/** Whether a few of the names are shared by people whom the key tells apart, each with a birth date of their own. */
function splitsNamesakes(
  table: Table,
  key: Candidate,
  name: Candidate,
  columns: readonly Surveyed[],
): boolean {
  if (!key.isSure || key.groups.count <= name.groups.count) return false;
  const [byKey, byName] = [key, name].map(({ groups }) => pairsWithin(table, groups));
  return fineAmong(constantsOf(columns.filter(mayBeBirth), byKey), key.groups).some(
    ({ column }) => agreementOf(column, byName).share < agreementOf(column, byKey).share,
  );
}

export function findKeys(table: Table, columns: readonly Surveyed[]): Candidate[] {
  const promise = (own: Surveyed): number =>
    2 * Number(isPersonal(own)) + Number(own.isCoded || own.means('id'));
  // Ticked options, steps of a scale and directions are answers, however much "1 2 5" looks like a code.
  const keys = columns
    .filter(({ column: { kind } }) => kind !== 'choices' && kind !== 'ordinal' && kind !== 'compass')
    .filter((own) => mayBeKey(own) && (own.column.type !== 'category' || own.column.levels.length >= 5))
    .sort((a, b) => promise(b) - promise(a))
    .slice(0, MOST_TRIED);
  const names = keys.filter((key) => key.means('name'));
  const halves = names.filter(({ column }) => namePartOf(column.name));
  // Beside "surname", a plain "name" is the other half.
  const together = halves.length > 1 ? halves : halves.length === 1 && names.length === 2 ? names : [];
  const wholes = [together, ...names.filter((name) => !together.includes(name)).map((name) => [name])];
  const byName = wholes.flatMap((parts) => (parts.length > 0 && weighName(table, parts, columns)) || []);
  const byKey = keys.flatMap((key) => (!names.includes(key) && weigh(table, key, columns)) || []);
  return [
    ...byName.filter((name) => !byKey.some((key) => splitsNamesakes(table, key, name, columns))),
    ...byKey,
  ];
}
