// Whether a row obeys a rule, and how many rows of a frame do not.
import { viewRows, type Frame } from '../core/frame';
import { mix } from '../core/random';
import { sum } from '../core/statistics';
import type { Grid } from '../preprocess/encode';
import { isLifted } from './censoring';
import { endIn, leastHigh, unitsBetween } from './elapsed';
import { agrees, evaluateAll, holdsIn, type Row } from './formula';
import {
  compare,
  isFormula,
  passes,
  variablesOf,
  type Formula,
  type Key,
  type Lookup,
  type OneOf,
  type Rule,
  type Skip,
} from './rule';

/** What a lookup's source leads to, and how many rows say so. */
export type Entries = Map<number, { target: number; rows: number }>;

export interface Tally {
  /** Rows that have all of the rule's cells. For a skip, those in which its column does not apply. */
  checked: number;
  broken: number;
}

/** Gives each source its commonest target. */
export function learnEntries({ from, to }: Lookup, frame: Frame): Entries {
  const [sources, targets] = [frame.variables[from].values, frame.variables[to].values];
  const votes = new Map<number, Map<number, number>>();
  const entries: Entries = new Map();
  // A category's entries are found quicker by their place.
  const byLevel = new Array<ReturnType<Entries['get']>>(frame.variables[from].levels);
  for (let row = 0; row < frame.rows; row++) {
    const source = sources[row];
    const target = targets[row];
    if (Number.isNaN(source) || Number.isNaN(target)) continue;
    const entry =
      source < byLevel.length && source >= 0
        ? (byLevel[source | 0] ??= entries.get(source))
        : entries.get(source);
    if (!entry) entries.set(source, { target, rows: 1 });
    else if (entry.target === target) entry.rows++;
    else {
      const rivals = votes.get(source) ?? new Map<number, number>();
      const rows = (rivals.get(target) ?? 0) + 1;
      votes.set(source, rivals.set(target, rows));
      if (rows > entry.rows) {
        rivals.set(entry.target, entry.rows);
        Object.assign(entry, { target, rows });
      }
    }
  }
  return entries;
}

/** Whether a row that has all of the rule's cells, and no stand-in, obeys it. A lookup needs its entries. */
function testOf(rule: Rule, grids: readonly Grid[], entries?: Entries): (row: Row) => boolean {
  switch (rule.kind) {
    case 'order':
      return (row) =>
        rule.strict ? row[rule.low] < row[rule.high] : leastHigh(rule, row[rule.low]) <= row[rule.high];
    case 'limit':
      return (row) => compare(row[rule.variable], rule.comparison, rule.value);
    case 'pairing': {
      const [a, b] = rule.sides;
      return (row) => (row[a.variable] === a.level) === (row[b.variable] === b.level);
    }
    case 'lookup':
      return (row) => (entries?.get(row[rule.from])?.target ?? row[rule.to]) === row[rule.to];
    case 'key':
      return () => true;
    case 'skip':
      return (row) => !passes(rule.when, row[rule.when.variable]);
    case 'one of':
      return (row) => {
        let count = 0;
        for (const flag of rule.flags) if (row[flag.variable] === flag.set) count++;
        return count === 1;
      };
    case 'elapsed':
      return (row) => row[rule.result] === unitsBetween(row[rule.from], endIn(rule, row), rule);
    default: {
      const { step } = grids[rule.result];
      return (row) => holdsIn(rule, row, step);
    }
  }
}

/** For a row that has all of the rule's cells. */
export const obeys = (rule: Rule, row: Row, grids: readonly Grid[], entries?: Entries): boolean =>
  isLifted(rule, row) || testOf(rule, grids, entries)(row);

/** Visits the rows that have all of these variables. Only those are set in `row`. */
export function eachCompleteRow(variables: readonly number[], frame: Frame, visit: (row: Row) => void): void {
  const columns = variables.map((variable) => frame.variables[variable].values);
  const row = new Float64Array(frame.variables.length);
  for (let at = 0; at < frame.rows; at++) {
    let total = 0;
    for (let i = 0; i < variables.length; i++) total += row[variables[i]] = columns[i][at];
    if (!Number.isNaN(total)) visit(row);
  }
}

function tallySkip({ variable, when }: Skip, frame: Frame): Tally {
  const [cells, deciders] = [frame.variables[variable].values, frame.variables[when.variable].values];
  const counts = { checked: 0, broken: 0 };
  for (let row = 0; row < frame.rows; row++) {
    if (!passes(when, deciders[row])) continue;
    counts.checked++;
    if (!Number.isNaN(cells[row])) counts.broken++;
  }
  return counts;
}

/** Whether each row comes after the one before, by the first column in which they differ. False if there is a gap. */
function ascends(columns: readonly Float64Array[], rows: number): boolean {
  for (let row = 1; row < rows; row++) {
    let at = 0;
    while (at < columns.length - 1 && columns[at][row] === columns[at][row - 1]) at++;
    if (!(columns[at][row] > columns[at][row - 1])) return false;
  }
  return !columns.some((values) => values.includes(NaN));
}

/** The rows whose key an earlier row has. Counting stops at `most` of them. */
export function countRepeats({ variables }: Key, frame: Frame, most: number = Infinity): Tally {
  const columns = variables.map((variable) => frame.variables[variable].values);
  // Most tables are sorted by their key.
  if ([columns, columns.toReversed()].some((order) => ascends(order, frame.rows)))
    return { checked: frame.rows, broken: 0 };
  const words = columns.map((values) => new Int32Array(values.buffer, values.byteOffset, 2 * values.length));
  const areSame = (a: number, b: number): boolean => columns.every((values) => values[a] === values[b]);
  // A hash table of row numbers from 1, with linear probing. A `Set` of a million keys takes ten times as long.
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * frame.rows + 1)));
  const hashes = new Int32Array(frame.rows);
  const counts = { checked: 0, broken: 0 };
  for (let row = 0; row < frame.rows && counts.broken < most; row++) {
    let hash = 0;
    let total = 0;
    for (let at = 0; at < columns.length; at++) {
      total += columns[at][row];
      hash = mix(mix(hash + words[at][2 * row]) + words[at][2 * row + 1]) | 0;
    }
    if (Number.isNaN(total)) continue;
    counts.checked++;
    hashes[row] = hash;
    let slot = hash & (slots.length - 1);
    while (slots[slot] && !(hashes[slots[slot] - 1] === hash && areSame(slots[slot] - 1, row)))
      slot = (slot + 1) & (slots.length - 1);
    if (slots[slot]) counts.broken++;
    else slots[slot] = row + 1;
  }
  return counts;
}

/** Column by column, which is several times quicker than row by row. Only the rows that are off get the full test. */
function tallyFormula(rule: Formula, frame: Frame, step: number): Tally {
  const variables = variablesOf(rule);
  const [written, exact] = [frame.variables[rule.result].values, evaluateAll(rule, frame)];
  const play = step + (rule.kind === 'sum' ? 2 * (rule.slack ?? 0) : 0);
  const row = new Float64Array(frame.variables.length);
  const counts = { checked: 0, broken: 0 };
  for (let at = 0; at < frame.rows; at++) {
    if (Number.isNaN(written[at] + exact[at])) continue;
    counts.checked++;
    if (agrees(written[at], exact[at], play)) continue;
    for (const variable of variables) row[variable] = frame.variables[variable].values[at];
    if (!holdsIn(rule, row, step)) counts.broken++;
  }
  return counts;
}

function tallyOneOf({ flags }: OneOf, frame: Frame): Tally {
  const ticks = new Float64Array(frame.rows);
  for (const { variable, set } of flags) {
    const { values } = frame.variables[variable];
    // Zero times a gap is NaN, without a branch that could not be predicted.
    for (let row = 0; row < ticks.length; row++) ticks[row] += Number(values[row] === set) + 0 * values[row];
  }
  const counts = { checked: 0, broken: 0 };
  for (let row = 0; row < ticks.length; row++) {
    if (Number.isNaN(ticks[row])) continue;
    counts.checked++;
    if (ticks[row] !== 1) counts.broken++;
  }
  return counts;
}

/** All rows obey it but those that their source's commonest target leaves over. */
function tallyLookup(rule: Lookup, frame: Frame): Tally {
  const [sources, targets] = [frame.variables[rule.from].values, frame.variables[rule.to].values];
  let checked = 0;
  for (let row = 0; row < frame.rows; row++) if (!Number.isNaN(sources[row] + targets[row])) checked++;
  const obeying = sum(Array.from(learnEntries(rule, frame).values(), ({ rows }) => rows));
  return { checked, broken: checked - obeying };
}

function tallyRows(rule: Rule, frame: Frame, grids: readonly Grid[]): Tally {
  const isCensored = 'censored' in rule;
  if (rule.kind === 'one of') return tallyOneOf(rule, frame);
  if (isFormula(rule) && !isCensored) return tallyFormula(rule, frame, grids[rule.result].step);
  const test = testOf(rule, grids);
  const counts = { checked: 0, broken: 0 };
  eachCompleteRow(variablesOf(rule), frame, (row) => {
    if (isCensored && isLifted(rule, row)) return;
    counts.checked++;
    if (!test(row)) counts.broken++;
  });
  return counts;
}

/** So many rows of a few columns stay in the processor's cache. */
const BLOCK_ROWS = 8192;

export function tally(rule: Rule, frame: Frame, grids: readonly Grid[]): Tally {
  if (rule.kind === 'skip') return tallySkip(rule, frame);
  if (rule.kind === 'key') return countRepeats(rule, frame);
  if (rule.kind === 'lookup') return tallyLookup(rule, frame);
  const counts = { checked: 0, broken: 0 };
  for (let from = 0; from < frame.rows; from += BLOCK_ROWS) {
    const { checked, broken } = tallyRows(rule, viewRows(frame, from, from + BLOCK_ROWS), grids);
    counts.checked += checked;
    counts.broken += broken;
  }
  return counts;
}
