// Of the candidates, keeps those that hold and that no other implies.
import { knownValues } from '../../core/frame';
import { clamp, quantile } from '../../core/statistics';
import type { Encoded } from '../../preprocess/encode';
import type { Tally } from '../check';
import { isLoose, solvedFor } from '../formula';
import {
  resultOf,
  variablesOf,
  type Elapsed,
  type Formula,
  type Lookup,
  type Order,
  type Rule,
  type Sum,
} from '../rule';
import { MOST_ANSWERS } from './skips';

export interface Finding extends Tally {
  rule: Rule;
  /** Why it may be no rule, though it holds. */
  doubt?: string;
}

/** Checks a candidate on every row. Undefined if it is chance, or has too many exceptions. */
export type Confirm = (rule: Rule) => Promise<Finding | undefined>;

/** So many candidates are thinned out before each is checked on every row. */
const MANY = 200;
/** Results with steps this small beside their values are all as fine as each other. */
const FINE = 1e-8;

/** Whether a job enforces it unasked. */
export const holds = ({ rule, checked, broken, doubt }: Finding): boolean =>
  !doubt && broken <= (rule.kind === 'skip' ? MOST_ANSWERS * checked : 0);
export const covers = ({ rule }: Finding, variables: number[]): boolean =>
  variables.every((variable) => variablesOf(rule).includes(variable));

/** Drops a to c where the others lead from a to b and from b to c. */
function withoutShortcuts<Kind extends Order | Lookup>(rules: Kind[], others: Kind[] = rules): Kind[] {
  const next = new Map<number, Set<number>>();
  for (const [from, to] of others.map(variablesOf))
    next.set(from, (next.get(from) ?? new Set<number>()).add(to));
  return rules.filter((rule) => {
    const [from, to] = variablesOf(rule);
    return ![...(next.get(from) ?? [])].some((between) => between !== to && next.get(between)?.has(to));
  });
}

/** Of two columns that determine each other, one direction says it all. A category makes the better source. */
export function oneWay(lookups: Lookup[], { frame }: Encoded): Lookup[] {
  const rank = (at: number): number =>
    at + (frame.variables[at].kind === 'number' ? frame.variables.length : 0);
  const pairs = new Set(lookups.map(({ from, to }) => `${from} ${to}`));
  return lookups.filter(({ from, to }) => !pairs.has(`${to} ${from}`) || rank(from) < rank(to));
}

/** Whether the rule's result is already among what its terms are worked out from. */
function closesCircle(rule: Formula, chosen: readonly Finding[]): boolean {
  const sources = new Set(variablesOf(rule).slice(1));
  for (const source of sources) {
    const own = chosen.find((other) => holds(other) && resultOf(other.rule) === source);
    for (const variable of own ? variablesOf(own.rule) : []) sources.add(variable);
  }
  return sources.has(rule.result);
}

/**
 * Lower for the form in which a person would have worked the column out: exactly, and without roots. A coarse column
 * follows exactly from finer ones even if they were worked out from it, so of exact forms the finest says most.
 */
function awkwardness(rule: Formula, { frame, grids }: Encoded): number {
  if (rule.kind === 'power' && rule.terms.some(({ exponent }) => exponent % 1)) return 3;
  if (rule.kind === 'power' ? rule.terms.some(({ slack }) => slack) : rule.kind === 'sum' && rule.slack)
    return 2;
  if (rule.kind === 'sum' && rule.terms.length > 1) return 0;
  const sizes = knownValues(frame.variables[rule.result]).filter(Boolean).map(Math.abs).sort();
  const coarseness = grids[rule.result].step / quantile(sizes, 0.5);
  // Where both are as fine, as cents and euros are, one multiplies rather than divides.
  const tieBreak = rule.kind === 'sum' && Math.abs(rule.terms[0].factor) >= 1 ? 0.99 : 1;
  return tieBreak * clamp(coarseness * (rule.kind === 'product' ? 1 : 1.5), FINE, 1);
}

/**
 * Ratios may tie the columns of an exact sum together, as they do a net price, its tax and their total. Each rounds
 * by itself, and the sum would miss by a cent. So the sum is solved for a column that no ratio builds on, and takes
 * the place of that column's ratio if they leave none free.
 */
function amongRatios(
  rule: Formula,
  chosen: readonly Finding[],
): { sum: Sum; replaced?: Finding } | undefined {
  if (rule.kind !== 'sum' || rule.slack || rule.terms.length < 2) return undefined;
  if (rule.terms.some(({ factor }) => Math.abs(factor) !== 1)) return undefined;
  const [own, enforced] = [variablesOf(rule), chosen.filter(holds)];
  const ratios = enforced.filter((other) => {
    const variables = variablesOf(other.rule);
    return variables.length === 2 && variables.every((variable) => own.includes(variable));
  });
  const fixAll = ratios.length >= rule.terms.length;
  if (!fixAll && !ratios.some((other) => resultOf(other.rule) === rule.result)) return undefined;
  const inputs = ratios.map((other) => variablesOf(other.rule)[1]);
  for (const result of own.filter((variable) => !inputs.includes(variable))) {
    const replaced = enforced.find((other) => resultOf(other.rule) === result);
    if (replaced ? fixAll && ratios.includes(replaced) : !fixAll)
      return { sum: solvedFor(rule, result), replaced };
  }
  return undefined;
}

/** A column needs one formula. Shorter ones come first, and of two equal columns the later is the result. */
export async function chooseFormulas(
  candidates: Formula[],
  confirm: Confirm,
  flags: readonly Finding[],
  sample: Encoded,
): Promise<Finding[]> {
  const ranked = candidates
    .map((rule) => ({ rule, length: variablesOf(rule).length, rank: awkwardness(rule, sample) }))
    .sort((a, b) => a.length - b.length || a.rank - b.rank || b.rule.result - a.rule.result);
  let chosen: Finding[] = [];
  const hasFormula = (variable?: number): boolean =>
    chosen.some((other) => holds(other) && resultOf(other.rule) === variable);
  for (const { rule } of ranked) {
    const { sum, replaced } = amongRatios(rule, chosen) ?? {};
    if (sum) {
      const isKnown = chosen.some((other) => holds(other) && covers(other, variablesOf(sum)));
      const finding = isKnown ? undefined : await confirm(sum);
      if (finding && holds(finding)) chosen = [...chosen.filter((other) => other !== replaced), finding];
      continue;
    }
    const rivals = [...flags, ...chosen].filter((other) => covers(other, variablesOf(rule)));
    if (
      hasFormula(rule.result) ||
      rivals.some(holds) ||
      ((isLoose(rule) || rule.kind === 'product') && closesCircle(rule, chosen))
    )
      continue;
    const finding = await confirm(rule);
    if (!finding || (rivals.length > 0 && !holds(finding))) continue;
    chosen = [...chosen.filter((other) => !rivals.includes(other)), finding];
  }
  return chosen
    .filter((finding) => holds(finding) || !hasFormula(resultOf(finding.rule)))
    .sort((a, b) => variablesOf(a.rule)[0] - variablesOf(b.rule)[0]);
}

/** For each count, the first way of counting that has the fewest exceptions. */
export async function chooseElapsed(candidates: Elapsed[], confirm: Confirm): Promise<Finding[]> {
  const chosen = new Map<number, Finding>();
  for (const rule of candidates) {
    const fewest = chosen.get(rule.result)?.broken ?? Infinity;
    const finding = fewest > 0 && (await confirm(rule));
    if (finding && finding.broken < fewest) chosen.set(rule.result, finding);
  }
  return [...chosen.values()];
}

export async function confirmEach(candidates: Rule[], confirm: Confirm): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const rule of candidates) {
    const finding = await confirm(rule);
    if (finding) findings.push(finding);
  }
  return findings;
}

/** Orders and lookups chain. A rule that is only proposed never takes the place of one that is enforced. */
export async function chooseLinks<Kind extends Order | Lookup>(
  candidates: Kind[],
  confirm: Confirm,
  thin: (rules: Kind[]) => Kind[] = (rules) => rules,
): Promise<Finding[]> {
  const confirmed = new Map<Kind, Finding>();
  for (const rule of candidates.length > MANY ? withoutShortcuts(thin(candidates)) : candidates) {
    const finding = await confirm(rule);
    if (finding) confirmed.set(rule, finding);
  }
  const exact = thin([...confirmed].filter(([, finding]) => holds(finding)).map(([rule]) => rule));
  const near = thin([...confirmed.keys()]).filter((rule) => !exact.includes(rule));
  const kept = new Set([...withoutShortcuts(exact), ...withoutShortcuts(near, [...exact, ...near])]);
  return [...confirmed].filter(([rule]) => kept.has(rule)).map(([, finding]) => finding);
}
