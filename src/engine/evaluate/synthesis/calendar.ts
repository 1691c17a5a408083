// A log has one row for each day. Any twin of it repeats the real days, and no stranger could, so they show no leak.
import { quantile } from '../../core/statistics';
import { groupsOf, intersect } from '../../preprocess/entities/groups';
import { meaningOf } from '../../preprocess/entities/headings';
import type { Column, Table } from '../../table/table';

const LEAST_TIMES = 20;
/** Months differ in length, and working days skip a weekend in every five steps. */
const EVEN = { slack: 0.15, share: 0.7 };
/** The share of the rows that must have a value of their own. */
const MOSTLY_UNIQUE = 0.9;

function isEvenlySpaced({ type, name, values }: Column): boolean {
  if (type !== 'date' && !(type === 'number' && meaningOf(name) === 'time')) return false;
  const times = values.filter((value) => !Number.isNaN(value)).sort();
  const steps = times.subarray(1).map((time, at) => time - times[at]);
  const forward = steps.filter((step) => step > 0).sort();
  if (forward.length < Math.max(LEAST_TIMES, MOSTLY_UNIQUE * steps.length)) return false;
  const usual = quantile(forward, 0.5);
  return (
    forward.filter((step) => Math.abs(step - usual) <= EVEN.slack * usual).length >= EVEN.share * steps.length
  );
}

/** The time of a regular series, but only if the other columns tell rows apart: a copy must show without it. */
export function findSeriesTime({ columns, rows }: Table, compared: readonly number[]): number | undefined {
  const time = compared.find((at) => isEvenlySpaced(columns[at]));
  if (time === undefined || compared.length < 2) return undefined;
  const others = compared.filter((at) => at !== time).map((at) => groupsOf(columns[at]));
  return others.reduce(intersect).count >= MOSTLY_UNIQUE * rows ? time : undefined;
}
