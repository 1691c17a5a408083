// Dates and durations count in seconds, and a rule says `14 days`.
import { DAY } from '../table/spelling/dates';

/** Longest first. */
export const SECONDS_IN: Record<string, number> = { day: DAY, hour: 3600, minute: 60, second: 1 };

/** In the longest unit of which it is a whole number. */
export function spellSeconds(seconds: number): string {
  const unit = Object.keys(SECONDS_IN).find((name) => seconds % SECONDS_IN[name] === 0) ?? 'second';
  const units = seconds / SECONDS_IN[unit];
  return `${units} ${unit}${units === 1 ? '' : 's'}`;
}
