// Whether conditions can be met at all, and what the real rows say about rows that meet them.
import { InputError } from '../../core/errors';
import { blankFrame, knownValues, type Frame } from '../../core/frame';
import type { Random } from '../../core/random';
import { deviation } from '../../core/statistics';
import { count, quoted } from '../../core/words';
import { meets, parseCondition, rowsMeeting, type Condition } from '../../rules/condition';
import { columnOf, encode, type Encoded } from '../../rules/encoded';
import type { Table } from '../../table/table';
import { rangeOf } from '../profile';
import { named } from '../words';

/** If this many rows would meet the conditions were they unrelated, and none does, they exclude each other. */
const TELLING_ABSENCE = 5;

const textsOf = (conditions: readonly Condition[]): string => named(conditions.map(({ text }) => text));

function byVariable(conditions: readonly Condition[]): Map<number, Condition[]> {
  const variables = new Set(conditions.map(({ variable }) => variable));
  return new Map([...variables].map((at) => [at, conditions.filter(({ variable }) => variable === at)]));
}

/** Values that meet one variable's conditions: the real ones, or else those at the conditions' own bounds. */
function valuesMeeting(own: readonly Condition[], frame: Frame, { grids }: Encoded): Float64Array {
  const at = own[0].variable;
  const variable = frame.variables[at];
  const allowed = (value: number): boolean => own.every((condition) => meets(condition, value));
  const real = variable.values.filter(allowed);
  if (real.length > 0 || variable.kind === 'category') return real;
  const [min, max] = rangeOf(variable.values);
  const { round, step } = grids[at];
  const near = own.flatMap(({ values }) =>
    values.flatMap((value) => [-step, 0, step].map((by) => round(value + by))),
  );
  return Float64Array.from(near).filter((value) => allowed(value) && value >= min && value <= max);
}

export function readConditions(where: readonly string[], encoded: Encoded): Condition[] {
  const { frame } = encoded;
  const conditions = where.map((text) => parseCondition(text, encoded));
  let expected = frame.rows;
  for (const [at, own] of byVariable(conditions)) {
    expected *= rowsMeeting(frame, own).length / frame.rows;
    if (valuesMeeting(own, frame, encoded).length > 0) continue;
    const column = columnOf(encoded, at);
    const alone = own.find((condition) => valuesMeeting([condition], frame, encoded).length === 0);
    if (!alone) throw new InputError(`The conditions ${textsOf(own)} contradict each other.`);
    const [min, max] = rangeOf(column.values).map((value) => column.format(value));
    const why =
      column.type === 'category'
        ? 'has no such category'
        : `runs from ${min} to ${max}, and can hold no such value`;
    throw new InputError(`The condition ${quoted(alone.text)} cannot be met: ${quoted(column.key)} ${why}.`);
  }
  if (expected >= TELLING_ABSENCE && rowsMeeting(frame, conditions).length === 0) {
    throw new InputError(
      `The conditions ${textsOf(conditions)} exclude each other: no row of the table meets them together, ` +
        `where about ${count(expected)} would if they were unrelated.`,
    );
  }
  return conditions;
}

/** Counts the real rows that meet the conditions, or explains why no row can. */
export function checkConditions(table: Table, where: readonly string[]): { matching: number } {
  const encoded = encode(table);
  return { matching: rowsMeeting(encoded.frame, readConditions(where, encoded)).length };
}

/** The rows that meet the conditions, and if they are fewer than `least`, those that come closest. */
export function closestRows(
  frame: Frame,
  conditions: readonly Condition[],
  least: number,
  random: Random,
): Int32Array {
  const matching = rowsMeeting(frame, conditions);
  if (matching.length >= least) return matching;
  const distances = new Float64Array(frame.rows);
  for (const condition of conditions) {
    const variable = frame.variables[condition.variable];
    const spread = deviation(knownValues(variable)) || 1;
    for (const [row, value] of variable.values.entries()) {
      if (meets(condition, value)) continue;
      const off = Math.min(...condition.values.map((bound) => Math.abs(value - bound))) / spread;
      distances[row] += variable.kind === 'category' || Number.isNaN(off) ? 2 : off + 1e-9;
    }
  }
  return random
    .permutation(frame.rows)
    .sort((a, b) => distances[a] - distances[b])
    .slice(0, least)
    .sort();
}

/** Makes rows in which only the conditions' variables are given, distributed as in the real rows that match. */
export function seedMaker(
  frame: Frame,
  conditions: readonly Condition[],
  encoded: Encoded,
): (rows: number, random: Random) => Frame {
  const matching = rowsMeeting(frame, conditions);
  const choices = [...byVariable(conditions)].map(([at, own]) => ({
    at,
    values: matching.length
      ? Float64Array.from(matching, (row) => frame.variables[at].values[row])
      : valuesMeeting(own, encoded.frame, encoded),
  }));
  return (rows, random) => {
    const seeds = blankFrame(frame, rows);
    for (let row = 0; row < rows && choices.length > 0; row++) {
      const donor = random.below(matching.length);
      for (const { at, values } of choices) {
        seeds.variables[at].values[row] = values[matching.length ? donor : random.below(values.length)];
      }
    }
    return seeds;
  };
}
