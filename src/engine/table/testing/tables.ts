import {
  readTable,
  writeTable,
  type Column,
  type ReadRequest,
  type Table,
  type WriteOptions,
} from '../index';

export const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

export const csv = (text: string, options?: ReadRequest): Promise<Table> => readTable(utf8(text), options);

export async function bytesOf(table: Table | AsyncIterable<Table>, options?: WriteOptions): Promise<Buffer> {
  const chunks = [];
  for await (const chunk of writeTable(table, options)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

export const textOf = async (table: Table | AsyncIterable<Table>, options?: WriteOptions): Promise<string> =>
  (await bytesOf(table, options)).toString();

export const textsOf = (column: Column): string[] =>
  Array.from({ length: column.rows }, (_, row) => column.text(row));

/** The header, then every row. */
export const cellsOf = (table: Table): string[][] => [
  table.columns.map((column) => column.name),
  ...Array.from({ length: table.rows }, (_, row) => table.columns.map((column) => column.text(row))),
];

/** A table whose first column holds these cells, beside a column of labels that keeps every row in it. */
export function tableWith(name: string, cells: string[], options?: ReadRequest): Promise<Table> {
  const lines = cells.map((cell, row) => `"${cell.replaceAll('"', '""')}",${'xy'[row % 2]}\n`);
  return csv(`${name},side\n${lines.join('')}`, options);
}

export const columnOf = async (name: string, cells: string[], options?: ReadRequest): Promise<Column> =>
  (await tableWith(name, cells, options)).columns[0];
