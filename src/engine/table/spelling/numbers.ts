import { shareOf, Tally } from '../tally';
import {
  fitsMark,
  isCurrency,
  plainNumber,
  POWERS_OF_TEN,
  readBareNumber,
  splitNumber,
  type DecimalMark,
  type NumberParts,
} from './number-parts';
import type { Spelling } from './spelling';

const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const BEFORE_THOUSANDS = /\B(?=(\d{3})+$)/g;
const BEFORE_LAKHS = /\B(?=(\d\d)*\d{3}$)/g;

/** What the digits say about the decimal mark. `1,234` and `1.234` say nothing, and are `open`. */
export function weighMarks(numbers: Iterable<NumberParts>): { '.': number; ',': number; open?: string } {
  const votes: ReturnType<typeof weighMarks> = { '.': 0, ',': 0 };
  for (const { digits, exponent } of numbers) {
    const [point, comma] = [fitsMark(digits, '.'), fitsMark(digits, ',')];
    if (point !== comma) votes[point ? '.' : ',']++;
    else if (point && /[.,]/.test(digits)) {
      if (exponent) votes[digits.includes('.') ? '.' : ',']++;
      else votes.open ??= digits;
    }
  }
  return votes;
}

/** The currency or unit of a column: one that most cells carry, or a currency that any does. */
function commonAffix(affixes: string[]): string {
  const affix = Tally.of(affixes.filter(Boolean)).top() ?? '';
  return isCurrency(affix) || shareOf(affixes, (other) => unitOf(other) === unitOf(affix)) > 0.5 ? affix : '';
}

const unitOf = (affix: string): string => affix.trim().replace(/(?<=\p{L}{2})s$/u, '');

/** Writes a size without an exponent, however large or small. */
function positional(size: number): string {
  const [mantissa, exponent] = String(size).split('e');
  if (!exponent) return mantissa;
  const digits = mantissa.replace('.', '');
  return +exponent < 0 ? `0.${'0'.repeat(-exponent - 1)}${digits}` : digits.padEnd(+exponent + 1, '0');
}

/** All that a `NumberSpelling` has learnt. */
export type NumberStyle = {
  mark: DecimalMark;
  prefix: string;
  suffix: string;
  group: string;
  /** Set for groups of two digits before the last three, as in India. */
  lakhs?: true;
  padding: number;
  decimals: number;
  width: number;
  negative: Pick<NumberParts, 'sign' | 'signAfterPrefix'>;
  plus: boolean;
  dropsZero: boolean;
  scientific?: { example: string; decimals: number };
};

/** How a column writes its numbers, learnt from a sample of them. */
export class NumberSpelling implements Spelling {
  readonly prefix: string;
  readonly suffix: string;
  readonly group: string;
  /** Decimals that are written even when they are zeros. */
  readonly padding: number;
  /** Decimals that carry information; infinite until `fit` has seen the values. */
  decimals = Infinity;
  private readonly lakhs?: true;
  private readonly width: number;
  private readonly negative: NumberStyle['negative'];
  private readonly plus: boolean;
  private readonly dropsZero: boolean;
  private readonly scientific?: NumberStyle['scientific'];
  private readonly markCode: number;

  constructor(
    sample: readonly NumberParts[],
    readonly mark: DecimalMark,
  ) {
    this.markCode = mark.charCodeAt(0);
    this.prefix = commonAffix(sample.map((parts) => parts.prefix));
    this.suffix = commonAffix(sample.map((parts) => parts.suffix));

    const fitting = sample.filter((parts) => fitsMark(parts.digits, mark));
    const raised = fitting.filter((parts) => parts.exponent);
    const usual = raised.length > fitting.length / 2 ? raised : fitting.filter((parts) => !parts.exponent);
    const wholes = usual.map((parts) => parts.digits.split(mark)[0]);
    const decimals = usual.map((parts) => parts.digits.split(mark)[1]?.length ?? 0);
    const commonest = Tally.of(decimals).top() ?? 0;
    // A column that drops its trailing zeros still has nine cells in ten at full length, but shows no zero there.
    const padded =
      shareOf(decimals, (n) => n === commonest) > 0.8 &&
      usual.some((parts, i) => decimals[i] === commonest && parts.digits.endsWith('0'));
    this.padding = padded ? commonest : Math.min(commonest, ...decimals);
    if (usual === raised)
      this.scientific = { example: raised[0].exponent, decimals: Math.min(16, Math.max(...decimals)) };

    const long = wholes.filter((whole) => whole.length > 3);
    this.group = Tally.of(long.map((whole) => /\D/.exec(whole)?.[0] ?? '')).top() ?? '';
    // Both ways of grouping are alike up to 99,999.
    const telling = long.filter((whole) => whole.length > '99,999'.length);
    if (shareOf(telling, (whole) => /,\d\d,/.test(whole)) > 0.5) this.lakhs = true;
    this.width = wholes.find((whole) => /^0\d/.test(whole))?.length ?? 1;
    this.dropsZero = wholes.includes('') && !usual.some((parts) => parts.digits.startsWith(`0${mark}`));
    this.plus =
      shareOf(
        sample.filter(({ sign }) => sign === '' || sign === '+'),
        ({ sign }) => sign,
      ) > 0.5;
    this.negative = sample.find(({ sign }) => sign !== '' && sign !== '+') ?? {
      sign: '-',
      signAfterPrefix: false,
    };
  }

  static inStyle(style: NumberStyle): NumberSpelling {
    return Object.assign(new NumberSpelling([], style.mark), style);
  }

  get style(): NumberStyle {
    const { mark, prefix, suffix, group, padding, decimals, width, plus, dropsZero, scientific } = this;
    const negative = { sign: this.negative.sign, signAfterPrefix: this.negative.signAfterPrefix };
    const grouping = { group, ...(this.lakhs && { lakhs: this.lakhs }) };
    return {
      mark,
      prefix,
      suffix,
      ...grouping,
      padding,
      decimals,
      width,
      negative,
      plus,
      dropsZero,
      scientific,
    };
  }

  /** Learns the precision from all of the column's values. */
  fit(values: Float64Array): void {
    let precision = 0;
    for (let i = 0; i < values.length && precision < POWERS_OF_TEN.length; i++) {
      const value = values[i];
      // The tolerance sees through the noise of sums such as 0.30000000000000004.
      while (precision < POWERS_OF_TEN.length) {
        const scaled = value * POWERS_OF_TEN[precision];
        if (!(Math.abs(scaled - Math.round(scaled)) > Math.abs(scaled) * 1e-15)) break;
        precision++;
      }
    }
    this.decimals = precision;
  }

  /** The cell as programs spell it, if it is one of this column's numbers. */
  plain(text: string): string | undefined {
    const parts = splitNumber(text);
    if (!parts) return undefined;
    if (parts.prefix && parts.prefix.trim() !== this.prefix.trim()) return undefined;
    if (parts.suffix && unitOf(parts.suffix) !== unitOf(this.suffix)) return undefined;
    return plainNumber(parts, this.mark);
  }

  read(text: string): number {
    const { prefix, suffix } = this;
    const wrapped = (prefix || suffix) && text.startsWith(prefix) && text.endsWith(suffix);
    const bare = readBareNumber(
      wrapped ? text.slice(prefix.length, text.length - suffix.length) : text,
      this.markCode,
    );
    if (!Number.isNaN(bare)) return bare;
    const value = Number(this.mark === '.' && text.length < 40 && PLAIN.test(text) ? text : this.plain(text));
    return Number.isFinite(value) ? value : NaN;
  }

  parse(text: string): number {
    // Where a column never groups its thousands, a typed 1.234 has a decimal point.
    return this.group !== '.' && PLAIN.test(text.trim()) ? Number(text) : this.read(text);
  }

  round(value: number): number {
    if (this.scientific) value = Number(value.toExponential(this.scientific.decimals));
    const scale = POWERS_OF_TEN.at(this.decimals) ?? Infinity;
    const scaled = value * scale;
    // Adding zero turns -0 into 0.
    return Math.abs(scaled) < 2 ** 52 ? Math.round(scaled) / scale + 0 : value;
  }

  format(value: number, exact: boolean = false): string {
    if (!Number.isFinite(value)) return '';
    const rounded = exact ? value : this.round(value);
    const digits = this.digits(Math.abs(rounded));
    const { prefix, suffix, negative } = this;
    if (rounded >= 0) return (this.plus && rounded > 0 ? '+' : '') + prefix + digits + suffix;
    if (negative.sign === 'brackets') return `(${prefix}${digits}${suffix})`;
    if (negative.sign === 'trailing') return `${prefix}${digits}${suffix}-`;
    return (negative.signAfterPrefix ? prefix + negative.sign : negative.sign + prefix) + digits + suffix;
  }

  private digits(size: number): string {
    const [mantissa, power] = this.scientific ? size.toExponential().split('e') : [positional(size)];
    const [integer, decimals = ''] = mantissa.split('.');
    const fraction = decimals.padEnd(this.padding, '0');
    let whole = this.dropsZero && integer === '0' && fraction ? '' : integer.padStart(this.width, '0');
    if (this.group) whole = whole.replace(this.lakhs ? BEFORE_LAKHS : BEFORE_THOUSANDS, this.group);
    const text = fraction ? whole + this.mark + fraction : whole;
    if (!this.scientific) return text;
    const { example } = this.scientific;
    return text + example[0] + power[0] + power.slice(1).padStart(example.replace(/\D/g, '').length, '0');
  }
}
