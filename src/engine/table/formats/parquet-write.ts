import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import type { Progress } from '../../core/progress';
import { spellingOf } from '../column';
import { Storage } from '../layout';
import { DateSpelling, DAY } from '../spelling/dates';
import type { Column, Table } from '../table';
import { distinctNames, typedCells } from './typed-cells';

type SchemaElement = ParquetWriter['schema'][number];

const CELLS_IN_GROUP = 2 ** 20;

interface Plan {
  type: Omit<SchemaElement, 'name'>;
  convert(text: string, row: number): unknown;
}

const AS_TEXT: Plan = { type: { type: 'BYTE_ARRAY', converted_type: 'UTF8' }, convert: (text) => text };

function planDates(column: Column, spelling: DateSpelling): Plan {
  const { values } = column;
  if (!spelling.hasDate) return AS_TEXT;
  if (!spelling.hasTime && !values.some((value) => value % DAY)) {
    return { type: { type: 'INT32', converted_type: 'DATE' }, convert: (_, row) => values[row] / DAY };
  }
  return {
    type: {
      type: 'INT64',
      logical_type: { type: 'TIMESTAMP', unit: 'MICROS', isAdjustedToUTC: spelling.hasZone },
    },
    convert: (_, row) => BigInt(Math.round(values[row] * 1e6)),
  };
}

/** The narrowest type that holds every known cell. A column of mixed cells is text. */
function planColumn(column: Column): Plan {
  const cells = typedCells(column);
  const kinds = new Set<Storage>();
  let [whole, fits] = [true, true];
  for (let row = 0; row < column.rows; row++) {
    if (column.isGap(row)) continue;
    const { storage, text } = cells(row);
    kinds.add(storage);
    whole &&= /^-?\d+$/.test(text);
    fits &&= !whole || text.length < 19 || BigInt.asIntN(64, BigInt(text)) === BigInt(text);
  }
  const kind = kinds.size === 1 ? [...kinds][0] : Storage.String;
  const spelling = spellingOf(column);
  if (kind === Storage.Date && spelling instanceof DateSpelling) return planDates(column, spelling);
  if (kind === Storage.Boolean) return { type: { type: 'BOOLEAN' }, convert: (text) => text === 'true' };
  if (kind !== Storage.Number || (whole && !fits)) return AS_TEXT;
  return whole
    ? { type: { type: 'INT64' }, convert: (text) => BigInt(text) }
    : { type: { type: 'DOUBLE' }, convert: (text) => Number(text) };
}

/** Writes flat, typed columns in which every gap is a null. */
export async function* writeParquet(
  table: Table,
  progress: Progress,
): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  const { columns } = table;
  const names = distinctNames(columns.map((column) => column.name));
  const plans: Plan[] = [];
  for (const column of columns) await progress.reach((0.3 * plans.push(planColumn(column))) / columns.length);
  const fields = plans.map(({ type }, i): SchemaElement => ({
    ...type,
    name: names[i],
    repetition_type: 'OPTIONAL',
  }));
  const writer = new ByteWriter();
  const parquet = new ParquetWriter({
    writer,
    schema: [{ name: 'root', num_children: fields.length }, ...fields],
  });

  const cells = columns.map(typedCells);
  const rowGroupSize = Math.ceil(CELLS_IN_GROUP / columns.length);
  for (let start = 0; start < table.rows; start += rowGroupSize) {
    const rows = Array.from({ length: Math.min(rowGroupSize, table.rows - start) }, (_, i) => start + i);
    const columnData = columns.map((column, i) => ({
      name: names[i],
      data: rows.map((row) => (column.isGap(row) ? null : plans[i].convert(cells[i](row).text, row))),
    }));
    await parquet.write({ columnData, rowGroupSize });
    await progress.reach(0.3 + (0.7 * start) / table.rows);
  }
  await parquet.finish();
  yield new Uint8Array(writer.getBuffer());
}
