// Reading keeps a list or a map of no fixed shape whole, since its absent items are no gaps to fill. To be
// modelled, such a column is unfolded into fields, and new fields are folded into whole cells again.
import type { Progress } from '../core/progress';
import { Findings } from './findings';
import { JsonFault, JsonParser } from './formats/json-parser';
import { isLeaf, NULL, place, toJson, type Fields, type Leaf, type Node, type Step } from './formats/nesting';
import { typedCells } from './formats/typed-cells';
import { CellsBuilder } from './grid/cells';
import type { GridColumn } from './grid/grid';
import { Storage } from './layout';
import type { Column, ColumnType, Table } from './table';
import { typeColumns } from './typing/table';

/** A field is kept if this share of the records holds it, and so many. */
export const LEAST_HOLDERS = { share: 0.05, records: 5 };
/** How far down a list items are kept, if half of the records have them and if fewer do. */
const LONGEST_LIST = { common: 32, sparse: 8 };
/** Of one column's fields that under half of the records hold. */
const MOST_SPARSE_FIELDS = 32;

export interface Unfolded {
  fields: Column[];
  /** The paths that got no field, commonest first. */
  leftOut: string[];
  /** What a cell without any field is. */
  hollow: '[]' | '{}';
}

/** Of a list that is too long, one item too many is given, so that it can be named. */
function* leavesOf(node: Node, path: Step[]): Generator<[Step[], Leaf]> {
  if (isLeaf(node)) return yield [path, node];
  const children = Array.isArray(node) ? node.slice(0, LONGEST_LIST.common + 1) : node;
  for (const [step, child] of children.entries()) yield* leavesOf(child, [...path, step]);
}

function nodeAt(column: Column, row: number): Node {
  const leaf = { storage: column.storage(row), text: column.text(row) };
  try {
    return leaf.storage === Storage.Json ? new JsonParser(leaf.text).value() : leaf;
  } catch (fault) {
    // A cell that the user has corrected need not be JSON any more.
    if (fault instanceof JsonFault) return { ...leaf, storage: Storage.String };
    throw fault;
  }
}

interface Found {
  path: Step[];
  holders: Map<number, Leaf>;
}

function gridColumn({ path, holders }: Found, rows: number): GridColumn {
  const [cells, storage] = [new CellsBuilder(), new Uint8Array(rows)];
  for (let row = 0; row < rows; row++) {
    const leaf = holders.get(row);
    cells.add(leaf?.text ?? '');
    storage[row] = leaf?.storage ?? Storage.Absent;
  }
  return { name: path.join('.'), path, cells: cells.finish(), storage };
}

function typed(
  columns: GridColumn[],
  progress: Progress,
  types?: Record<string, ColumnType>,
): Promise<Column[]> {
  const rows = columns[0]?.cells.rows ?? 0;
  return typeColumns(
    { rows, columns, layout: { format: 'json', header: true }, place: (row) => `record ${row + 1}` },
    { options: { types }, findings: new Findings(), progress, memo: new Map() },
  );
}

const isWords = ({ type }: Column): boolean => type === 'category' || type === 'text' || type === 'id';

/** The items of a list are labels or text together. By itself, a rare last item would pass for a label. */
async function typeFields(found: readonly Found[], rows: number, progress: Progress): Promise<Column[]> {
  const columns = found.map((own) => gridColumn(own, rows));
  const alone = await typed(columns, progress);
  const lists = new Map<string, number[]>();
  for (const [at, { path }] of found.entries()) {
    const keys = JSON.stringify(path.map((step) => (typeof step === 'string' ? step : 0)));
    if (isWords(alone[at]) && !lists.get(keys)?.push(at)) lists.set(keys, [at]);
  }
  const types: Record<string, ColumnType> = {};
  for (const items of [...lists.values()].filter(({ length }) => length > 1)) {
    const leaves = items.flatMap((at) => [...found[at].holders.values()]);
    const path = found[items[0]].path.filter((step) => typeof step === 'string');
    const all = gridColumn({ path, holders: new Map(leaves.entries()) }, leaves.length);
    const [together] = await typed([all], progress);
    for (const at of items)
      if (isWords(together) && alone[at].type !== together.type) types[`#${at + 1}`] = together.type;
  }
  return Object.keys(types).length ? typed(columns, progress, types) : alone;
}

export async function unfold({ rows }: Table, column: Column, progress: Progress): Promise<Unfolded> {
  const found = new Map<string, Found>();
  let lists = 0;
  for (let row = 0; row < rows; row++) {
    if (row % 1024 === 0) await progress.reach(row / rows);
    if (column.isGap(row)) continue;
    const node = nodeAt(column, row);
    lists += Number(Array.isArray(node)) - Number(node instanceof Map);
    for (const [path, leaf] of leavesOf(node, [...column.path])) {
      const key = JSON.stringify(path);
      if (!found.has(key)) found.set(key, { path, holders: new Map() });
      found.get(key)?.holders.set(row, leaf);
    }
  }

  const commonestFirst = [...found.values()].sort((a, b) => b.holders.size - a.holders.size);
  const least = Math.max(LEAST_HOLDERS.records, LEAST_HOLDERS.share * rows);
  const isWithin = ({ path }: Found, items: number): boolean =>
    path.every((step) => typeof step === 'string' || step < items);
  const isCommon = ({ holders }: Found): boolean => holders.size >= Math.max(2, rows / 2);
  const common = commonestFirst.filter((own) => isCommon(own) && isWithin(own, LONGEST_LIST.common));
  const sparse = commonestFirst.filter(
    (own) => !isCommon(own) && own.holders.size >= least && isWithin(own, LONGEST_LIST.sparse),
  );
  const kept = new Set([...common, ...sparse.slice(0, MOST_SPARSE_FIELDS)]);
  const inOrder = [...found.values()].filter((own) => kept.has(own));
  const fields = await typeFields(inOrder, rows, progress.part(1, 1));
  return {
    fields,
    leftOut: commonestFirst.filter((own) => !kept.has(own)).map(({ path }) => path.join('.')),
    hollow: lists > 0 ? '[]' : '{}',
  };
}

/** An absent item leaves no hole in its list. */
function closeUp(node: Node): Node {
  if (Array.isArray(node)) return node.flatMap((item) => [closeUp(item)]);
  return node instanceof Map ? new Map([...node].map(([key, child]) => [key, closeUp(child)])) : node;
}

/** Spells a cell of `whole` from its fields. One that is held but has no value is null. */
export function folder(
  whole: Column,
  fields: readonly Column[],
  hollow: Unfolded['hollow'],
  isHeld: (field: number, row: number) => boolean,
): (row: number) => string {
  const cells = fields.map((field) => typedCells(field));
  const paths = fields.map(({ path }) => ['cell', ...path.slice(whole.path.length)]);
  return (row) => {
    const record: Fields = new Map();
    for (const [at, field] of fields.entries()) {
      if (!field.isGap(row)) place(record, paths[at], cells[at](row));
      else if (isHeld(at, row)) place(record, paths[at], NULL);
    }
    const node = record.get('cell');
    return node ? toJson(closeUp(node)) : hollow;
  };
}
