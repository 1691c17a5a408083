// Puts tables that were read apart into frames with the same variables and the same codes.
import { InputError } from '../../core/errors';
import type { Frame, Variable } from '../../core/frame';
import { count, listed, quoted } from '../../core/words';
import type { Samples } from './figure';
import { optionReader } from '../../table/column';
import type { Column, Table } from '../../table/table';
import type { EntitySummary } from '../../preprocess/entities';
import type { Groups } from '../../preprocess/entities/groups';
import { findColumn } from '../../table';
import { CROWD } from '../../preprocess/entities/holders';
import { holdersOf, groupRows } from './people';

export interface Tables {
  real: Table;
  twin: Table;
  holdout?: Table;
  /** Other rows of the twin's generator, drawn independently of the twin's. */
  secondDraw?: Table;
  /** Whose the real rows are. Without it, each is a different person's. */
  entity?: EntitySummary;
  /** For a twin made here: its whole table, and the least holders of a label that it shows. */
  source?: Table;
  minCategory?: number;
}

export interface AlignedColumn {
  /** The position in the real table. */
  column: number;
  name: string;
  real: Column;
  twin: Column;
  /** A category's labels: the real column's, then those that only the other tables have. */
  labels: string[];
  /** For each label, whether some real people hold it, but too few for it to be shown. */
  isRare: boolean[];
}

export interface Aligned {
  /** In step with the variables of `samples`. */
  columns: AlignedColumn[];
  samples: Samples;
  notes: string[];
}

export const isMeasurable = ({ type, missing, rows }: Column): boolean =>
  (type === 'number' || type === 'date' || type === 'category') && missing < rows;

export const nameOf = (table: Table, column: number): string => {
  const { name, key } = table.columns[column];
  return name === key ? name : `${name.trim() || 'Column'} #${column + 1}`;
};

/** The column of `other` that has the name of this one. Repeated names pair off in their order. */
export function counterpart(real: Table, column: number, other: Table): Column | undefined {
  const { name, key } = real.columns[column];
  const namesakes = other.columns.filter((candidate) => candidate.name === name);
  const earlier = real.columns.slice(0, column).filter((candidate) => candidate.name === name).length;
  return namesakes.find((candidate) => candidate.key === key) ?? namesakes[earlier];
}

function requireCounterpart(real: Table, column: number, holdout: Table): Column {
  const held = counterpart(real, column, holdout);
  if (held) return held;
  throw new InputError(
    `The holdout has no column ${quoted(nameOf(real, column))}. It must have the real table's columns.`,
  );
}

/** The columns that say whose a row is, in the real table or in other real rows. */
export const entityColumns = (table: Table, { real, entity }: Tables): Column[] =>
  (entity?.columns ?? []).map((key) => requireCounterpart(real, findColumn(real, key), table));

export const peopleIn = (table: Table, tables: Tables): Groups =>
  groupRows(entityColumns(table, tables), table.rows);

/** Another tool's twin may have people of its own, or lack the columns that would show them. */
export function peopleOfTwin(twin: Table, { real, entity }: Tables): Groups | undefined {
  const keys = entity?.columns.flatMap((key) => counterpart(real, findColumn(real, key), twin) ?? []);
  return keys && keys.length === entity?.columns.length ? groupRows(keys, twin.rows) : undefined;
}

function readNumbers(real: Column, other: Column): Float64Array {
  if (other.type === real.type) return other.values;
  return Float64Array.from({ length: other.rows }, (_, row) =>
    other.isGap(row) ? NaN : real.parse(other.text(row)),
  );
}

/** Other tools write the class `1` as `1.0`. Leading zeros stay, since they tell codes apart. */
const plainLabel = (text: string): string => text.trim().replace(/^(-?\d+)\.0+$/, '$1');

/** Codes cells by their labels, and gives a new label the next code. */
function labelReader(real: Column): { labels: string[]; read(other: Column): Float64Array } {
  const labels = [...real.levels];
  const codes = new Map(labels.map((label, level) => [label, level]));
  const plainCodes = new Map(labels.map((label, level) => [plainLabel(label), level]));
  const codeOf = (text: string): number => {
    let code =
      codes.get(text) ??
      plainCodes.get(plainLabel(text)) ??
      (real.type === 'category' ? real.parse(text) : NaN);
    if (Number.isNaN(code)) code = labels.push(text) - 1;
    codes.set(text, code);
    return code;
  };
  const read = (other: Column): Float64Array => {
    if (other === real && real.type === 'category') return real.values;
    return Float64Array.from({ length: other.rows }, (_, row) => {
      // `NA` may be a gap to a reader that saw only the twin, and a country in the real table.
      if (other.isGap(row)) return real.levels.includes(other.text(row)) ? codeOf(other.text(row)) : NaN;
      return codeOf(
        other.type === 'category' ? (other.levels[other.values[row]] ?? other.text(row)) : other.text(row),
      );
    });
  };
  return { labels, read };
}

interface Sides {
  name: string;
  labels: string[];
  variables: Variable[];
}

/** Most sets of options are too rare to compare, so each option that may be named is compared by itself. */
function alignOptions(
  name: string,
  sides: Column[],
  isShared: (ticks: Float64Array) => boolean,
): Sides[] | undefined {
  const read = optionReader(sides[0]);
  if (!read) return undefined;
  const sets = sides.map(({ rows, isGap, text }) =>
    Array.from({ length: rows }, (_, row) => (isGap(row) ? undefined : read(text(row)))),
  );
  return [...new Set(sides[0].levels.flatMap(read))].flatMap((option) => {
    const own = { name: `${name}: ${option}`, kind: 'category', levels: 2 } as const;
    const variables = sets.map((cells) => ({
      ...own,
      values: Float64Array.from(cells, (set) => (set ? Number(set.includes(option)) : NaN)),
    }));
    return isShared(variables[0].values)
      ? [{ name: own.name, labels: ['not ticked', 'ticked'], variables }]
      : [];
  });
}

export function alignColumn(name: string, sides: Column[]): Sides {
  const [real] = sides;
  if (real.type === 'number' || real.type === 'date') {
    const variables = sides.map((side): Variable => ({
      name,
      kind: 'number',
      levels: 0,
      values: readNumbers(real, side),
    }));
    return { name, labels: [], variables };
  }
  const { labels, read } = labelReader(real);
  const variables = sides
    .map(read)
    .map((values): Variable => ({ name, kind: 'category', levels: labels.length, values }));
  return { name, labels, variables };
}

/** Aligns the real table's `wanted` columns. Those that the twin lacks, or leaves empty, are noted. */
export function alignTables(tables: Tables, wanted: number[]): Aligned {
  const { real, twin, holdout, secondDraw, minCategory = CROWD } = tables;
  const people = {
    real: peopleIn(real, tables),
    holdout: holdout && peopleIn(holdout, tables),
    twin: peopleOfTwin(twin, tables),
  };
  const others = [holdout, secondDraw].filter((table) => table !== undefined);
  const frames = [real, twin, ...others].map(({ rows }): Frame => ({ rows, variables: [] }));
  const columns: AlignedColumn[] = [];
  const absent: string[] = [];
  const notes: string[] = [];
  for (const column of wanted) {
    const name = nameOf(real, column);
    const made = counterpart(real, column, twin);
    if (!made || made.missing === made.rows) {
      absent.push(quoted(name));
      continue;
    }
    const sides = [real.columns[column], made, ...others.map((own) => requireCounterpart(real, column, own))];
    const least = Math.max(CROWD, minCategory);
    const isShared = (ticks: Float64Array): boolean => (holdersOf(ticks, people.real).get(1) ?? 0) >= least;
    const parts = alignOptions(name, sides, isShared) ?? [alignColumn(name, sides)];
    for (const { labels, variables, ...part } of parts) {
      variables.forEach((variable, side) => frames[side].variables.push(variable));
      const holders = labels.length > 0 ? holdersOf(variables[0].values, people.real) : undefined;
      const isRare = labels.map((_, level) => (holders?.get(level) ?? Infinity) < least);
      columns.push({ column, name: part.name, real: real.columns[column], twin: made, labels, isRare });
    }
    const unread = (parts[0]?.variables[1].values.filter(Number.isNaN).length ?? 0) - made.missing;
    if (unread > 0) {
      notes.push(
        `In the twin's ${quoted(name)}, ${count(unread, 'cell')} could not be read as a ${real.columns[column].type}, and counted as gaps.`,
      );
    }
  }
  if (absent.length > 0)
    notes.push(`The twin has no values for ${listed(absent)}, so the figures leave that out.`);
  const further = { holdout: holdout && frames[2], secondDraw: secondDraw && frames.at(-1) };
  return { columns, samples: { real: frames[0], twin: frames[1], ...further, people }, notes };
}
