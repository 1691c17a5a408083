// Whether conditions can be met at all, and what the real rows say about rows that meet them.
import { InputError } from '../../core/errors';
import { blankFrame, type Frame } from '../../core/frame';
import type { Random } from '../../core/random';
import { argmax } from '../../core/statistics';
import { count, named, quoted } from '../../core/words';
import { columnOf, encode, type Encoded } from '../../preprocess/encode';
import { rangeOf } from '../../preprocess/profile';
import { meets, parseCondition, rowsMeeting, type Condition } from '../../rules/condition';
import type { Table } from '../../table/table';

/** If this many rows would meet the conditions were they unrelated, and none does, they exclude each other. */
const TELLING_ABSENCE = 5;

/** With fewer matching rows than this, the twin's rows are mostly the method's extrapolation. */
export const FEW_MATCHES = 10;

/** Rejection sampling goes on while it takes no more than so many rows for each one that is kept. */
export const MOST_DRAWS_A_ROW = 500;

const textsOf = (conditions: readonly Condition[]): string => named(conditions.map(({ text }) => text));

export function byVariable(conditions: readonly Condition[]): Map<number, Condition[]> {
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

function checkEachVariable(conditions: readonly Condition[], encoded: Encoded): void {
  const { frame } = encoded;
  for (const [at, own] of byVariable(conditions)) {
    if (valuesMeeting(own, frame, encoded).length > 0) continue;
    const column = columnOf(encoded, at);
    const alone = own.find((condition) => valuesMeeting([condition], frame, encoded).length === 0);
    if (!alone) throw new InputError(`The conditions ${textsOf(own)} contradict each other.`);
    const [min, max] = rangeOf(frame.variables[at].values).map((value) => column.format(value));
    const why =
      column.type === 'category'
        ? 'has no such category'
        : `runs from ${min} to ${max}, and can hold no such value`;
    throw new InputError(`The condition ${quoted(alone.text)} cannot be met: ${quoted(column.key)} ${why}.`);
  }
}

export function readConditions(where: readonly string[], encoded: Encoded): Condition[] {
  const { frame } = encoded;
  const conditions = where.map((text) => parseCondition(text, encoded));
  checkEachVariable(conditions, encoded);
  let expected = frame.rows;
  for (const own of byVariable(conditions).values()) expected *= rowsMeeting(frame, own).length / frame.rows;
  if (expected >= TELLING_ABSENCE && rowsMeeting(frame, conditions).length === 0) {
    throw new InputError(
      `The conditions ${textsOf(conditions)} exclude each other: no row of the table meets them together, ` +
        `where about ${count(expected)} would if they were unrelated.`,
    );
  }
  return conditions;
}

/** The conditions on the variable that leaves the fewest rows. */
function narrowest(frame: Frame, conditions: readonly Condition[]): Condition[] {
  const groups = [...byVariable(conditions).values()];
  return groups[argmax(groups.map((own) => -rowsMeeting(frame, own).length))];
}

/** Adds conditions after fitting, when only each variable's own values are known. `old` comes back if none is new. */
export function readLaterConditions(
  old: readonly Condition[],
  where: readonly string[],
  encoded: Encoded,
  warn: (message: string) => void,
): readonly Condition[] {
  const added = where.filter((text) => !old.some((condition) => condition.text === text));
  if (added.length === 0) return old;
  const conditions = [...old, ...added.map((text) => parseCondition(text, encoded))];
  checkEachVariable(conditions, encoded);
  const { length } = rowsMeeting(encoded.frame, narrowest(encoded.frame, conditions));
  if (length < FEW_MATCHES)
    warn(
      `The conditions are met by ${length ? `at most ${count(length, 'row')}` : 'hardly any row'} of the table, so the twin is largely extrapolated.`,
    );
  return conditions;
}

/** Counts the real rows that meet the conditions, or explains why no row can. */
export function checkConditions(table: Table, where: readonly string[]): { matching: number } {
  const encoded = encode(table);
  return { matching: rowsMeeting(encoded.frame, readConditions(where, encoded)).length };
}

export type SeedMaker = (rows: number, random: Random) => Frame;

/** Makes rows like those of `like` in which only the conditions' variables are given, each drawn by itself. */
export function looseSeedMaker(like: Frame, conditions: readonly Condition[], encoded: Encoded): SeedMaker {
  const choices = [...byVariable(conditions)].map(([at, own]) => ({
    at,
    values: valuesMeeting(own, encoded.frame, encoded),
  }));
  return (rows, random) => {
    const seeds = blankFrame(like, rows);
    for (let row = 0; row < rows; row++)
      for (const { at, values } of choices)
        seeds.variables[at].values[row] = values[random.below(values.length)];
    return seeds;
  };
}

/** The same, but distributed as in the real rows that match, if any does. */
export function seedMaker(frame: Frame, conditions: readonly Condition[], encoded: Encoded): SeedMaker {
  const matching = conditions.length ? rowsMeeting(frame, conditions) : [];
  if (matching.length === 0) return looseSeedMaker(frame, conditions, encoded);
  const given = [...byVariable(conditions).keys()];
  return (rows, random) => {
    const seeds = blankFrame(frame, rows);
    for (let row = 0; row < rows; row++) {
      const donor = matching[random.below(matching.length)];
      for (const at of given) seeds.variables[at].values[row] = frame.variables[at].values[donor];
    }
    return seeds;
  };
}
