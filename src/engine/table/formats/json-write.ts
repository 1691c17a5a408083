import type { Progress } from '../../core/progress';
import type { Table } from '../table';
import { inChunks } from './delimited-write';
import { place, toJson, type Fields } from './nesting';
import { distinctNames, typedCells } from './typed-cells';

/** Writes one object for each row, with dotted paths nested again. */
export async function* writeJson(
  table: Table,
  lines: boolean,
  progress: Progress,
): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  const { columns, layout } = table;
  const flat = columns.filter(({ path }) => path.length === 1);
  const names = new Map(distinctNames(flat.map(({ name }) => name)).map((name, i) => [flat[i], name]));
  const paths = columns.map((column) => (names.has(column) ? [names.get(column) ?? ''] : column.path));
  const cells = columns.map(typedCells);
  const { wrapper = [], indent = '' } = lines ? {} : layout;
  const margin = indent.repeat(wrapper.length + 1);

  const spell = (row: number): string => {
    const record: Fields = new Map();
    paths.forEach((path, i) => place(record, path, cells[i](row)));
    const text = toJson(record, indent, margin);
    return lines ? `${text}\n` : `${row === 0 ? '' : ','}\n${margin}${text}`;
  };
  const lineStart = (depth: number): string => indent && `\n${indent.repeat(depth)}`;
  const open = wrapper.map((key, depth) => `{${lineStart(depth + 1)}${JSON.stringify(key)}: `).join('');
  const close = wrapper
    .map((_, depth) => `${lineStart(depth)}}`)
    .reverse()
    .join('');

  const utf8 = new TextEncoder();
  if (!lines) yield utf8.encode(`${open}[`);
  for await (const text of inChunks(table.rows, spell, progress)) yield utf8.encode(text);
  if (!lines) yield utf8.encode(`\n${indent.repeat(wrapper.length)}]${close}\n`);
}
