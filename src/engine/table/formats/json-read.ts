import { InputError } from '../../core/errors';
import { counted, listed, quote } from '../findings';
import { GridBuilder } from '../grid/builder';
import type { Grid, Reading } from '../grid/grid';
import { Storage, type Layout } from '../layout';
import { lineAt } from './encoding';
import { JsonFault, JsonParser } from './json-parser';
import { isLeaf, NULL, toJson, type Fields, type Node } from './nesting';
import { RecordFlattener } from './records';

const MOST_BAD_LINES = 20;

/** The values of a JSON Lines file. A few lines that are not JSON are reported and stepped over. */
function* linesOf(parser: JsonParser, { findings }: Reading): Generator<Node> {
  const { text } = parser;
  for (let bad = 0; parser.peek() !== '';) {
    const start = parser.at;
    try {
      yield parser.value();
      if (parser.peek() === ',') parser.at++;
    } catch (fault) {
      if (!(fault instanceof JsonFault) || ++bad > MOST_BAD_LINES) throw fault;
      parser.at = text.indexOf('\n', start) + 1 || text.length;
      const line = quote(text.slice(start, parser.at).trim(), 200);
      findings.warn(
        `Line ${lineAt(text, start)} is not valid JSON (${fault.problem}) and was left out: ${line}.`,
      );
    }
  }
}

/** The longest list of records or rows in an object, and the keys that lead to it. */
function findList(fields: Fields): { wrapper: string[]; items: Node[] } | undefined {
  let best: ReturnType<typeof findList>;
  for (const [key, node] of fields) {
    const isTable = Array.isArray(node) && node.length > 0 && !node.some(isLeaf);
    const found = isTable ? { wrapper: [], items: node } : node instanceof Map ? findList(node) : undefined;
    if (found && found.items.length > (best?.items.length ?? 0))
      best = { ...found, wrapper: [key, ...found.wrapper] };
  }
  return best;
}

/** Finds the table in a file that is one object: inside a wrapper, column by column, or keyed by id. */
function unwrap(fields: Fields, { findings }: Reading): { wrapper?: string[]; items: Node[] } {
  const values = [...fields.values()];
  const list = findList(fields);
  const names = fields.get('columns');
  const rows = fields.get('data');
  if (Array.isArray(names) && Array.isArray(rows) && rows.every(Array.isArray))
    return { items: [names, ...rows] };

  const containers = values.filter((node) => node instanceof Map || Array.isArray(node));
  const steps = containers.map((node) => [...node.keys()].join());
  if (
    values.length > 1 &&
    containers.length === values.length &&
    steps.every((keys) => keys === steps[0] && /^[\d,]+$/.test(keys))
  ) {
    const columns = containers.map((node) => [...node.values()]);
    const keys = [...fields.keys()];
    return { items: columns[0].map((_, row) => new Map(keys.map((key, i) => [key, columns[i][row]]))) };
  }
  const records = values.filter((node) => node instanceof Map);
  const alike = (record: Fields): boolean => [...record.keys()].some((key) => records[0].has(key));
  if (values.length > 1 && records.length === values.length && records.every(alike)) {
    findings.warn('The records are the values of an object. Their keys are in the column "(key)".');
    const keys = [...fields.keys()];
    return {
      items: records.map(
        (record, i) => new Map([['(key)', { storage: Storage.String, text: keys[i] }], ...record]),
      ),
    };
  }
  if (!list) return { items: [fields] };
  const others = [...fields.keys()].filter((key) => key !== list.wrapper[0]).map((key) => quote(key));
  if (others.length > 0)
    findings.warn(`Read the records under ${quote(list.wrapper.join('.'))}. Left out: ${listed(others)}.`);
  return list;
}

/** Objects are records, lists are rows as in a sheet, and plain values are one column. */
async function tabulate(
  items: Iterable<Node>,
  layout: Layout,
  parser: JsonParser,
  reading: Reading,
): Promise<Grid> {
  const records = new RecordFlattener(reading.findings);
  const rows = new GridBuilder(reading, 'row');
  let first: Node | undefined;
  let count = 0;
  let skipped = 0;
  for (const item of items) {
    if (item !== NULL) first ??= item;
    if (!first || Array.isArray(item) !== Array.isArray(first) || isLeaf(item) !== isLeaf(first)) skipped++;
    else if (Array.isArray(item)) {
      const leaves = item.map((node) =>
        isLeaf(node) ? node : { storage: Storage.Json, text: toJson(node) },
      );
      rows.add({
        line: count + 1,
        cells: leaves.map(({ text }) => text),
        storage: leaves.map(({ storage }) => storage),
      });
    } else records.add(item instanceof Map ? item : new Map([['value', item]]));
    if (++count % 256 === 0) await reading.progress.reach(parser.at / parser.text.length);
  }
  if (skipped > 0) reading.findings.warn(`Left out as not being records: ${counted(skipped, 'item')}.`);
  return Array.isArray(first) ? rows.finish(layout) : records.finish(layout);
}

async function readDocument(parser: JsonParser, reading: Reading): Promise<Grid> {
  const { text } = parser;
  const isList = parser.peek() === '[';
  const head = text.slice(parser.at, parser.at + 2 ** 20);
  const named = /\.(jsonl|ndjson)(\.gz)?$/i.test(reading.name);
  // In one document, a line that starts with a bracket never follows one that ends with a bracket.
  if (/^.*[^\s,[{:] *[\r\n]+[[{]/.test(head) || (named && !isList)) {
    return tabulate(linesOf(parser, reading), { format: 'jsonl', header: true }, parser, reading);
  }
  const layout: Layout = {
    format: 'json',
    header: true,
    indent: /^[[{]\s*?\n([ \t]+)(?!\{.*\})\S/.exec(head)?.[1],
  };
  let grid: Grid;
  if (isList) grid = await tabulate(parser.items(1), layout, parser, reading);
  else {
    const value = parser.value();
    const { wrapper, items } =
      parser.peek() === '' && value instanceof Map
        ? unwrap(value, reading)
        : { wrapper: undefined, items: [value, ...linesOf(parser, reading)] };
    grid = await tabulate(items, { ...layout, wrapper }, parser, reading);
  }
  if (parser.peek() !== '') parser.expected('the end of the file');
  return grid;
}

export async function readJson(text: string, reading: Reading): Promise<Grid> {
  const parser = new JsonParser(text);
  try {
    const grid = await readDocument(parser, reading);
    const key = parser.repeatedKey;
    if (key !== undefined)
      reading.findings.warn(`An object has the key ${quote(key)} twice. The last value was kept.`);
    return grid;
  } catch (fault) {
    if (!(fault instanceof JsonFault)) throw fault;
    const column = fault.at - text.lastIndexOf('\n', fault.at - 1);
    throw new InputError(
      `The JSON is not valid at line ${lineAt(text, fault.at)}, character ${column}: ${fault.problem}.`,
    );
  }
}
