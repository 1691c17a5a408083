import type { Edge } from '../../engine/index';

/** The column and all that depends on it, however indirectly. None of these can become its parent. */
export function descendants(edges: Edge[], column: number): Set<number> {
  const found = new Set([column]);
  for (const member of found) for (const [parent, child] of edges) if (parent === member) found.add(child);
  return found;
}

export const touching = (edges: Edge[], column: number): Edge[] =>
  edges.filter((edge) => edge.includes(column));
