// The arithmetic of sums, products and powers: their values, their slopes, and what rounding does to them.
import type { Frame } from '../core/frame';
import type { Formula, Power, Product, Rule, Sum } from './rule';

/** One row's values, by variable. */
export type Row = Float64Array;

/** Lets a power hold in columns that were cut to significant digits, or once passed through single precision. */
const RELATIVE_SLACK = 2e-6;

/** A formula that holds within a tolerance, so that it leaves a missing cell an interval and not a point. */
export const isLoose = (rule: Rule): rule is Sum | Power =>
  rule.kind === 'power' || (rule.kind === 'sum' && rule.slack !== undefined);

/** `tax=0.19*net`: one column scaled, and then rounded. */
export const isRatio = (rule: Rule): boolean =>
  rule.kind === 'sum' &&
  rule.slack === undefined &&
  rule.terms.length === 1 &&
  rule.terms[0].factor % 1 !== 0;

/** `factor` times the terms, as the simplest kind of rule that says so. */
export function monomial(
  result: number,
  factor: number,
  terms: readonly { variable: number; exponent: number }[],
): Formula {
  if (terms.every(({ exponent }) => exponent === 1)) {
    const [first, second] = terms.map(({ variable }) => variable);
    if (terms.length === 1) return { kind: 'sum', result, terms: [{ variable: first, factor }], constant: 0 };
    if (terms.length === 2 && factor === 1) return { kind: 'product', result, factors: [first, second] };
  }
  const ordered = terms.toSorted((a, b) => Math.sign(b.exponent) - Math.sign(a.exponent));
  return { kind: 'power', result, factor, terms: ordered.map((term) => ({ ...term, slack: 0 })) };
}

export function asPower(rule: Product | Power): Power {
  if (rule.kind === 'power') return rule;
  const terms = rule.factors.map((variable) => ({ variable, exponent: 1, slack: 0 }));
  return { kind: 'power', result: rule.result, factor: 1, terms };
}

/** The same sum, with one of its variables as the result. */
export function solvedFor(rule: Sum, result: number): Sum {
  const all = [{ variable: rule.result, factor: -1 }, ...rule.terms];
  const own = all.find(({ variable }) => variable === result)?.factor ?? NaN;
  const terms = all
    .filter(({ variable }) => variable !== result)
    .map(({ variable, factor }) => ({ variable, factor: -factor / own }));
  return { ...rule, result, terms, constant: -rule.constant / own + 0 };
}

/** `**` takes many times as long for the usual exponents. */
function power(base: number, exponent: number): number {
  const size = Math.abs(exponent);
  const raised = size === 1 ? base : size === 2 ? base * base : base ** size;
  return exponent < 0 ? 1 / raised : raised;
}

export function evaluate(rule: Formula, row: Row): number {
  if (rule.kind === 'product') return row[rule.factors[0]] * row[rule.factors[1]];
  if (rule.kind === 'power') {
    let product = rule.factor;
    for (const { variable, exponent } of rule.terms) product *= power(row[variable], exponent);
    return product;
  }
  let total = rule.constant;
  for (const { variable, factor } of rule.terms) total += factor * row[variable];
  return total;
}

/** The same for every row of a frame. */
export function evaluateAll(rule: Formula, { rows, variables }: Frame): Float64Array {
  if (rule.kind === 'product') return evaluateAll(asPower(rule), { rows, variables });
  const results = new Float64Array(rows).fill(rule.kind === 'sum' ? rule.constant : rule.factor);
  for (const term of rule.terms) {
    const { values } = variables[term.variable];
    if ('factor' in term) for (let row = 0; row < rows; row++) results[row] += term.factor * values[row];
    else for (let row = 0; row < rows; row++) results[row] *= power(values[row], term.exponent);
  }
  return results;
}

/** Whether `written` is `exact` at the precision of its column. */
export const agrees = (written: number, exact: number, step: number): boolean =>
  Math.abs(written - exact) <= 0.500001 * step + 1e-12 * Math.max(1, Math.abs(exact));

export type Interval = readonly [low: number, high: number];

const ANY: Interval = [-Infinity, Infinity];

export function multiply([a, b]: Interval, [c, d]: Interval): Interval {
  // Zero times an open end is zero.
  const [ac, ad, bc, bd] = [a * c || 0, a * d || 0, b * c || 0, b * d || 0];
  return [Math.min(ac, ad, bc, bd), Math.max(ac, ad, bc, bd)];
}

export function raise([low, high]: Interval, exponent: number): Interval {
  if (exponent === 1) return [low, high];
  const hasZero = low <= 0 && high >= 0;
  if ((hasZero && exponent < 0) || (high < 0 && !Number.isInteger(exponent))) return ANY;
  const [a, b] = [(Number.isInteger(exponent) ? low : Math.max(0, low)) ** exponent, high ** exponent];
  return hasZero ? [Math.min(a, b, 0), Math.max(a, b, 0)] : [Math.min(a, b), Math.max(a, b)];
}

/** What a power can come to when each term, but the one left out, lies within its bounds and its slack. */
export function powerBounds(
  { factor, terms }: Power,
  low: ArrayLike<number>,
  high: ArrayLike<number>,
  without?: number,
): Interval {
  let bounds = multiply([factor, factor], [1 - RELATIVE_SLACK, 1 + RELATIVE_SLACK]);
  for (const { variable, exponent, slack } of terms) {
    if (variable !== without)
      bounds = multiply(bounds, raise([low[variable] - slack, high[variable] + slack], exponent));
  }
  return bounds;
}

/** `step` is that of the result. A power that has no value, as after a division by zero, does not apply. */
export function holdsIn(rule: Formula, row: Row, step: number): boolean {
  const written = row[rule.result];
  const exact = evaluate(rule, row);
  if (rule.kind === 'product') return agrees(written, exact, step);
  if (rule.kind === 'sum') return agrees(written, exact, step + 2 * (rule.slack ?? 0));
  if (agrees(written, exact, step) || !Number.isFinite(exact)) return true;
  const [low, high] = powerBounds(rule, row, row);
  return agrees(written, (low + high) / 2 || 0, step + high - low);
}

/** How much the formula's excess over its result grows with one variable, near this row. */
export function slopeOf(rule: Formula, variable: number, row: Row): number {
  if (variable === rule.result) return -1;
  switch (rule.kind) {
    case 'sum':
      return rule.terms.find((term) => term.variable === variable)?.factor ?? 0;
    case 'product':
      return rule.factors.includes(variable) ? row[rule.factors[1 - rule.factors.indexOf(variable)]] : 0;
    case 'power': {
      let slope = rule.terms.some((term) => term.variable === variable) ? rule.factor : 0;
      for (const { variable: at, exponent } of rule.terms)
        slope *= at === variable ? exponent * row[at] ** (exponent - 1) : row[at] ** exponent;
      return slope;
    }
  }
}

/** The value of one variable that meets the formula exactly. Of two roots, the positive. Not finite if none does. */
export function solveFor(rule: Sum | Power, variable: number, row: Row): number {
  if (variable === rule.result) return evaluate(rule, row);
  const own = row[variable];
  row[variable] = Number(rule.kind === 'power');
  const others = evaluate(rule, row);
  row[variable] = own;
  if (rule.kind === 'sum') return (row[rule.result] - others) / slopeOf(rule, variable, row);
  const exponent = rule.terms.find((term) => term.variable === variable)?.exponent ?? NaN;
  return (row[rule.result] / others) ** (1 / exponent);
}

/** How far the rounding of a row's other cells leaves one of them in doubt. `step` is that of the result. */
export function leewayOf(rule: Sum | Power, variable: number, row: Row, step: number): number {
  if (rule.kind === 'sum') {
    const own = variable === rule.result ? 0 : step / 2;
    return rule.slack ? (rule.slack + own) / Math.abs(slopeOf(rule, variable, row)) : 0;
  }
  let doubt = variable === rule.result ? 0 : step / 2;
  for (const { variable: at, slack } of rule.terms)
    if (at !== variable) doubt += slack * Math.abs(slopeOf(rule, at, row));
  return doubt / Math.abs(slopeOf(rule, variable, row));
}
