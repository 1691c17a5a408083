// Reads a rule as the user types it.
import { quoted } from '../core/words';
import { columnOf, type Encoded } from '../preprocess/encode';
import { parseCondition, type Condition } from './condition';
import { NO_FORMULA, parseExpression, type Term } from './expression';
import { flagOf } from './flags';
import { monomial } from './formula';
import {
  MOST_YEARS,
  variablesOf,
  type Comparison,
  type Elapsed,
  type Formula,
  type Key,
  type Order,
  type Pairing,
  type Rule,
  type Skip,
  type Sum,
} from './rule';
import { Scanner } from './scanner';

const FORMS =
  'Write it as a<=b, total=a+b, a+b+c=100, speed=km/hours, age=years(born,died), city->country or age>=18.';
const SKIP_FORM = 'cannot be read. Write it as pregnant if sex=m.';

/** The variable, if the side is nothing else. */
function loneVariable([{ factor, powers }, ...others]: Term[]): number | undefined {
  const isLone = others.length === 0 && factor === 1 && powers.length === 1 && powers[0].exponent === 1;
  return isLone ? powers[0].variable : undefined;
}

/** Solves a linear equation for the last column on its left. */
function sumOf(left: Term[], right: Term[], scanner: Scanner): Sum {
  const isLinear = ({ powers }: Term): boolean =>
    powers.length < 2 && powers.every((own) => own.exponent === 1);
  if (![...left, ...right].every(isLinear)) scanner.fail(`${NO_FORMULA} ${FORMS}`);
  const result = left.findLast(({ powers, factor }) => powers.length > 0 && factor !== 0);
  if (!result) scanner.fail(`needs a column on its left. ${FORMS}`);
  const moved = left.filter((term) => term !== result).map((term) => ({ ...term, factor: -term.factor }));
  const sum: Sum = { kind: 'sum', result: result.powers[0].variable, terms: [], constant: 0 };
  for (const { factor, powers } of [...moved, ...right]) {
    if (powers.length === 0) sum.constant += factor / result.factor;
    else if (factor !== 0) sum.terms.push({ variable: powers[0].variable, factor: factor / result.factor });
  }
  if (sum.terms.length === 0) scanner.fail('fixes a single value. Give it as a condition instead.');
  return sum;
}

const isConstant = (terms: Term[]): boolean => terms.every(({ powers }) => powers.length === 0);

function formulaOf(left: Term[], right: Term[], scanner: Scanner): Formula {
  if (![...left, ...right].every(({ factor }) => Number.isFinite(factor)))
    scanner.fail('has too large a number.');
  const isTurned = loneVariable(left) === undefined && loneVariable(right) !== undefined;
  if (isTurned || (isConstant(left) && !isConstant(right))) return formulaOf(right, left, scanner);
  const [result, [{ factor, powers }]] = [loneVariable(left), right];
  return result !== undefined && right.length === 1 && powers.length > 0 && factor !== 0
    ? monomial(result, factor, powers)
    : sumOf(left, right, scanner);
}

/** `a+b+c=1` says of flags that exactly one is set. */
function asOneOf(rule: Formula, encoded: Encoded): Rule | undefined {
  if (rule.kind !== 'sum' || rule.constant !== 1 || rule.terms.some(({ factor }) => factor !== -1))
    return undefined;
  const parts = [...rule.terms.map(({ variable }) => variable), rule.result];
  const flags = parts.flatMap((variable) => flagOf(variable, encoded) ?? []);
  return flags.length === parts.length ? { kind: 'one of', flags } : undefined;
}

/** Takes what follows `years(`. */
function parseElapsed(result: number, unit: Elapsed['unit'], scanner: Scanner, encoded: Encoded): Elapsed {
  const fail = (): never => scanner.fail(`needs a number and two dates, as in age=${unit}(born,died).`);
  const from = scanner.expectVariable();
  if (!scanner.symbol(',')) fail();
  const to = scanner.variable() ?? { date: columnOf(encoded, from).parse(scanner.upTo(/[,)]/)) };
  const days = scanner.symbol(',') ? scanner.number() || fail() : undefined;
  const isDate = (variable: number): boolean => columnOf(encoded, variable).type === 'date';
  const hasEnd = typeof to === 'number' ? isDate(to) : Number.isFinite(to.date);
  if (!scanner.symbol(')') || !isDate(from) || !hasEnd || isDate(result)) fail();
  return { kind: 'elapsed', result, from, to, unit, ...(days && { days }) };
}

/** Takes what follows `years(` at the start of a rule. */
function parseLeastYears(scanner: Scanner, encoded: Encoded): Order {
  const fail = (): never =>
    scanner.fail(`needs two dates and 1 to ${MOST_YEARS} whole years, as in years(born,hired)>=18.`);
  const low = scanner.expectVariable();
  const high = scanner.symbol(',') ? scanner.expectVariable() : fail();
  const years = (scanner.symbol(')') && scanner.symbol('>=') && scanner.number()) || fail();
  const areDates = low !== high && [low, high].every((at) => columnOf(encoded, at).type === 'date');
  if (!areDates || scanner.rest || !Number.isInteger(years) || years < 1 || years > MOST_YEARS) fail();
  return { kind: 'order', low, high, strict: false, years };
}

function parseEquation(left: Term[], scanner: Scanner, encoded: Encoded): Rule {
  const result = loneVariable(left);
  const call = result === undefined ? undefined : scanner.symbol('years(', 'months(');
  if (call && result !== undefined)
    return parseElapsed(result, call === 'years(' ? 'years' : 'months', scanner, encoded);
  const formula = formulaOf(left, parseExpression(scanner), scanner);
  return asOneOf(formula, encoded) ?? formula;
}

function parseComparison(left: number, comparison: Comparison, scanner: Scanner, encoded: Encoded): Rule {
  const right = scanner.variable();
  if (right === undefined) {
    const value = columnOf(encoded, left).parse(scanner.rest);
    if (Number.isNaN(value)) scanner.expectVariable();
    scanner.rest = '';
    return { kind: 'limit', variable: left, comparison, value, filters: true };
  }
  if (columnOf(encoded, left).type !== columnOf(encoded, right).type) {
    scanner.fail('compares columns of different types.');
  }
  const [low, high] = comparison.startsWith('<') ? [left, right] : [right, left];
  return { kind: 'order', low, high, strict: !comparison.endsWith('=') };
}

function parsePairing(text: string, scanner: Scanner, encoded: Encoded): Pairing {
  const sides = text.split('<->').map((side) => parseCondition(side, encoded));
  const isLabel = ({ variable, operator, values }: Condition): boolean =>
    columnOf(encoded, variable).type === 'category' && operator === '=' && values.length === 1;
  if (sides.length !== 2 || !sides.every(isLabel) || sides[0].variable === sides[1].variable) {
    scanner.fail('must pair one label each of two categories, as in pet=none<->vet=none.');
  }
  const [a, b] = sides.map(({ variable, values }) => ({ variable, level: values[0] }));
  return { kind: 'pairing', sides: [a, b] };
}

/** Takes what follows `unique(`. */
function parseKey(scanner: Scanner): Key {
  const variables = new Set<number>();
  do variables.add(scanner.expectVariable());
  while (scanner.symbol(','));
  if (scanner.rest !== ')') scanner.fail('cannot be read. Write it as unique(store,month).');
  return { kind: 'key', variables: [...variables] };
}

/** Takes what follows `if`. */
function skipOf(variable: number, scanner: Scanner, encoded: Encoded): Skip {
  const { variable: decider, operator, values } = parseCondition(scanner.rest, encoded);
  if (decider === variable) scanner.fail('names a column twice.');
  if (values.length === 0) scanner.fail('has a condition that no label meets.');
  return { kind: 'skip', variable, when: { variable: decider, operator, values } };
}

/** `pregnant if sex=m`, and no other kind of rule. */
export function parseSkip(text: string, encoded: Encoded): Skip {
  const scanner: Scanner = new Scanner('rule', text, encoded);
  const variable = scanner.expectVariable();
  return scanner.word('if') ? skipOf(variable, scanner, encoded) : scanner.fail(SKIP_FORM);
}

export function parseRule(text: string, encoded: Encoded): Rule {
  const scanner: Scanner = new Scanner('rule', text, encoded);
  if (text.includes('<->')) return parsePairing(text, scanner, encoded);
  if (scanner.symbol('unique(')) return parseKey(scanner);
  // A column may be called "years(total)".
  const isHeading = encoded.table.columns.some(({ key }) => key.startsWith('years(') && text.includes(key));
  if (!isHeading && scanner.symbol('years(')) return parseLeastYears(scanner, encoded);
  const requireNumber = (variable: number): void => {
    const { key, type } = columnOf(encoded, variable);
    if (type === 'category') scanner.fail(`needs numbers or dates, but ${quoted(key)} is a category.`);
  };
  const side = parseExpression(scanner);
  const left = loneVariable(side);
  if (left !== undefined && scanner.word('if')) return skipOf(left, scanner, encoded);
  const operator = scanner.symbol('->', '<=', '>=', '<', '>', '==', '=');

  let rule: Rule;
  if (operator === '=' || operator === '==') rule = parseEquation(side, scanner, encoded);
  else if (!operator || left === undefined) scanner.fail(`cannot be read. ${FORMS}`);
  else if (operator === '->') rule = { kind: 'lookup', from: left, to: scanner.expectVariable() };
  else {
    requireNumber(left);
    rule = parseComparison(left, operator, scanner, encoded);
  }
  const variables = variablesOf(rule);
  if (rule.kind !== 'lookup' && rule.kind !== 'one of') variables.forEach(requireNumber);
  if (scanner.rest) scanner.fail(`cannot be read from ${quoted(scanner.rest)} on. ${FORMS}`);
  if (new Set(variables).size < variables.length) scanner.fail('names a column twice.');
  return rule;
}
