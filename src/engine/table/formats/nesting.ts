import { Storage } from '../layout';
import type { Column } from '../table';

/** A value that keeps its source text, which `JSON.parse` would lose for 1.50 or an 18-digit id. */
export interface Leaf {
  storage: Storage;
  text: string;
}

export type Node = Leaf | Node[] | Fields;
export type Fields = Map<string, Node>;
export type Step = Column['path'][number];

export const NULL: Leaf = { storage: Storage.Null, text: '' };

export const isLeaf = (node: Node): node is Leaf => !(node instanceof Map || Array.isArray(node));

const HOLLOWS = ['null', '{}', '[]'];

/**
 * Where other records have fields, one may have null, {} or []. That gets no column of its own: the first of
 * the fields is a gap whose storage says which of the three stood at which depth.
 */
export const hollowAt = (depth: number, text: string): Storage =>
  Storage.Hollow + depth * HOLLOWS.length + HOLLOWS.indexOf(text);

export const isHollow = (text: string): boolean => HOLLOWS.includes(text);

/** Puts a cell at its path in a record. Where a path meets a plain value, the nested fields win. */
export function place(record: Fields, path: readonly Step[], leaf: Leaf): void {
  if (leaf.storage === Storage.Absent) return;
  const hollow = leaf.storage - Storage.Hollow;
  if (hollow >= 0) {
    path = path.slice(0, Math.floor(hollow / HOLLOWS.length));
    leaf = { storage: Storage.Json, text: HOLLOWS[hollow % HOLLOWS.length] };
  }
  let parent: Fields | Node[] = record;
  for (const [depth, step] of path.entries()) {
    const existing: Node | undefined =
      parent instanceof Map ? parent.get(String(step)) : parent[Number(step)];
    const last = depth === path.length - 1;
    if (last && existing) return;
    const list = typeof path[depth + 1] === 'number';
    const kept: Node | undefined =
      existing instanceof Map || (list && Array.isArray(existing)) ? existing : undefined;
    const child: Node = last ? leaf : (kept ?? (list ? [] : new Map()));
    if (parent instanceof Map) parent.set(String(step), child);
    else parent[Number(step)] = child;
    if (!isLeaf(child)) parent = child;
  }
}

/** Spells a node as JSON: on one line, or indented by `indent` from the margin `margin`. */
export function toJson(node: Node, indent: string = '', margin: string = ''): string {
  if (isLeaf(node)) {
    if (node.storage === Storage.Null) return 'null';
    return node.storage === Storage.String || node.storage === Storage.Date
      ? JSON.stringify(node.text)
      : node.text;
  }
  const inner = margin + indent;
  const items = Array.isArray(node)
    ? Array.from(node, (item) => toJson(item ?? NULL, indent, inner))
    : Array.from(
        node,
        ([key, item]) => `${JSON.stringify(key)}:${indent && ' '}${toJson(item, indent, inner)}`,
      );
  const [open, close] = Array.isArray(node) ? '[]' : '{}';
  if (!indent || items.length === 0) return open + items.join(',') + close;
  return `${open}\n${inner}${items.join(`,\n${inner}`)}\n${margin}${close}`;
}
