import { concat, type Value } from '../../nn/graph/value';
import { batchNorm, layerNorm, linear } from '../../nn/layers';
import type { Pass } from '../../nn/pass';
import type { Weights } from '../../nn/weights';
import type { Encoding } from '../neural/encoding';
import { convolve, sampleGraph } from './graph';

export interface Design {
  width: number;
  prototypes: number;
  /** Without a graph each row is its own only neighbour, and the block is an MLP. */
  hasGraph: boolean;
}

/** `cells` and `visible` are [rows, columns], and `noise` is uniform, [rows, rows + prototypes]. */
export type Inputs = Record<'cells' | 'visible' | 'noise', Value>;

/** Gives `outputs` [rows, encoding.width], and the `graph` [rows, rows] that it drew among the rows. */
export type Network = (inputs: Inputs, pass: Pass) => { outputs: Value; graph?: Value };

const POINT_WIDTH = 16;
const DROPOUT = 0.1;
const SHARP = 0.5;
const MASKBIT = 1;

const coolingDown = (done: number): number => 0.5 - 0.49 * done;

export function network(weights: Weights, encoding: Encoding, design: Design): Network {
  const { width } = design;
  const encode = normedMlp(weights, encoding.width + encoding.columns, width, width);
  const prototypes = design.prototypes > 0 ? [weights.normal([design.prototypes, width], 0.5)] : [];
  const project = normedMlp(weights, width, width / 2, POINT_WIDTH);
  const logSharpness = weights.filled([1], Math.log(SHARP));
  const [mix, norm] = [linear(weights, width, width), layerNorm(weights, width)];
  const heads = linear(weights, width, encoding.width, 0.3);

  return ({ cells, visible, noise }, pass) => {
    const rows = cells.length(0);
    const shown = encoding.oneHot(cells).mul(encoding.spread(visible));
    const own = encode(concat([shown, visible.complement().mul(MASKBIT)], -1), pass);
    if (!design.hasGraph) return { outputs: heads(norm(own.add(mix(own)))) };

    const nodes = concat([own, ...prototypes], 0);
    const sampling = { noise, sharpness: logSharpness.exp(), temperature: pass.dial(coolingDown) };
    const graph = sampleGraph(project(nodes, pass), sampling);
    const borrowed = mix(convolve(graph, nodes).slice(0, 0, rows));
    return { outputs: heads(norm(own.add(borrowed))), graph: graph.slice(0, 0, rows).slice(1, 0, rows) };
  };
}

function normedMlp(
  weights: Weights,
  from: number,
  through: number,
  to: number,
): (x: Value, pass: Pass) => Value {
  const [first, norm, last] = [
    linear(weights, from, through),
    batchNorm(weights, through),
    linear(weights, through, to),
  ];
  return (x, pass) => last(pass.dropout(norm(first(x), pass).relu(), DROPOUT));
}
