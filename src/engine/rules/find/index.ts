// Finds the rules that a table obeys, or nearly obeys, and that are neither chance nor implied by others.
import type { Progress } from '../../core/progress';
import { learnEntries, tally, type Tally } from '../check';
import type { Encoded } from '../encoded';
import { variablesOf, type Lookup, type Order, type Product, type Rule, type Sum } from '../rule';
import { findShortFormulas } from './formulas';
import { findLongSums } from './linear';
import { findLookups } from './lookups';
import { findOrders } from './orders';
import { sampleOf } from './sample';

export interface Finding<Kind extends Rule = Rule> extends Tally {
  rule: Kind;
}

/** A rule must be less likely than e^-10 to hold by chance, after allowing for how many were tried. */
const LEAST_SURPRISE = 10;
/** A rule that this share of rows breaks, at most, is still proposed. */
const MOST_EXCEPTIONS = 0.02;
/** So many candidates are thinned out before each is checked on every row. */
const MANY = 200;

/**
 * Breaks the tie between the rule's columns, by moving one of them down a row, and counts the rows that
 * then break it. If few do, the rule would have held anyway: the table is tiny, or the column is sparse.
 */
function isMoreThanChance(rule: Rule, { frame, grids }: Encoded): boolean {
  const own = variablesOf(rule);
  const needed = LEAST_SURPRISE + Math.min(own.length, 3) * Math.log(frame.variables.length);
  const { broken: exceptions } = tally(rule, frame, grids);
  // The first row of each source cannot break a lookup.
  const given = rule.kind === 'lookup' ? learnEntries(rule, frame).size : 0;
  return (rule.kind === 'lookup' || rule.kind === 'order' ? own.slice(1) : own).every((moved) => {
    const values = new Float64Array(frame.rows);
    const original = frame.variables[moved].values;
    // Only known values move, so that the same rows are checked.
    let previous = original.findLast((value) => !Number.isNaN(value)) ?? NaN;
    for (const [row, value] of original.entries()) {
      values[row] = Number.isNaN(value) ? NaN : previous;
      if (!Number.isNaN(value)) previous = value;
    }
    const variables = frame.variables.with(moved, { ...frame.variables[moved], values });
    const { checked, broken } = tally(rule, { rows: frame.rows, variables }, grids);
    const trials = checked - given;
    return broken >= 10 * exceptions && -trials * Math.log(1 - broken / (trials + 2)) >= needed;
  });
}

const ends = (rule: Order | Lookup): number[] => variablesOf(rule);

/** Drops a to c where the others lead from a to b and from b to c. */
function withoutShortcuts<Kind extends Order | Lookup>(rules: Kind[], others: Kind[] = rules): Kind[] {
  const next = new Map<number, Set<number>>();
  for (const [from, to] of others.map(ends)) next.set(from, (next.get(from) ?? new Set<number>()).add(to));
  return rules.filter((rule) => {
    const [from, to] = ends(rule);
    return ![...(next.get(from) ?? [])].some((between) => between !== to && next.get(between)?.has(to));
  });
}

/** Of two columns that determine each other, one direction says it all. A category makes the better source. */
function oneWay(lookups: Lookup[], { frame }: Encoded): Lookup[] {
  const rank = (at: number): number =>
    at + (frame.variables[at].kind === 'number' ? frame.variables.length : 0);
  const pairs = new Set(lookups.map(({ from, to }) => `${from} ${to}`));
  return lookups.filter(({ from, to }) => !pairs.has(`${to} ${from}`) || rank(from) < rank(to));
}

export async function findRules(encoded: Encoded, progress: Progress): Promise<Finding[]> {
  const sample = sampleOf(encoded);
  const formulas: (Sum | Product)[] = [
    ...(await findShortFormulas(sample, progress.part(0, 0.3))),
    ...(await findLongSums(sample, progress.part(0.3, 0.45))),
  ];
  const lookups = await findLookups(sample, progress.part(0.45, 0.6));
  const orders = await findOrders(sample, progress.part(0.6, 0.7));

  const checking = progress.part(0.7, 1);
  const findings: Finding[] = [];
  const exact = (): Rule[] => findings.filter(({ broken }) => broken === 0).map(({ rule }) => rule);
  const confirm = async (rule: Rule): Promise<Finding | undefined> => {
    await checking.reach(findings.length / (formulas.length + lookups.length + orders.length));
    if (!isMoreThanChance(rule, sample)) return undefined;
    const counts = tally(rule, encoded.frame, encoded.grids);
    return counts.broken <= MOST_EXCEPTIONS * counts.checked ? { rule, ...counts } : undefined;
  };

  // A column needs one formula. Shorter ones come first, and of two equal columns the later is the result.
  formulas.sort((a, b) => variablesOf(a).length - variablesOf(b).length || b.result - a.result);
  const known: Rule[] = [];
  const isSaid = (own: number[]): boolean =>
    known.some((rule) => own.every((variable) => variablesOf(rule).includes(variable)));
  for (const rule of formulas) {
    const hasFormula = exact().some((other) => 'result' in other && other.result === rule.result);
    const finding = hasFormula || isSaid(variablesOf(rule)) ? undefined : await confirm(rule);
    if (!finding) continue;
    findings.push(finding);
    known.push(rule);
  }
  findings.reverse();

  const addPairs = async <Kind extends Order | Lookup>(rules: Kind[], thin: (rules: Kind[]) => Kind[]) => {
    const confirmed: Finding<Kind>[] = [];
    for (const rule of rules.length > MANY ? withoutShortcuts(thin(rules)) : rules) {
      const finding = await confirm(rule);
      if (finding) confirmed.push({ ...finding, rule });
    }
    const holding = thin(confirmed.filter(({ broken }) => broken === 0).map(({ rule }) => rule));
    const near = thin(confirmed.map(({ rule }) => rule)).filter((rule) => !holding.includes(rule));
    const kept = new Set([...withoutShortcuts(holding), ...withoutShortcuts(near, [...holding, ...near])]);
    findings.push(...confirmed.filter(({ rule }) => kept.has(rule)));
  };
  // What a formula ties together needs no weaker rule.
  const formulaColumns = exact().map(variablesOf);
  const isNew = (rule: Rule): boolean => {
    const [a, b] = variablesOf(rule);
    return !formulaColumns.some(
      (own) => own.includes(a) && own.includes(b) && (own[0] === a || own[0] === b),
    );
  };
  await addPairs(lookups.filter(isNew), (rules) => oneWay(rules, encoded));
  await addPairs(orders.filter(isNew), (rules) => rules);
  return findings;
}
