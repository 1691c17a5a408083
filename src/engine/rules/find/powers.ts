// Ratios and powers. In logarithms they are sums, so a regression on a few rows suggests the exponents. The
// factor is then the shortest number that the rows allow at their precision.
import { invert } from '../../core/algebra';
import { knownValues } from '../../core/frame';
import type { Progress } from '../../core/progress';
import { deviation, quantile } from '../../core/statistics';
import { columnOf, type Encoded } from '../../preprocess/encode';
import { rangeOf } from '../../preprocess/profile';
import { eachCompleteRow } from '../check';
import { evaluate, monomial, powerBounds, type Interval } from '../formula';
import { allowForRounding, roundedChoices } from '../rounding';
import { variablesOf, type Formula, type Power } from '../rule';
import { isHopeless, setsOf, varying } from './sample';

const EXPONENTS = [1, 2, 3, 0.5].flatMap((size) => [size, -size]);
const MOST_TERMS = 3;
/** How many sets of columns of each size are tried. In a wide table, they are those that lie closest. */
const MOST_SETS = 20_000;
/** The regression takes so many rows, from among the first few hundred. */
const ROWS = { least: 20, most: 48, searched: 512 };
/** The share of the result's variance that the regression may leave, and how far off it may put an exponent. */
const SLOPPY = { variance: 0.1, exponent: 0.2 };
/** A formula can be fitted to a few values by luck, and a lookup serves them better. */
const LEAST_VALUES = 16;
/** The share of rows that may disagree with the factor, and how wide rounding may be beside the result's spread. */
const [MOST_MISSES, WIDEST] = [0.03, 0.5];
const FACTOR_PRECISION = 1e-7;

type Shape = Pick<Power, 'result'> & { terms: { variable: number; exponent: number }[] };

interface Fit {
  factors: Interval;
  rows: number;
  misses: number;
  /** Of the factors that a typical row allows, in logarithms. */
  width: number;
}

/** The correlations of the logarithms over the first complete rows, and their deviations. */
function correlate(logs: Float64Array[]): { matrix: Float64Array; deviations: Float64Array } | undefined {
  const size = logs.length;
  const [sums, matrix] = [new Float64Array(size), new Float64Array(size * size)];
  let rows = 0;
  for (let row = 0; row < logs[0].length && rows < ROWS.most; row++) {
    let total = 0;
    for (let i = 0; i < size; i++) total += logs[i][row];
    if (!Number.isFinite(total)) continue;
    rows++;
    for (let i = 0; i < size; i++) {
      sums[i] += logs[i][row];
      for (let j = 0; j <= i; j++) matrix[i * size + j] += logs[i][row] * logs[j][row];
    }
  }
  if (rows < ROWS.least) return undefined;
  const deviations = sums.map((sum, i) => Math.sqrt(matrix[i * size + i] - sum ** 2 / rows));
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++)
      matrix[i * size + j] =
        (matrix[i * size + j] - (sums[i] * sums[j]) / rows) / (deviations[i] * deviations[j]);
  }
  return { matrix, deviations };
}

/** The ways in which one of the variables is about a product of powers of the others. */
function shapesAmong(variables: number[], logs: Float64Array[]): Shape[] {
  const size = variables.length;
  const { matrix, deviations } = correlate(variables.map((variable) => logs[variable])) ?? {};
  if (!matrix || !deviations) return [];
  // A row of the inverse holds the regression of its variable on the others.
  const inverse = invert(matrix, size);
  const shapes: Shape[] = [];
  for (let i = 0; i < size; i++) {
    const own = inverse[i * size + i];
    if (!(1 / own < SLOPPY.variance)) continue;
    const terms = variables.flatMap((variable, j) => {
      const slope = (-inverse[i * size + j] / own) * (deviations[i] / deviations[j]);
      const exponent = EXPONENTS.find(
        (round) => Math.abs(slope - round) < SLOPPY.exponent * Math.sqrt(Math.abs(round)),
      );
      return j !== i && exponent ? [{ variable, exponent }] : [];
    });
    if (terms.length === size - 1) shapes.push({ result: variables[i], terms });
  }
  return shapes;
}

/** The factors that the most rows allow, if these terms were rounded. */
function likeliestFactors(
  { result, terms }: Shape,
  rounded: readonly number[],
  { frame, grids }: Encoded,
  rows: number = frame.rows,
): Fit {
  const slackened = terms.map((term) => ({
    ...term,
    slack: rounded.includes(term.variable) ? grids[term.variable].step / 2 : 0,
  }));
  const unit: Power = { kind: 'power', result, factor: 1, terms: slackened };
  const half = grids[result].step / 2;
  const ends: [number[], number[]] = [[], []];
  const ratios: number[] = [];
  eachCompleteRow(variablesOf(unit), { ...frame, rows: Math.min(rows, frame.rows) }, (row) => {
    const [low, high] = powerBounds(unit, row, row);
    if (!(low > 0 && row[result] > half)) return;
    ratios.push(row[result] / evaluate(unit, row));
    ends[0].push((row[result] - half) / high);
    ends[1].push((row[result] + half) / low);
  });
  const widths = Float64Array.from(ends[0], (low, at) => Math.log(ends[1][at] / low)).sort();
  const [lows, highs] = ends.map((own) => Float64Array.from(own).sort());
  let best = { factors: [NaN, NaN] as Interval, misses: lows.length };
  for (let opened = 0, closed = 0; opened < lows.length; opened++) {
    while (highs[closed] < lows[opened]) closed++;
    const misses = lows.length - (opened + 1 - closed);
    if (misses < best.misses) best = { factors: [lows[opened], highs[closed]], misses };
  }
  // Rows that agree far better than they need to tell more digits of the factor.
  const [least, most] = rangeOf(Float64Array.from(ratios));
  const margin = most - least + FACTOR_PRECISION * most;
  const factors: Interval = [
    Math.max(best.factors[0], least - margin),
    Math.min(best.factors[1], most + margin),
  ];
  return { factors, misses: best.misses, rows: lows.length, width: quantile(widths, 0.5) };
}

/** Such as 703, one sixtieth, or one over 1.19. */
function shortestIn([low, high]: Interval): number {
  const middle = (low + high) / 2;
  for (let digits = 1; digits < 12; digits++) {
    const factors = [Number(middle.toPrecision(digits)), 1 / Number((1 / middle).toPrecision(digits))];
    const found = factors.slice(0, middle < 1 ? 2 : 1).find((factor) => factor >= low && factor <= high);
    if (found) return Number(found.toPrecision(12)) === factors[0] ? factors[0] : found;
  }
  return middle;
}

function withFactor(shape: Shape, sample: Encoded, spread: number): Formula | undefined {
  const choices = roundedChoices(
    shape.terms.map(({ variable }) => variable),
    sample.grids,
  );
  const all = choices[choices.length - 1];
  const trial = likeliestFactors(shape, all, sample, ROWS.most);
  if (isHopeless(trial.rows, trial.misses)) return undefined;
  const loosest = likeliestFactors(shape, all, sample);
  if (loosest.rows < ROWS.least || loosest.misses > MOST_MISSES * loosest.rows) return undefined;
  const tighter = [[], ...choices.slice(0, -1)].map((rounded) => likeliestFactors(shape, rounded, sample));
  const { factors, width } = tighter.find(({ misses }) => misses <= loosest.misses) ?? loosest;
  if (!(width <= WIDEST * spread)) return undefined;
  return allowForRounding(monomial(shape.result, shortestIn(factors), shape.terms), sample);
}

/** What is left of a relation's exponents once those of the `known` relations are taken out. Empty if they imply it. */
function reduce({ result, terms }: Shape, known: readonly Map<number, number>[]): Map<number, number> {
  const left = new Map([
    [result, -1],
    ...terms.map(({ variable, exponent }) => [variable, exponent] as const),
  ]);
  for (const relation of known) {
    const [[pivot, size]] = relation;
    const times = (left.get(pivot) ?? 0) / size;
    for (const [variable, exponent] of times ? relation : []) {
      const rest = (left.get(variable) ?? 0) - times * exponent;
      if (Math.abs(rest) > 1e-9) left.set(variable, rest);
      else left.delete(variable);
    }
  }
  return left;
}

const choose = (from: number, size: number): number =>
  size === 0 ? 1 : (choose(from - 1, size - 1) * from) / size;

/** How many of the following columns each may be tried with. */
function reachFor(columns: number, terms: number): number {
  if (choose(columns, terms + 1) <= MOST_SETS) return columns;
  let reach = terms;
  while (columns * choose(reach + 1, terms) <= MOST_SETS) reach++;
  return reach;
}

export async function findPowers(sample: Encoded, progress: Progress): Promise<Formula[]> {
  const { variables } = sample.frame;
  const numbers = varying(sample.frame, 'number').filter((at) => columnOf(sample, at).type === 'number');
  const logs = variables.map(({ values }) => values.subarray(0, ROWS.searched).map(Math.log));
  const usable = numbers.filter((at) => logs[at].filter(Number.isFinite).length >= ROWS.least);
  const spreads = variables.map((variable, at) =>
    usable.includes(at) && new Set(knownValues(variable)).size >= LEAST_VALUES
      ? deviation(logs[at].filter(Number.isFinite))
      : 0,
  );
  const found: Formula[] = [];
  const known: Map<number, number>[] = [];
  for (let terms = 1; terms <= MOST_TERMS; terms++) {
    const shorter = found.map(variablesOf);
    const reach = reachFor(usable.length, terms);
    for (const [index, first] of usable.entries()) {
      await progress.reach((terms - 1 + index / usable.length) / MOST_TERMS);
      for (const others of setsOf(terms, usable.slice(index + 1, index + 1 + reach))) {
        const set = [first, ...others];
        if (shorter.some((own) => own.every((variable) => set.includes(variable)))) continue;
        const shapes = shapesAmong(set, logs).filter(
          (shape) => spreads[shape.result] > 0 && reduce(shape, known).size > 0,
        );
        const rules = shapes.map((shape) => withFactor(shape, sample, spreads[shape.result]));
        found.push(...rules.filter((rule) => rule !== undefined));
        if (rules.some(Boolean)) known.push(reduce(shapes[rules.findIndex(Boolean)], known));
      }
    }
  }
  return found;
}
