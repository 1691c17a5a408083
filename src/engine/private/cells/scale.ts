// Numbers and dates as whole steps of a public scale. A cell's reading depends on no other cell.
import { clamp } from '../../core/statistics';
import { readBound } from '../../table/kinds/bounds';
import { splitDate } from '../../table/spelling/date-shapes';
import { DateSpelling, DAY, type DateStyle } from '../../table/spelling/dates';
import {
  plainNumber,
  readBareNumber,
  splitNumber,
  type DecimalMark,
} from '../../table/spelling/number-parts';

/**
 * A number is written with at least `padding` decimals, so that 12.50 keeps its zero. A date's `format` is a pattern
 * of strptime's, as in a Table Schema.
 */
export type Scale =
  | { type: 'number'; decimals: number; padding?: number; mark: DecimalMark }
  | { type: 'date'; format: string };

/** Far enough inside the exact integers for sums and differences of steps. */
export const MOST_STEPS = 2 ** 50;
export const MOST_DECIMALS = 12;
export const ISO_FORMATS = {
  date: '%Y-%m-%d',
  datetime: '%Y-%m-%dT%H:%M:%S',
  time: '%H:%M:%S',
  yearmonth: '%Y-%m',
};

/** One moment, by the codes of a pattern. */
// prettier-ignore
const EXAMPLE: Record<string, string> = {
  Y: '2001', y: '01', m: '12', b: 'Dec', B: 'December', d: '28', a: 'Fri', A: 'Friday',
  H: '22', I: '10', p: 'PM', M: '45', S: '30', f: '000', z: '+0000', Z: 'UTC',
};

const secondsPerStep = (format: string): number => (/%S/.test(format) ? 1 : /%M/.test(format) ? 60 : DAY);

/** Undefined for a pattern that cannot be read. */
export function dateStyle(format: string): DateStyle | undefined {
  const typical = format.replace(/%(.)/g, (code, letter: string) => EXAMPLE[letter] ?? code);
  const match = splitDate(typical);
  if (!match) return undefined;
  // strptime reads the year 69 as 1969, and 68 as 2068.
  const conventions = { dayFirst: format.indexOf('%d') < format.indexOf('%m'), firstYear: 1969 };
  const grid = { step: 1000 * secondsPerStep(format), origin: 0 };
  return { ...new DateSpelling([match], conventions).style, grid };
}

/** From a column's value: a number, or seconds. */
export function toSteps(scale: Scale, value: number): number {
  const steps =
    scale.type === 'number'
      ? Math.round(value * 10 ** scale.decimals)
      : Math.floor(value / secondsPerStep(scale.format));
  return clamp(steps, -MOST_STEPS, MOST_STEPS);
}

export const fromSteps = (scale: Scale, steps: number): number =>
  scale.type === 'number' ? steps / 10 ** scale.decimals : steps * secondsPerStep(scale.format);

function readNumber(text: string, mark: DecimalMark): number {
  const bare = readBareNumber(text, mark.charCodeAt(0));
  if (!Number.isNaN(bare)) return bare;
  // A bound such as <0.5 counts at its limit. As a gap, it would take the column's whole tail with it.
  const parts = splitNumber(text) ?? splitNumber(readBound(text)?.limit ?? '');
  return Number(parts && plainNumber(parts, mark));
}

/** Gives the steps of a cell, or NaN if it is not on the scale. */
export function readerOf(scale: Scale): (text: string) => number {
  if (scale.type === 'number') return (text) => toSteps(scale, readNumber(text, scale.mark));
  const style = dateStyle(scale.format);
  const spelling = style && DateSpelling.inStyle(style);
  return (text) => toSteps(scale, spelling?.read(text) ?? NaN);
}
