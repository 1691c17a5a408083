import type { Progress } from '../../core/progress';
import { inChunks } from './delimited-write';
import { place, toJson, type Fields } from './nesting';
import type { Parts } from './parts';
import { distinctNames, typedCells } from './typed-cells';

/** Writes one object for each row, with dotted paths nested again. */
export async function* writeJson(
  { first, all, specimens }: Parts,
  lines: boolean,
  progress: Progress,
): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  const { columns, layout } = first;
  const flat = columns.filter(({ path }) => path.length === 1);
  const names = new Map(distinctNames(flat.map(({ name }) => name)).map((name, i) => [flat[i], name]));
  const paths = columns.map((column) => (names.has(column) ? [names.get(column) ?? ''] : column.path));
  const { wrapper = [], indent = '' } = lines ? {} : layout;
  const margin = indent.repeat(wrapper.length + 1);

  const lineStart = (depth: number): string => indent && `\n${indent.repeat(depth)}`;
  const open = wrapper.map((key, depth) => `{${lineStart(depth + 1)}${JSON.stringify(key)}: `).join('');
  const close = wrapper
    .map((_, depth) => `${lineStart(depth)}}`)
    .reverse()
    .join('');

  const utf8 = new TextEncoder();
  if (!lines) yield utf8.encode(`${open}[`);
  let written = 0;
  for await (const part of all) {
    const cells = part.columns.map((column, i) => typedCells(column, specimens[i]));
    const spell = (row: number): string => {
      const record: Fields = new Map();
      paths.forEach((path, i) => place(record, path, cells[i](row)));
      const text = toJson(record, indent, margin);
      return lines ? `${text}\n` : `${written++ === 0 ? '' : ','}\n${margin}${text}`;
    };
    for await (const text of inChunks(part.rows, spell, progress)) yield utf8.encode(text);
  }
  if (!lines) yield utf8.encode(`\n${indent.repeat(wrapper.length)}]${close}\n`);
}
