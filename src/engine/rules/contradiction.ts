// Whether rules can hold together. Limits, orders and sums are linear inequalities, which Fourier-Motzkin
// elimination decides. A product or power adds the bounds that the limits on its terms put on its result.
import type { Encoded } from '../preprocess/encode';
import { eachCompleteRow, obeys } from './check';
import { DAY } from './elapsed';
import { multiply, powerBounds, type Interval } from './formula';
import { variablesOf, type Limit, type Rule } from './rule';

/** The variables times their factors sum to at most `bound`, or if `strict` to less. */
interface Inequality {
  factors: Map<number, number>;
  bound: number;
  strict: boolean;
}

/** Elimination can square the count at each step. Past this, the rules are taken to agree. */
const MOST_INEQUALITIES = 4000;
const NOISE = 1e-12;

const atMost = (factors: [number, number][], bound: number, strict = false): Inequality => ({
  factors: new Map(factors),
  bound,
  strict,
});

function between(factors: [number, number][], [low, high]: Interval): Inequality[] {
  const opposite = factors.map(([variable, factor]): [number, number] => [variable, -factor]);
  return [atMost(factors, high), atMost(opposite, -low)].filter(({ bound }) => Number.isFinite(bound));
}

function limitOf({ variable, comparison, value }: Limit, { grids }: Encoded): Inequality {
  const sign = comparison.startsWith('<') ? 1 : -1;
  const strict = !comparison.endsWith('=');
  if (grids[variable].step !== 1 || !Number.isInteger(grids[variable].round(value)))
    return atMost([[variable, sign]], sign * value, strict);
  // No whole number lies between 5 and 6.
  return atMost([[variable, sign]], strict ? Math.ceil(sign * value) - 1 : Math.floor(sign * value));
}

function inequalitiesOf(rules: readonly Rule[], encoded: Encoded): Inequality[] {
  const [low, high] = [-Infinity, Infinity].map((end) => encoded.grids.map(() => end));
  for (const rule of rules) {
    if (rule.kind !== 'limit') continue;
    if (rule.comparison.startsWith('<')) high[rule.variable] = Math.min(high[rule.variable], rule.value);
    else low[rule.variable] = Math.max(low[rule.variable], rule.value);
  }
  return rules.flatMap((rule) => {
    switch (rule.kind) {
      case 'limit':
        return [limitOf(rule, encoded)];
      case 'order':
        return [
          atMost(
            [
              [rule.low, 1],
              [rule.high, -1],
            ],
            rule.years ? -365 * DAY * rule.years : 0,
            rule.strict,
          ),
        ];
      case 'sum': {
        const { result, terms, constant, slack = 0 } = rule;
        const moved = terms.map(({ variable, factor }): [number, number] => [variable, -factor]);
        return between([[result, 1], ...moved], [constant - slack, constant + slack]);
      }
      case 'product': {
        const [a, b] = rule.factors;
        return between([[rule.result, 1]], multiply([low[a], high[a]], [low[b], high[b]]));
      }
      case 'power':
        return between([[rule.result, 1]], powerBounds(rule, low, high));
      default:
        return [];
    }
  });
}

/** The sum of two inequalities in which the variable cancels. */
function combine(above: Inequality, below: Inequality, variable: number): Inequality {
  const [a, b] = [above, below].map(({ factors }) => 1 / Math.abs(factors.get(variable) ?? 1));
  const add = (x: number = 0, y: number = 0): number =>
    Math.abs(a * x + b * y) <= NOISE * Math.abs(a * x) ? 0 : a * x + b * y;
  const factors = [...new Set([...above.factors.keys(), ...below.factors.keys()])]
    .map((at): [number, number] => [at, add(above.factors.get(at), below.factors.get(at))])
    .filter(([, factor]) => factor !== 0);
  return atMost(factors, add(above.bound, below.bound), above.strict || below.strict);
}

function isSatisfiable(rules: readonly Rule[], encoded: Encoded): boolean {
  let system = inequalitiesOf(rules, encoded);
  for (const variable of new Set(rules.flatMap(variablesOf))) {
    const signed = (sign: number): Inequality[] =>
      system.filter(({ factors }) => Math.sign(factors.get(variable) ?? 0) === sign);
    const [above, below] = [signed(1), signed(-1)];
    if (system.length + above.length * below.length > MOST_INEQUALITIES) return true;
    system = [...signed(0), ...above.flatMap((a) => below.map((b) => combine(a, b, variable)))];
    if (system.some(({ factors, bound, strict }) => factors.size === 0 && (strict ? bound <= 0 : bound < 0)))
      return false;
  }
  return true;
}

/** Rules that no row can obey together, and of which none can be spared. Empty if there are none. */
export function findContradiction(rules: readonly Rule[], encoded: Encoded): Rule[] {
  if (isSatisfiable(rules, encoded)) return [];
  let needed = [...rules];
  for (const rule of rules.toReversed()) {
    const others = needed.filter((other) => other !== rule);
    if (!isSatisfiable(others, encoded)) needed = others;
  }
  // Formulas with rounded factors may disagree on paper, and still agree at the columns' precision.
  let isObeyed = false;
  eachCompleteRow(needed.flatMap(variablesOf), encoded.frame, (row) => {
    isObeyed ||= needed.every((rule) => obeys(rule, row, encoded.grids));
  });
  return isObeyed ? [] : needed;
}
