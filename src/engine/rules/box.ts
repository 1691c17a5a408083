// The values that each cell of one row may still take, and how each kind of rule narrows them.
import { clamp } from '../core/statistics';
import { isLifted } from './censoring';
import type { Entries } from './check';
import type { Grid } from '../preprocess/encode';
import { endIn, endsAfter, leastHigh, mostLow, startsBefore, unitsBetween } from './elapsed';
import { isLoose, isRatio, multiply, powerBounds, raise, type Interval } from './formula';
import type { Elapsed, Lookup, OneOf, Power, Product, Rule, Sum } from './rule';

export class Box {
  readonly low: Float64Array;
  readonly high: Float64Array;
  /** The variables that were narrowed and whose rules have yet to hear of it. */
  readonly changed: number[] = [];

  /** Cells take the values of `grids`, and formulas hold to the `precision` of their results. */
  constructor(
    private readonly grids: readonly Grid[],
    readonly precision: readonly Grid[],
  ) {
    this.low = new Float64Array(grids.length);
    this.high = new Float64Array(grids.length);
  }

  set(variable: number, low: number, high: number = low): void {
    this.low[variable] = low;
    this.high[variable] = high;
  }

  boundsOf(variable: number): Interval {
    return [this.low[variable], this.high[variable]];
  }

  isFixed(variable: number): boolean {
    return this.low[variable] === this.high[variable];
  }

  isOnly(variable: number, value: number): boolean {
    return this.low[variable] === value && this.high[variable] === value;
  }

  /** A cell that stays a gap has bounds of NaN, and stands in the way of nothing. */
  has(variable: number, value: number): boolean {
    return !(value < this.low[variable] || value > this.high[variable]);
  }

  /** The least change that makes a value differ as written. */
  stepAt(variable: number, value: number): number {
    return this.grids[variable].step || 1e-9 * Math.max(1, Math.abs(value));
  }

  /** Keeps the grid's values between the bounds. If there is none, it keeps the one that comes closest. */
  tighten(variable: number, from: number, to: number): void {
    const wasLow = this.low[variable];
    const wasHigh = this.high[variable];
    if (wasLow === wasHigh || !(from > wasLow || to < wasHigh)) return;
    let low = from > wasLow ? this.inward(variable, from, 1) : wasLow;
    let high = to < wasHigh ? this.inward(variable, to, -1) : wasHigh;
    if (low > high) {
      const closest = clamp((Math.max(from, wasLow) + Math.min(to, wasHigh)) / 2, wasLow, wasHigh);
      low = high = this.grids[variable].round(closest);
    }
    if (low === wasLow && high === wasHigh) return;
    this.set(variable, low, high);
    this.changed.push(variable);
  }

  private inward(variable: number, bound: number, direction: 1 | -1): number {
    const { round, step } = this.grids[variable];
    const nearest = round(bound);
    const noise = 1e-6 * step + 1e-14 * Math.abs(bound);
    return (bound - nearest) * direction > noise ? round(nearest + direction * step) : nearest;
  }
}

/** A sum of bounds, some of them infinite, from which any one can be taken out again. */
class BoundSum {
  private open = 0;

  constructor(
    private finite: number,
    private readonly infinity: number,
  ) {}

  add(bound: number): void {
    if (Number.isFinite(bound)) this.finite += bound;
    else this.open++;
  }

  without(bound: number): number {
    if (Number.isFinite(bound)) return this.open ? this.infinity : this.finite - bound;
    return this.open > 1 ? this.infinity : this.finite;
  }
}

function narrowSum(rule: Sum, box: Box): void {
  const { result, terms, constant, slack = 0 } = rule;
  // A ratio's rounding may leave two values, of which another rule may tell the right one.
  const play = isLoose(rule) || isRatio(rule) ? slack + box.precision[result].step / 2 : 0;
  // With the result moved across, all terms add up to zero.
  const [least, most] = [new BoundSum(constant - play, -Infinity), new BoundSum(constant + play, Infinity)];
  const bounds = [...terms, { variable: result, factor: -1 }].map(({ variable, factor }) => {
    const [a, b] = [factor * box.low[variable], factor * box.high[variable]];
    least.add(Math.min(a, b));
    most.add(Math.max(a, b));
    return { variable, factor, low: Math.min(a, b), high: Math.max(a, b) };
  });
  for (const { variable, factor, low, high } of bounds) {
    const [a, b] = [-most.without(high) / factor, -least.without(low) / factor];
    box.tighten(variable, Math.min(a, b), Math.max(a, b));
  }
}

function narrowProduct({ result, factors }: Product, box: Box): void {
  for (const [known, other] of [factors, factors.toReversed()]) {
    if (!box.isFixed(known)) continue;
    const value = box.low[known];
    if (value === 0) return box.tighten(result, 0, 0);
    const products = [value * box.low[other], value * box.high[other]];
    box.tighten(result, Math.min(...products), Math.max(...products));
    const quotients = [box.low[result] / value, box.high[result] / value];
    box.tighten(other, Math.min(...quotients), Math.max(...quotients));
  }
}

function narrowPower(rule: Power, box: Box): void {
  const half = box.precision[rule.result].step / 2;
  // A cell that stays a gap lifts the rule.
  if (
    Number.isNaN(box.low[rule.result]) ||
    rule.terms.some(({ variable }) => Number.isNaN(box.low[variable]))
  )
    return;
  const [least, most] = powerBounds(rule, box.low, box.high);
  box.tighten(rule.result, least - half, most + half);
  const result: Interval = [box.low[rule.result] - half, box.high[rule.result] + half];
  for (const { variable, exponent, slack } of rule.terms) {
    // A root has a sign only if its variable has one.
    if (box.isFixed(variable) || (Math.abs(exponent) !== 1 && box.low[variable] < 0)) continue;
    const power = multiply(result, raise(powerBounds(rule, box.low, box.high, variable), -1));
    const [low, high] = raise(
      Math.abs(exponent) === 1 ? power : [Math.max(0, power[0]), power[1]],
      1 / exponent,
    );
    box.tighten(variable, low - slack, high + slack);
  }
}

function narrowElapsed(rule: Elapsed, box: Box): void {
  const { result, from, to } = rule;
  const ends: Interval = [endIn(rule, box.low), endIn(rule, box.high)];
  box.tighten(
    result,
    unitsBetween(box.high[from], ends[0], rule),
    unitsBetween(box.low[from], ends[1], rule),
  );
  box.tighten(from, ...startsBefore(ends, box.boundsOf(result), rule));
  if (typeof to === 'number') box.tighten(to, ...endsAfter(box.boundsOf(from), box.boundsOf(result), rule));
}

function narrowOneOf({ flags }: OneOf, box: Box): void {
  const open = flags.filter(({ variable, unset }) => !box.isOnly(variable, unset));
  const chosen = open.length === 1 ? open[0] : open.find(({ variable, set }) => box.isOnly(variable, set));
  for (const flag of chosen ? open : []) {
    const value = flag === chosen ? flag.set : flag.unset;
    box.tighten(flag.variable, value, value);
  }
}

/** A lookup's entries, and for each target that has only one source, that source. */
export interface Directory {
  entries: Entries;
  soleSources: Map<number, number>;
}

function narrowLookup({ from, to }: Lookup, box: Box, directory?: Directory): void {
  const target = box.isFixed(from) ? directory?.entries.get(box.low[from])?.target : undefined;
  if (target !== undefined) box.tighten(to, target, target);
  const source = box.isFixed(to) ? directory?.soleSources.get(box.low[to]) : undefined;
  if (source !== undefined) box.tighten(from, source, source);
}

export function narrow(rule: Rule, box: Box, directory?: Directory): void {
  if (isLifted(rule, box.low) && isLifted(rule, box.high)) return;
  switch (rule.kind) {
    case 'order': {
      const [least, most] = [leastHigh(rule, box.low[rule.low]), mostLow(rule, box.high[rule.high])];
      // Half a step, since the other column's value need not lie on this one's grid.
      box.tighten(rule.high, least + (rule.strict ? box.stepAt(rule.high, least) / 2 : 0), Infinity);
      box.tighten(rule.low, -Infinity, most - (rule.strict ? box.stepAt(rule.low, most) / 2 : 0));
      return;
    }
    case 'limit': {
      const { variable, comparison, value } = rule;
      const margin = comparison.endsWith('=') ? 0 : box.stepAt(variable, value) / 2;
      if (comparison.startsWith('<')) box.tighten(variable, -Infinity, value - margin);
      else box.tighten(variable, value + margin, Infinity);
      return;
    }
    case 'pairing':
      if (rule.sides.some(({ variable, level }) => box.isOnly(variable, level))) {
        for (const { variable, level } of rule.sides) box.tighten(variable, level, level);
      }
      return;
    case 'sum':
      return narrowSum(rule, box);
    case 'product':
      return narrowProduct(rule, box);
    case 'power':
      return narrowPower(rule, box);
    case 'elapsed':
      return narrowElapsed(rule, box);
    case 'one of':
      return narrowOneOf(rule, box);
    case 'lookup':
      return narrowLookup(rule, box, directory);
  }
}
