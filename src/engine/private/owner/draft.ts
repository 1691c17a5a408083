// A first schema, for the table's owner to check. It is read from the real rows without noise, so it is not
// private: it only keeps out the rare labels and extreme values that a hurried reader would miss.
import { count, named, quoted } from '../../core/words';
import { findEntity } from '../../preprocess/entities';
import { spellingOf } from '../../table/column';
import { splitDate } from '../../table/spelling/date-shapes';
import { DateSpelling } from '../../table/spelling/dates';
import { NumberSpelling } from '../../table/spelling/numbers';
import type { Column, Table } from '../../table/table';
import { dateStyle, ISO_FORMATS, type Scale } from '../cells/scale';
import type { FieldDescriptor, TableSchema } from '../table-schema';
import type { PrivateOptions } from '../types';
import { findMisread } from './misread';

/** Whatever fewer people have stays out of a draft. */
const LEAST_PEOPLE = 5;
const MOST_DECIMALS = 6;
/** With more of its cells lost or changed on its scale, a column is better left empty. */
const MOST_MISREAD = 0.2;
const DESCRIPTION =
  'A draft, read from the real table. Keep only labels and bounds that are public knowledge, then remove "draft".';

// prettier-ignore
const CODES: Record<string, string> = {
  year: '%Y', month: '%m', name: '%b', day: '%d', hour: '%H', minute: '%M', second: '%S',
};

export interface Draft {
  schema: TableSchema;
  /** What the owner should know of it. */
  notes: string[];
}

type PersonOf = (row: number) => number;

/** The greatest value that enough people reach, or the least of all if there are too few. */
function reachedByMany(values: Float64Array, personOf: PersonOf): number {
  const greatest = new Map<number, number>();
  values.forEach((value, row) => {
    if (value > (greatest.get(personOf(row)) ?? -Infinity)) greatest.set(personOf(row), value);
  });
  const sorted = Float64Array.from(greatest.values()).sort();
  return sorted[Math.max(0, sorted.length - LEAST_PEOPLE)];
}

function innerRange({ values }: Column, personOf: PersonOf): number[] {
  const least = -reachedByMany(
    values.map((value) => -value),
    personOf,
  );
  return [least, reachedByMany(values, personOf)].sort((a, b) => a - b);
}

function decimalsOf(value: number): number {
  let decimals = 0;
  while (decimals < MOST_DECIMALS && Number(value.toFixed(decimals)) !== value) decimals++;
  return Number.isNaN(value) ? NaN : decimals;
}

function numberField(column: Column, personOf: PersonOf): [Partial<FieldDescriptor>, Scale] {
  const spelling = spellingOf(column);
  const { mark, padding } =
    spelling instanceof NumberSpelling ? spelling : ({ mark: '.', padding: 0 } as const);
  const [low, high] = innerRange(column, personOf);
  const digits = Math.ceil(Math.log10(Math.max(1, -low, high)));
  // A double holds 15 digits, and rounding the bounds may add one.
  const decimals = Math.min(reachedByMany(column.values.map(decimalsOf), personOf), Math.max(0, 13 - digits));
  const step = 10 ** Math.max(-decimals, Math.floor(Math.log10(high - low || Math.abs(high) || 1)));
  const round = (steps: number): number => Number((steps * step).toFixed(decimals));
  const constraints = { minimum: round(Math.floor(low / step)), maximum: round(Math.ceil(high / step)) };
  const field = {
    ...(decimals > 0 && { decimals }),
    ...(padding > 0 && { padding: Math.min(padding, MOST_DECIMALS) }),
    ...(mark === ',' && { decimalChar: mark }),
    constraints,
  };
  return [
    { type: decimals > 0 ? 'number' : 'integer', ...field },
    { type: 'number', decimals, mark },
  ];
}

/** The column's own layout, as far as a pattern can say it. */
function patternOf({ style: { typical, dayFirst } }: DateSpelling): string | undefined {
  const spans = new RegExp(splitDate(typical)?.shape ?? '', 'ud').exec(typical)?.indices?.groups ?? {};
  const codes: Record<string, string> = {
    ...CODES,
    first: dayFirst ? '%d' : '%m',
    last: dayFirst ? '%m' : '%d',
  };
  const slots = Object.entries(spans).filter(([, span]) => span);
  if (slots.some(([field]) => !codes[field])) return undefined;
  const pattern = slots
    .sort(([, a], [, b]) => b[0] - a[0])
    .reduce((text, [field, [start, end]]) => text.slice(0, start) + codes[field] + text.slice(end), typical);
  return dateStyle(pattern) && pattern;
}

function dateField(column: Column, personOf: PersonOf): [Partial<FieldDescriptor>, Scale] | undefined {
  const spelling = spellingOf(column);
  if (!(spelling instanceof DateSpelling)) return undefined;
  const type = !spelling.hasDate ? 'time' : spelling.hasTime ? 'datetime' : 'date';
  const format = patternOf(spelling) ?? ISO_FORMATS[type];
  const style = dateStyle(format);
  if (!style) return undefined;
  const [first, last] = innerRange(column, personOf).map((seconds) =>
    new Date(seconds * 1000).getUTCFullYear(),
  );
  const [start, end] = type === 'time' ? [0, 86_400_000] : [Date.UTC(first, 0), Date.UTC(last + 1, 0)];
  const [minimum, maximum] = [start, end - style.grid.step].map((time) =>
    DateSpelling.inStyle(style).format(time / 1000),
  );
  const own = format === ISO_FORMATS[type] ? {} : { format };
  return [
    { type, ...own, constraints: { minimum, maximum } },
    { type: 'date', format },
  ];
}

function commonLabels({ levels, values }: Column, personOf: PersonOf): string[] {
  const holders = levels.map(() => new Set<number>());
  values.forEach((level, row) => holders[level]?.size < LEAST_PEOPLE && holders[level].add(personOf(row)));
  const common = levels
    .filter((_, level) => holders[level].size >= LEAST_PEOPLE)
    .map((label) => label.trim());
  return common.sort(new Intl.Collator('en', { numeric: true }).compare);
}

function isReadable(column: Column, scale: Scale): boolean {
  const { lost, changed } = findMisread(column, { missing: [], usualMarkers: false }, scale);
  return lost.length + changed.length <= MOST_MISREAD * (column.rows - column.missing);
}

function describe(column: Column, personOf: PersonOf, notes: string[]): Partial<FieldDescriptor> {
  const { type, key, levels, rows, missing } = column;
  if (type === 'id') return { type: 'string', constraints: { unique: true } };
  if (type === 'category') {
    const labels = commonLabels(column, personOf);
    if (labels.length > 0 && labels.length < levels.length) {
      const rare = count(levels.length - labels.length, 'label');
      notes.push(
        `${quoted(key)} lacks ${rare} that fewer than ${LEAST_PEOPLE} people hold. Add any that is public.`,
      );
    }
    if (labels.length > 0) return { type: 'string', constraints: { enum: labels } };
  }
  if ((type === 'number' || type === 'date') && rows - missing >= LEAST_PEOPLE) {
    const [field, scale] = (type === 'number' ? numberField : dateField)(column, personOf) ?? [];
    if (field && scale && isReadable(column, scale)) return field;
  }
  return { type: 'any' };
}

export function draftSchema(table: Table, { entity: choice }: Pick<PrivateOptions, 'entity'> = {}): Draft {
  const entity = findEntity(table, choice);
  const personOf: PersonOf = (row) => entity?.ofRow[row] ?? row;
  const notes: string[] = [];
  const fields = table.columns.map((column): FieldDescriptor => {
    const isKey = entity?.columns.length === 1 && entity.columns[0] === column.key;
    const markers = column.markers
      .filter((marker) => marker.count >= LEAST_PEOPLE)
      .map(({ text }) => text.trim());
    return {
      name: column.key,
      ...(isKey ? { type: 'string' } : describe(column, personOf, notes)),
      ...(markers.length > 0 && { missingValues: ['', ...markers.sort()] }),
    };
  });
  const emptied = fields.filter(({ type }) => type === 'any').map(({ name }) => name);
  if (emptied.length > 0) notes.push(`These are left empty in the twin: ${named(emptied)}.`);
  if (entity)
    notes.push(`Rows that agree in ${named(entity.columns)} are taken for one person’s. Check that.`);

  const whose = entity ? { entity: entity.columns } : choice === 'none' && { entity: choice };
  return {
    schema: { description: DESCRIPTION, draft: true, ...whose, fields },
    notes,
  };
}
