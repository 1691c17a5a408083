import {
  parquetMetadata,
  parquetRead,
  parquetSchema,
  type ParquetParsers,
  type SchemaElement,
} from 'hyparquet';
import type { Grid, Reading } from '../grid/grid';
import { Storage } from '../layout';

import { DAY } from '../spelling/dates';
import { NULL, type Leaf, type Node } from './nesting';
import { checkParquet } from './parquet-check';
import { RecordFlattener } from './records';

/** A date as text. The library would hand over a `Date`, and so drop the microseconds. */
class Stamp {
  constructor(readonly text: string) {}
}

function stamp(ticks: bigint, digits: number): Stamp {
  const perSecond = 10n ** BigInt(digits);
  const rest = ((ticks % perSecond) + perSecond) % perSecond;
  const whole = new Date(Number((ticks - rest) / perSecond) * 1000)
    .toISOString()
    .slice(0, -5)
    .replace('T', ' ');
  return new Stamp(
    rest === 0n
      ? whole
      : `${whole}.${String(rest)
          .padStart(digits, '0')
          .replace(/(000)+$/, '')}`,
  );
}

const PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: (ticks) => stamp(ticks, 3),
  timestampFromMicroseconds: (ticks) => stamp(ticks, 6),
  timestampFromNanoseconds: (ticks) => stamp(ticks, 9),
  dateFromDays: (days) => new Stamp(new Date(days * DAY * 1000).toISOString().split('T')[0]),
};

/** The shortest text that gives back the same number. A float keeps its point, and so its type on the way out. */
function spellNumber(value: number, element?: SchemaElement): string {
  if (element?.converted_type === 'DECIMAL') return value.toFixed(element.scale ?? 0);
  let shortest = value;
  if (element?.type === 'FLOAT') {
    for (let digits = 9; digits >= 6; digits--) {
      const shorter = Number(value.toPrecision(digits));
      if (Math.fround(shorter) === value) shortest = shorter;
    }
  }
  const isFloat = element?.type === 'FLOAT' || element?.type === 'DOUBLE';
  return isFloat && Number.isSafeInteger(shortest) ? `${shortest}.0` : String(shortest);
}

function timeOfDay(ticks: number | bigint, unit: string): Leaf {
  const { text } = stamp(BigInt(ticks), unit === 'MILLIS' ? 3 : unit === 'MICROS' ? 6 : 9);
  return { storage: Storage.Date, text: text.slice(11) };
}

function nodeOf(value: unknown, element?: SchemaElement): Node {
  const logical = element?.logical_type;
  if (value === null || value === undefined) return NULL;
  if (typeof value === 'string') return { storage: Storage.String, text: value };
  if (typeof value === 'boolean') return { storage: Storage.Boolean, text: String(value) };
  if (typeof value === 'number' || typeof value === 'bigint') {
    if (logical?.type === 'TIME') return timeOfDay(value, logical.unit);
    return {
      storage: Storage.Number,
      text: typeof value === 'number' ? spellNumber(value, element) : String(value),
    };
  }
  if (value instanceof Stamp) {
    return {
      storage: Storage.Date,
      text: value.text + (logical?.type === 'TIMESTAMP' && logical.isAdjustedToUTC ? 'Z' : ''),
    };
  }
  if (value instanceof Uint8Array) {
    return {
      storage: Storage.String,
      text: Array.from(value, (byte) => byte.toString(16).padStart(2, '0')).join(''),
    };
  }
  if (Symbol.iterator in Object(value)) return Array.from(value as Iterable<unknown>, (item) => nodeOf(item));
  return new Map(Object.entries(value).map(([key, item]) => [key, nodeOf(item)]));
}

export async function readParquet(bytes: Uint8Array, { findings, progress }: Reading): Promise<Grid> {
  // A copy, since the library reads whole buffers and `bytes` may be part of one.
  const file = new Uint8Array(bytes).buffer;
  const metadata = parquetMetadata(file);
  const schema = parquetSchema(metadata);
  checkParquet(file, metadata, schema);
  const elements = schema.children.map(({ element }) => element);
  const groups = metadata.row_groups;
  const rows = groups.reduce((sum, group) => sum + Number(group.num_rows), 0);

  const chunks = groups.flatMap((group) => group.columns.flatMap((chunk) => chunk.meta_data ?? []));

  const builtIn = chunks.every(({ codec }) => codec === 'SNAPPY' || codec === 'UNCOMPRESSED');
  const compressors = builtIn ? undefined : (await import('hyparquet-compressors')).compressors;

  const records = new RecordFlattener(findings);
  let rowStart = 0;
  for (const group of groups) {
    const rowEnd = rowStart + Number(group.num_rows);
    let read: unknown[][] = [];
    await parquetRead({
      file,
      metadata,
      compressors,
      parsers: PARSERS,
      rowStart,
      rowEnd,
      onComplete: (all) => (read = all),
    });
    for (const [i, values] of read.entries()) {
      records.add(
        new Map(elements.map((element, column) => [element.name, nodeOf(values[column], element)])),
      );
      if (i % 1024 === 0) await progress.reach((rowStart + i) / rows);
    }
    rowStart = rowEnd;
  }
  return records.finish({ format: 'parquet', header: true });
}
