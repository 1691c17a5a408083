// What a fill needs to know of skip patterns, besides the solver that applies them.
import { missingRows, type Frame, type Variable } from '../core/frame';
import { count, named } from '../core/words';
import { columnOf, encode, type Encoded } from '../preprocess/encode';
import type { Table } from '../table/table';
import { parseRule } from './parse';
import { passes, predicateInWords, type Rule } from './rule';
import { skipsAmong } from './skips';

/**
 * An empty date of death says that the patient probably lives. So a method is shown, after the `transformed`
 * variables, a missing indicator for each deciding column: which `given` rows lack all the cells that it decides.
 */
export function withSkipIndicators(transformed: Frame, given: Frame, rules: readonly Rule[]): Frame {
  const skips = skipsAmong(rules);
  if (skips.length === 0) return transformed;
  const indicators = [...new Set(skips.map(({ when }) => when.variable))].map((decider): Variable => {
    const columns = skips
      .filter(({ when }) => when.variable === decider)
      .map(({ variable }) => given.variables[variable].values);
    const values = columns[0].map((_, row) => Number(columns.every((own) => Number.isNaN(own[row]))));
    return { name: `skipped by ${given.variables[decider].name}`, kind: 'category', levels: 2, values };
  });
  return { ...transformed, variables: [...transformed.variables, ...indicators] };
}

/** The gaps of a variable that no known cell rules out. */
export function applicableGaps(frame: Frame, variable: number, rules: readonly Rule[]): Int32Array {
  const own = skipsAmong(rules).filter((skip) => skip.variable === variable);
  return missingRows(frame.variables[variable]).filter(
    (row) => !own.some(({ when }) => passes(when, frame.variables[when.variable].values[row])),
  );
}

/** For each column, the rows whose gaps the skip patterns among these rules leave empty. */
export function findNotApplicable(table: Table, texts: readonly string[]): Int32Array[] {
  const rows = table.columns.map((): Int32Array => new Int32Array());
  if (texts.length === 0) return rows;
  const encoded = encode(table);
  const skips = skipsAmong(texts.map((text) => parseRule(text, encoded)));
  for (const variable of new Set(skips.map((skip) => skip.variable))) {
    const applicable = new Set(applicableGaps(encoded.frame, variable, skips));
    const { isGap } = columnOf(encoded, variable);
    rows[encoded.columns[variable]] = missingRows(encoded.frame.variables[variable]).filter(
      (row) => !applicable.has(row) && isGap(row),
    );
  }
  return rows;
}

export interface NotApplicable {
  column: number;
  name: string;
  reason: string;
  rows: number[];
}

const REASON = 'not applicable where ';

/** For each column of the table, the rows among a fill's unfilled cells that do not apply. */
export const rowsNotApplicable = ({ columns }: Table, unfilled: readonly NotApplicable[]): number[][] =>
  columns.map(
    (_, at) => unfilled.find(({ column, reason }) => column === at && reason.startsWith(REASON))?.rows ?? [],
  );

/** The cells of the `chosen` columns that stayed empty in the `filled` table. Columns with one cause share a warning. */
export function listNotApplicable(
  rules: readonly Rule[],
  encoded: Encoded,
  filled: Table,
  chosen: ReadonlySet<number>,
  warn: (message: string) => void,
): NotApplicable[] {
  const skips = skipsAmong(rules);
  const entries = [...new Set(skips.map(({ variable }) => variable))].flatMap((variable) => {
    const column = encoded.columns[variable];
    if (!chosen.has(column)) return [];
    const { name, key, missing } = columnOf(encoded, variable);
    const rows = [...missingRows(encoded.frame.variables[variable])].filter((row) =>
      filled.columns[column].isGap(row),
    );
    const causes = skips
      .filter((skip) => skip.variable === variable)
      .map(({ when }) => predicateInWords(when, encoded));
    return rows.length
      ? [{ column, name, key, rows, cause: causes.join(', or where '), hasOthers: rows.length < missing }]
      : [];
  });
  for (const cause of new Set(entries.map((entry) => entry.cause))) {
    const own = entries.filter((entry) => entry.cause === cause);
    const cells = count(
      own.reduce((total, { rows }) => total + rows.length, 0),
      'cell',
    );
    const [verb, their] = own.length === 1 ? ['does', 'Its'] : ['do', 'Their'];
    const others = own.some(({ hasOthers }) => hasOthers) ? ` ${their} other gaps were filled.` : '';
    warn(
      `${named(own.map(({ key }) => key))} ${verb} not apply where ${cause}: ${cells} stayed empty.${others}`,
    );
  }
  return entries
    .sort((a, b) => a.column - b.column)
    .map(({ column, name, rows, cause }) => ({
      column,
      name,
      reason: REASON + cause,
      rows,
    }));
}
