import type { Progress } from '../../core/progress';
import type { Column } from '../../table/table';
import { columnOf, type Encoded } from '../../preprocess/encode';
import { meaningOf } from '../../preprocess/entities/headings';
import { leastHigh } from '../elapsed';
import type { Order } from '../rule';
import { isHopeless, neighbours, varying } from './sample';

/**
 * An order says something only if the columns overlap: `age<=income` holds, but no method would break it.
 * This is the share of rows that must break it once one column is shuffled.
 */
const LEAST_OVERLAP = { kin: 0.01, strangers: 0.15 };
const OVERLAP_ROWS = 512;
/** The ages from which people may work, drive or sign. The youngest person's own age would tell of that person. */
const LEGAL_AGES = [18, 16, 14];

/** Dates, and names that share a word, as "free sugar" and "total sugar" do, are likely to be in one unit. */
function areKin(a: Column, b: Column): boolean {
  const [own, other] = [a, b].map(({ name }): string[] => name.toLowerCase().match(/\p{L}{4,}/gu) ?? []);
  const shared = own.filter((word) => other.includes(word)).length;
  return a.type === 'date' || (shared > 0 && own.length <= shared + 1 && other.length <= shared + 1);
}

function overlap(low: Float64Array, high: Float64Array): number {
  let pairs = 0;
  let crossed = 0;
  for (let row = 1; row < low.length && pairs < OVERLAP_ROWS; row++) {
    const margin = high[row - 1] - low[row];
    if (!Number.isNaN(margin)) pairs++;
    if (margin < 0) crossed++;
  }
  return crossed / pairs;
}

function mostlyBelow(low: Float64Array, high: Float64Array, least: number): boolean {
  let hits = 0;
  let misses = 0;
  let differs = false;
  for (let row = 0; row < low.length; row++) {
    if (low[row] > high[row] && isHopeless(hits, ++misses)) return false;
    if (low[row] < high[row]) differs = true;
    if (low[row] <= high[row] && ++hits === 32 && !(overlap(low, high) >= least)) return false;
  }
  return differs && hits >= 20 && overlap(low, high) >= least;
}

/** Nobody is hired at nine, though that comes after their birth. */
function findLeastAge(order: Order, sample: Encoded): Order | undefined {
  const [born, other] = [columnOf(sample, order.low), columnOf(sample, order.high)];
  if (born.type !== 'date' || meaningOf(born.name) !== 'birth') return undefined;
  const [births, dates] = [order.low, order.high].map((at) => sample.frame.variables[at].values);
  return LEGAL_AGES.map((years) => ({ ...order, years })).find(
    (rule) =>
      mostlyBelow(
        births.map((birth) => leastHigh(rule, birth)),
        dates,
        LEAST_OVERLAP.kin,
      ) &&
      // The whole table counts here, since one exception would cost the plain order too.
      !born.values.some((birth, row) => leastHigh(rule, birth) > other.values[row]),
  );
}

export async function findOrders(sample: Encoded, progress: Progress): Promise<Order[]> {
  const { variables } = sample.frame;
  const numbers = varying(sample.frame, 'number');
  const orders: Order[] = [];
  for (const [index, low] of numbers.entries()) {
    await progress.reach(index / numbers.length);
    for (const high of neighbours(numbers, index)) {
      const [a, b] = [columnOf(sample, low), columnOf(sample, high)];
      const least = areKin(a, b) ? LEAST_OVERLAP.kin : LEAST_OVERLAP.strangers;
      if (a.type !== b.type) continue;
      const order: Order = { kind: 'order', low, high, strict: false };
      const aged = findLeastAge(order, sample);
      if (aged || mostlyBelow(variables[low].values, variables[high].values, least))
        orders.push(aged ?? order);
    }
  }
  return orders;
}
