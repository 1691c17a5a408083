// Whole years and months between two dates, which are seconds since 1970 in UTC.
import type { Interval, Row } from './formula';
import type { Elapsed, Order } from './rule';

export const DAY = 86_400;
const MONTHS = { years: 12, months: 1 };
const MEAN_MONTH = (365.2425 / 12) * DAY;
/** An anniversary is never further than this from where months of mean length would put it. */
const DRIFT = 5 * DAY;

type Unit = Pick<Elapsed, 'unit' | 'days'>;

const lengthOf = ({ unit, days }: Unit): number => (days ? days * DAY : MONTHS[unit] * MEAN_MONTH);

/** The anniversary of a day that a month lacks, such as 29 February, is the first of the next. */
export function addUnits(date: number, units: number, rule: Unit): number {
  if (rule.days || !Number.isFinite(date + units)) return date + units * lengthOf(rule);
  const moved = new Date(date * 1000);
  const day = moved.getUTCDate();
  moved.setUTCMonth(moved.getUTCMonth() + units * MONTHS[rule.unit]);
  if (moved.getUTCDate() !== day) moved.setUTCDate(1);
  return moved.getTime() / 1000;
}

export function unitsBetween(from: number, to: number, rule: Unit): number {
  const length = lengthOf(rule);
  const units = (to - from) / length;
  const nearest = Math.round(units);
  if (rule.days || !(Math.abs(units - nearest) * length <= DRIFT)) return Math.floor(units);
  return nearest - Number(addUnits(from, nearest, rule) > to);
}

export const endIn = ({ to }: Elapsed, row: ArrayLike<number>): number =>
  typeof to === 'number' ? row[to] : to.date;

/** The ends that lie so many whole units after a start. */
export const endsAfter = (from: Interval, units: Interval, rule: Unit): Interval => [
  addUnits(from[0], units[0], rule),
  addUnits(from[1], units[1] + 1, rule) - 1,
];

/** The starts that lie so many whole units before an end. */
export function startsBefore(to: Interval, units: Interval, rule: Unit): Interval {
  const latest = (end: number, back: number): number => {
    const start = addUnits(end, -back, rule);
    // Going back from a day that the month lacks also lands on the first of the next, which is too late.
    return !rule.days && addUnits(start, back, rule) > end ? start - 1 : start;
  };
  return [latest(to[0], units[1] + 1) + 1, latest(to[1], units[0])];
}

const YEARS: Unit = { unit: 'years' };

/** Where an order's second column may start, given its first. */
export const leastHigh = ({ years }: Order, low: number): number =>
  years ? addUnits(low, years, YEARS) : low;

/** Where an order's first column must end, given its second. */
export const mostLow = ({ years }: Order, high: number): number =>
  years ? startsBefore([high, high], [years, years], YEARS)[1] : high;

/**
 * A date that fits the other two cells of the row. A draw moves by whole units, so that birthdays stay spread
 * over the year. A best guess that does not fit goes to the middle of those that do.
 */
export function fittingDate(rule: Elapsed, variable: number, row: Row, isDraw: boolean): number {
  const [from, to, units] = [row[rule.from], endIn(rule, row), row[rule.result]];
  const excess = unitsBetween(from, to, rule) - units;
  if (excess === 0) return row[variable];
  const isStart = variable === rule.from;
  if (isDraw) return addUnits(row[variable], isStart ? excess : -excess, rule);
  const [low, high] = isStart
    ? startsBefore([to, to], [units, units], rule)
    : endsAfter([from, from], [units, units], rule);
  return (low + high) / 2;
}
