// Reads one side of an equation, and multiplies it out.
import type { Scanner } from './scanner';

/** A number times powers of variables. */
export interface Term {
  factor: number;
  powers: { variable: number; exponent: number }[];
}

export const NO_FORMULA = 'is neither a sum nor a product of columns and their powers.';
/** Bound the work that a long text can ask for. */
const MOST = { terms: 10_000, depth: 20 };

const negated = (terms: Term[]): Term[] => terms.map((term) => ({ ...term, factor: -term.factor }));

function times(a: Term, b: Term): Term {
  const exponents = new Map<number, number>();
  for (const { variable, exponent } of [...a.powers, ...b.powers])
    exponents.set(variable, (exponents.get(variable) ?? 0) + exponent);
  const powers = [...exponents].map(([variable, exponent]) => ({ variable, exponent }));
  return { factor: a.factor * b.factor, powers: powers.filter(({ exponent }) => exponent !== 0) };
}

function raised(terms: Term[], by: number, scanner: Scanner): Term[] {
  if (terms.length > 1) scanner.fail(NO_FORMULA);
  const [{ factor, powers }] = terms;
  // Dividing last keeps 1/0.01^2 a round number.
  const power = by < 0 ? 1 / factor ** -by : factor ** by;
  if (!Number.isFinite(power)) scanner.fail('divides by zero, or has a power without a value.');
  return [{ factor: power, powers: powers.map((own) => ({ ...own, exponent: own.exponent * by })) }];
}

function parseAtom(scanner: Scanner, depth: number): Term[] {
  const column = (variable: number): Term[] => [{ factor: 1, powers: [{ variable, exponent: 1 }] }];
  const variable = scanner.variable();
  if (variable !== undefined) return column(variable);
  const opening = scanner.symbol('(', 'sqrt(');
  if (opening) {
    const inner = parseExpression(scanner, depth + 1);
    if (!scanner.symbol(')')) scanner.fail('lacks a closing bracket.');
    return opening === '(' ? inner : raised(inner, 0.5, scanner);
  }
  const number = scanner.number();
  if (number === undefined) return column(scanner.expectVariable());
  return [{ factor: number * (scanner.timeUnit() ?? 1), powers: [] }];
}

function parsePower(scanner: Scanner, depth: number): Term[] {
  const base = parseAtom(scanner, depth);
  const symbol = scanner.symbol('^', '**', '²', '³');
  if (!symbol) return base;
  if (symbol === '²' || symbol === '³') return raised(base, symbol === '²' ? 2 : 3, scanner);
  const sign = scanner.symbol('-') ? -1 : 1;
  const number = scanner.number();
  const [exponent, ...others] =
    number === undefined ? parseAtom(scanner, depth) : [{ factor: number, powers: [] }];
  if (others.length > 0 || exponent.powers.length > 0) scanner.fail('needs a number as its exponent.');
  return raised(base, sign * exponent.factor, scanner);
}

function parseProduct(scanner: Scanner, depth: number): Term[] {
  let product = parsePower(scanner, depth);
  for (let symbol; (symbol = scanner.symbol('*', '/'));) {
    const next = parsePower(scanner, depth);
    const terms = symbol === '*' ? next : raised(next, -1, scanner);
    if (product.length * terms.length > MOST.terms) scanner.fail('has too many terms.');
    product = product.flatMap((a) => terms.map((b) => times(a, b)));
  }
  return product;
}

export function parseExpression(scanner: Scanner, depth: number = 0): Term[] {
  if (depth > MOST.depth) scanner.fail('has too many brackets.');
  const terms: Term[] = [];
  let sign: string | undefined = scanner.symbol('-') ?? '+';
  while (sign) {
    const product = parseProduct(scanner, depth);
    terms.push(...(sign === '-' ? negated(product) : product));
    sign = scanner.rest.startsWith('->') ? undefined : scanner.symbol('+', '-');
  }
  return terms;
}
