// The kinds of rule, and how each is spelt. Every number that names a column is a variable of the frame.
import { count, listed, quoted } from '../core/words';
import { columnOf, type Encoded } from '../preprocess/encode';
import type { OrderedPair } from '../preprocess/spans';
import { spellSeconds } from './time-units';

export type Comparison = '<' | '<=' | '>' | '>=';

/** `start<=end`, or `years(born,hired)>=18` */
export interface Order {
  kind: 'order';
  low: number;
  high: number;
  strict: boolean;
  /** The least whole years between two dates. */
  years?: number;
}

export const MOST_YEARS = 200;

interface Equation {
  result: number;
  /** The stand-ins of bounds such as `90+` in its columns. It does not apply to a row that has one. */
  censored?: { variable: number; value: number }[];
}

/** `total=room+meals`, `fahrenheit=1.8*celsius+32`, `sand+silt+clay=100` */
export interface Sum extends Equation {
  kind: 'sum';
  terms: { variable: number; factor: number }[];
  constant: number;
  /** How far the rounding of the terms may move it. Absent if the result is simply worked out from them. */
  slack?: number;
}

/** `amount=price*quantity` */
export interface Product extends Equation {
  kind: 'product';
  factors: [number, number];
}

/** `speed=distance/time`, `bmi=10000*weight/height^2` */
export interface Power extends Equation {
  kind: 'power';
  factor: number;
  /** `slack` is how far a term may be from the value that the result was worked out from. */
  terms: { variable: number; exponent: number; slack: number }[];
}

/** `age=years(born,died)`, `age=years(born,2024-06-30)`: the whole units from one date to another. */
export interface Elapsed extends Equation {
  kind: 'elapsed';
  from: number;
  to: number | { date: number };
  unit: 'years' | 'months';
  /** The length of a unit, if it is not counted by the calendar. */
  days?: number;
}

/** `north+south+east=1`: exactly one flag is set. */
export interface OneOf {
  kind: 'one of';
  flags: Flag[];
}

export interface Flag {
  variable: number;
  set: number;
  unset: number;
}

/** `city->country` */
export interface Lookup {
  kind: 'lookup';
  from: number;
  to: number;
}

/** `internet=No<->streaming=No internet`: each column has its label exactly when the other has. */
export interface Pairing {
  kind: 'pairing';
  sides: [Label, Label];
}

export interface Label {
  variable: number;
  level: number;
}

/** `age>=18` */
export interface Limit {
  kind: 'limit';
  variable: number;
  comparison: Comparison;
  value: number;
  /** Whether a twin's row that breaks it is drawn again. Generators of format 1 move the cell instead. */
  filters?: boolean;
}

/** A test of one cell: `age>=65`, `city=Porto|Braga`. */
export interface Predicate {
  variable: number;
  operator: Comparison | '=' | '!=';
  /** One value for a comparison; any number of alternatives for `=` and `!=`. */
  values: number[];
}

/** `pregnant if sex=m`: a skip pattern. The variable does not apply, and is empty, in rows that pass the test. */
export interface Skip {
  kind: 'skip';
  variable: number;
  when: Predicate;
}

/** `unique(store,month)`: no two rows agree in all of these. */
export interface Key {
  kind: 'key';
  variables: number[];
}

export type Formula = Sum | Product | Power;
export type Rule = Order | Formula | Elapsed | OneOf | Lookup | Pairing | Limit | Skip | Key;

export const isFormula = (rule: Rule): rule is Formula =>
  rule.kind === 'sum' || rule.kind === 'product' || rule.kind === 'power';

/** Whether a sum says that parts make up a fixed whole, so that none is more its result than the others. */
export const isTotal = (rule: Rule): boolean =>
  rule.kind === 'sum' &&
  rule.constant > 0 &&
  rule.terms.length > 1 &&
  rule.terms.every(({ factor }) => factor === -1);

export function variablesOf(rule: Rule): number[] {
  switch (rule.kind) {
    case 'order':
      return [rule.low, rule.high];
    case 'sum':
    case 'power':
      return [rule.result, ...rule.terms.map(({ variable }) => variable)];
    case 'product':
      return [rule.result, ...rule.factors];
    case 'elapsed':
      return [rule.result, rule.from, ...(typeof rule.to === 'number' ? [rule.to] : [])];
    case 'one of':
      return rule.flags.map(({ variable }) => variable);
    case 'lookup':
      return [rule.from, rule.to];
    case 'pairing':
      return rule.sides.map(({ variable }) => variable);
    case 'limit':
      return [rule.variable];
    case 'skip':
      return [rule.variable, rule.when.variable];
    case 'key':
      return [...rule.variables];
  }
}

/** The variable that the rule works out from its others, if there is one. */
export function resultOf(rule: Rule): number | undefined {
  if (rule.kind === 'lookup') return rule.to;
  if (rule.kind === 'pairing') return rule.sides[1].variable;
  return 'result' in rule ? rule.result : undefined;
}

export function compare(left: number, comparison: Comparison, right: number): boolean {
  if (left === right) return comparison.endsWith('=');
  return comparison.startsWith('<') ? left < right : left > right;
}

/** A gap passes no test. */
export function passes({ operator, values }: Predicate, value: number): boolean {
  if (Number.isNaN(value)) return false;
  if (operator === '=' || operator === '!=') return values.includes(value) === (operator === '=');
  return compare(value, operator, values[0]);
}

export const orderedPairs = (rules: readonly Rule[]): OrderedPair[] =>
  rules.flatMap((rule) => (rule.kind === 'order' ? [[rule.low, rule.high] as const] : []));

/** `*` and `/` are spaced like `+` and `-`. A factor such as 1/60 is written as a divisor. */
function spellProduct(factor: number, above: string[], below: string[], space: string): string {
  const divisor = Number((1 / factor).toPrecision(12));
  const divides = 1 / divisor === factor && String(divisor).length + 3 < String(factor).length;
  const times = divides || factor === 1 ? above : [String(factor), ...above];
  const over = divides ? [...below, String(divisor)] : below;
  return [times.join(`${space}*${space}`) || '1', ...over].join(`${space}/${space}`);
}

/** The two sides of its equation. */
function spellFormula(rule: Formula, encoded: Encoded, space: string): [string, string] {
  const name = (variable: number): string => columnOf(encoded, variable).key;
  const isTime = (variable: number): boolean => {
    const { type, kind } = columnOf(encoded, variable);
    return type === 'date' || kind === 'duration';
  };
  const spellConstant = (size: number): string => (isTime(rule.result) ? spellSeconds(size) : String(size));
  const spellTerm = (variable: number, size: number): string => {
    if (isTime(rule.result) && !isTime(variable))
      return spellProduct(1, [name(variable), spellSeconds(size)], [], space);
    const divisor = Math.round(1 / size);
    return isTime(variable) && !isTime(rule.result) && 1 / divisor === size
      ? spellProduct(1, [name(variable)], [spellSeconds(divisor)], space)
      : spellProduct(size, [name(variable)], [], space);
  };
  if (rule.kind === 'product') return [name(rule.result), spellProduct(1, rule.factors.map(name), [], space)];
  if (rule.kind === 'power') {
    const [above, below] = [1, -1].map((side) =>
      rule.terms
        .filter(({ exponent }) => exponent * side > 0)
        .map(({ variable, exponent }) => name(variable) + (exponent === side ? '' : `^${exponent * side}`)),
    );
    return [name(rule.result), spellProduct(rule.factor, above, below, space)];
  }
  if (isTotal(rule)) {
    const parts = [...rule.terms.map(({ variable }) => variable), rule.result];
    return [parts.map(name).join(`${space}+${space}`), spellConstant(rule.constant)];
  }
  const parts = rule.terms.map(({ variable, factor }) => ({
    negative: factor < 0,
    text: spellTerm(variable, Math.abs(factor)),
  }));
  if (rule.constant)
    parts.push({ negative: rule.constant < 0, text: spellConstant(Math.abs(rule.constant)) });
  const signed = parts
    .sort((a, b) => Number(a.negative) - Number(b.negative))
    .map(({ negative, text }, index) =>
      index === 0 ? (negative ? '-' : '') + text : `${space}${negative ? '-' : '+'}${space}${text}`,
    );
  return [name(rule.result), signed.join('')];
}

function spellValue(variable: number, value: number, encoded: Encoded): string {
  const column = columnOf(encoded, variable);
  return column.type === 'category' ? column.levels[value] : column.format(value, true);
}

const spellEnd = ({ to }: Elapsed, name: (variable: number) => string): string =>
  typeof to === 'number' ? name(to) : new Date(to.date * 1000).toISOString().replace(/T00:00:00.000Z$/, '');

/** The text that `parseRule` reads back as the same rule. */
export function spell(rule: Rule, encoded: Encoded): string {
  const name = (variable: number): string => columnOf(encoded, variable).key;
  const test = ({ variable, operator, values }: Predicate): string =>
    name(variable) + operator + values.map((value) => spellValue(variable, value, encoded)).join('|');
  switch (rule.kind) {
    case 'order':
      if (rule.years) return `years(${name(rule.low)},${name(rule.high)})>=${rule.years}`;
      return `${name(rule.low)}${rule.strict ? '<' : '<='}${name(rule.high)}`;
    case 'lookup':
      return `${name(rule.from)}->${name(rule.to)}`;
    case 'pairing':
      return rule.sides
        .map(({ variable, level }) => test({ variable, operator: '=', values: [level] }))
        .join('<->');
    case 'limit':
      return test({ variable: rule.variable, operator: rule.comparison, values: [rule.value] });
    case 'skip':
      return `${name(rule.variable)} if ${test(rule.when)}`;
    case 'key':
      return `unique(${rule.variables.map(name).join()})`;
    case 'one of':
      return `${variablesOf(rule).map(name).join('+')}=1`;
    case 'elapsed': {
      const parts = [name(rule.from), spellEnd(rule, name), ...(rule.days ? [rule.days] : [])];
      return `${name(rule.result)}=${rule.unit}(${parts.join()})`;
    }
    default:
      return spellFormula(rule, encoded, '').join('=');
  }
}

const NUMBER_WORDS = { '<': 'always below', '<=': 'never above', '>': 'always above', '>=': 'never below' };
const DATE_WORDS = { '<': 'always before', '<=': 'never after', '>': 'always after', '>=': 'never before' };
const TEST_WORDS = {
  '<': 'below ',
  '<=': 'at most ',
  '>': 'above ',
  '>=': 'at least ',
  '=': '',
  '!=': 'not ',
};

/** `sex is “m”`, `age is below 16` */
export function predicateInWords({ variable, operator, values }: Predicate, encoded: Encoded): string {
  const { key, type } = columnOf(encoded, variable);
  const texts = values.map((value) => spellValue(variable, value, encoded));
  return `${key} is ${TEST_WORDS[operator]}${(type === 'category' ? texts.map(quoted) : texts).join(' or ')}`;
}

export function putInWords(rule: Rule, encoded: Encoded): string {
  const name = (variable: number): string => columnOf(encoded, variable).key;
  const relate = (variable: number, comparison: Comparison, other: string): string => {
    const words = columnOf(encoded, variable).type === 'date' ? DATE_WORDS : NUMBER_WORDS;
    return `${name(variable)} is ${words[comparison]} ${other}`;
  };
  switch (rule.kind) {
    case 'order':
      if (rule.years)
        return `${name(rule.high)} is at least ${count(rule.years, 'year')} after ${name(rule.low)}`;
      return relate(rule.low, rule.strict ? '<' : '<=', name(rule.high));
    case 'lookup':
      return `each ${name(rule.from)} has one ${name(rule.to)}`;
    case 'pairing':
      return rule.sides
        .map(({ variable, level }) => predicateInWords({ variable, operator: '=', values: [level] }, encoded))
        .join(' exactly when ');
    case 'limit':
      return relate(rule.variable, rule.comparison, spellValue(rule.variable, rule.value, encoded));
    case 'skip':
      return `${name(rule.variable)} does not apply where ${predicateInWords(rule.when, encoded)}`;
    case 'key':
      return `no two rows have the same ${listed(rule.variables.map(name), Infinity)}`;
    case 'one of':
      return `exactly one of ${listed(variablesOf(rule).map(name), Infinity)} is set`;
    case 'elapsed': {
      const unit = rule.unit + (rule.days ? ` of ${rule.days} days` : '');
      return `${name(rule.result)} is the whole ${unit} from ${name(rule.from)} to ${spellEnd(rule, name)}`;
    }
    default: {
      const isRounded =
        rule.kind === 'power' ? rule.terms.some(({ slack }) => slack) : 'slack' in rule && rule.slack;
      return spellFormula(rule, encoded, ' ').join(' is ') + (isRounded ? ', but for rounding' : '');
    }
  }
}
