// The first and last layer of a network that has a token for each cell. Every column has weights of its own.
import { concat, constant } from '../../nn/graph/value';
import type { Layer } from '../../nn/layers';
import type { Weights } from '../../nn/weights';
import { type Encoding, joinParts } from './encoding';

/** Cells [rows, columns] to [rows, columns, width]: a linear map of each number, and of each one-hot level. */
export function cellEmbedding(weights: Weights, encoding: Encoding, width: number, deviation: number): Layer {
  const { numbers, segments } = encoding;
  const slopes = numbers > 0 ? weights.normal([numbers, width], deviation) : undefined;
  const levels = segments && weights.normal([segments.width, width], deviation);
  return (cells) => {
    const parts = encoding.split(cells);
    const tokens = [
      slopes && parts.numbers?.reshape(-1, numbers, 1).mul(slopes),
      segments && parts.categories && levels?.take(parts.categories.add(constant(segments.starts))),
    ];
    return concat(
      tokens.filter((part) => part !== undefined),
      1,
    );
  };
}

/** Tokens [rows, columns, width] to [rows, encoding.width]: each column's number, or its logits. */
export function cellHeads(weights: Weights, encoding: Encoding, width: number): Layer {
  const { numbers, levels } = encoding;
  const bound = 0.3 / Math.sqrt(width);
  const ofNumbers = numbers > 0 ? weights.uniform([numbers, width], bound) : undefined;
  const ofCategories = levels.map((count) => weights.uniform([width, count], bound));
  const bias = weights.filled([encoding.width], 0);
  return (tokens) =>
    joinParts(
      ofNumbers && tokens.slice(1, 0, numbers).mul(ofNumbers).sum(-1).reshape(-1, numbers),
      ...ofCategories.map((matrix, i) =>
        tokens
          .slice(1, numbers + i, numbers + i + 1)
          .reshape(-1, width)
          .matmul(matrix),
      ),
    ).add(bias);
}
