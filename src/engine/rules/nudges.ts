// Before a broken row is made to obey, its proposed values are moved to where obeying rows are likely to be.
import type { Frame } from '../core/frame';
import type { Random } from '../core/random';
import { argmax } from '../core/statistics';
import { leastHigh } from './elapsed';
import { evaluate, type Row } from './formula';
import type { Flag, OneOf, Order, Product, Sum } from './rule';

/** Draws choose at random where a rule leaves a choice. Best guesses move their least certain cell most. */
export type Manner =
  | { random: Random }
  | { uncertainty(variable: number): number; confidence(variable: number): number | undefined };

/** A row that broke an order was close to doing so, and gets a margin from this share of the closest rows. */
const CLOSE_SHARE = 0.2;

export function marginsOf(rule: Order, { variables }: Frame): Float64Array {
  const { low, high } = rule;
  const all = variables[high].values.map((value, row) => value - leastHigh(rule, variables[low].values[row]));
  const sorted = all.filter((margin) => margin >= 0).sort();
  return sorted.slice(0, Math.ceil(sorted.length * CLOSE_SHARE));
}

/** Merely clamping would make the two equal far more often than real rows are. */
export function separate(
  rule: Order,
  margins: Float64Array | undefined,
  row: Row,
  isFree: (variable: number) => boolean,
  manner: Manner,
): void {
  const { low, high } = rule;
  const place = 'random' in manner ? manner.random.uniform() : 0.5;
  const distance =
    leastHigh(rule, row[low]) - row[high] + (margins?.[Math.floor(place * margins.length)] ?? 0);
  let lowShare = Number(isFree(low));
  if (isFree(low) && isFree(high)) {
    if ('random' in manner) lowShare = manner.random.below(2);
    else lowShare = 1 / (1 + (manner.uncertainty(high) / manner.uncertainty(low)) ** 2);
  }
  row[low] -= lowShare * distance;
  row[high] += (1 - lowShare) * distance;
}

/** Spreads what a formula is off by over its free cells, by their variances: the least-squares correction. */
export function reconcile(
  rule: Sum | Product,
  row: Row,
  isFree: (variable: number) => boolean,
  { uncertainty }: { uncertainty(variable: number): number },
): void {
  const excess = evaluate(rule, row) - row[rule.result];
  // For a small correction, a product is a sum in which each column's factor is the other's value.
  const terms =
    rule.kind === 'sum'
      ? rule.terms
      : rule.factors.map((variable, at) => ({ variable, factor: row[rule.factors[1 - at]] }));
  const free = [...terms, { variable: rule.result, factor: -1 }].filter(({ variable }) => isFree(variable));
  const total = free.reduce((sum, { variable, factor }) => sum + (factor * uncertainty(variable)) ** 2, 0);
  if (total === 0) return;
  for (const { variable, factor } of free)
    row[variable] -= (excess * factor * uncertainty(variable) ** 2) / total;
}

/** Sets one flag: a given one, or the likeliest. A draw keeps one that it has set, or else goes by how common each is. */
export function setOneFlag(
  { flags }: OneOf,
  row: Row,
  isFree: (variable: number) => boolean,
  manner: Manner,
  rowsWith: (flag: Flag) => number,
): void {
  const isSet = ({ variable, set }: Flag): boolean => row[variable] === set;
  const free = flags.filter(({ variable }) => isFree(variable));
  const proposed = free.filter(isSet);
  const rivals = proposed.length > 0 ? proposed : free;
  const weights = rivals.map((flag) => {
    const confidence = 'confidence' in manner ? manner.confidence(flag.variable) : undefined;
    if (confidence === undefined) return 'random' in manner && isSet(flag) ? 1 : rowsWith(flag) + 1;
    return isSet(flag) ? confidence : 1 - confidence;
  });
  const isTaken = flags.some((flag) => isSet(flag) && !isFree(flag.variable));
  const chosen = isTaken
    ? undefined
    : rivals['random' in manner ? manner.random.weighted(weights) : argmax(weights)];
  for (const flag of free) row[flag.variable] = flag === chosen ? flag.set : flag.unset;
}
