import { Graph, layout, type Point } from '@dagrejs/dagre';
import type { Edge } from '../../engine/index';

export interface Drawing {
  width: number;
  height: number;
  nodes: { column: number; left: number; top: number; width: number; height: number }[];
  arrows: { edge: Edge; path: string }[];
}

const NODE_HEIGHT = 26;
/** Near enough for the app's typeface; a name that does not fit ends in an ellipsis. */
const nodeWidth = (name: string): number => Math.min(170, 24 + 6.8 * name.length);

/** Rounds the corners of a line by curving from the middle of each stretch to the middle of the next. */
function smoothPath([first, ...rest]: Point[]): string {
  const steps = rest.map(({ x, y }, index) => {
    const next = rest.at(index + 1);
    return next ? `Q${x},${y} ${(x + next.x) / 2},${(y + next.y) / 2}` : `L${x},${y}`;
  });
  return `M${first.x},${first.y} ${steps.join(' ')}`;
}

/** Places the `shown` columns in rows, each parent above its children. */
export function draw(names: string[], shown: number[], edges: Edge[]): Drawing {
  const graph = new Graph();
  graph.setGraph({ nodesep: 14, edgesep: 8, ranksep: 26, marginx: 12, marginy: 12 });
  for (const column of shown)
    graph.setNode(`${column}`, { width: nodeWidth(names[column]), height: NODE_HEIGHT });
  for (const [parent, child] of edges) graph.setEdge(`${parent}`, `${child}`, {});
  layout(graph);
  return {
    width: graph.graph().width,
    height: graph.graph().height,
    nodes: shown.map((column) => {
      const { x, y, width, height } = graph.node(`${column}`);
      return { column, left: x - width / 2, top: y - height / 2, width, height };
    }),
    arrows: edges.map((edge) => ({ edge, path: smoothPath(graph.edge(`${edge[0]}`, `${edge[1]}`).points) })),
  };
}
