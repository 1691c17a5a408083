import type { Tally } from '../tally';

/** Written by programs for a gap, and hardly ever as a label. */
const MACHINE =
  /^(NA|[nN]\/[aA]|n\.a\.|N\.A\.|<NA>|NaN|nan|NaT|NULL|null|\(null\)|\\N|\?|#(N\/A|NV|NULL!|DIV\/0!|VALUE!|REF!|NAME\?|NUM!))$/;
/** A gap among numbers and dates, but among labels as likely to be an answer. */
const HUMAN =
  /^(na|none|nil|null|missing|unknown|undefined|not available|n\.?d\.?|k\.a\.|\(?blank\)?|[-–—.?*]{1,3}|0000-00-00( 00:00:00)?)$/i;

export const isMachineMarker = (text: string): boolean => text.length < 30 && MACHINE.test(text.trim());
export const isUsualMarker = (text: string): boolean =>
  text.length < 30 && (MACHINE.test(text.trim()) || HUMAN.test(text.trim()));

/** Whether `NA` stands among codes like itself, as Namibia or North America. */
export function isCodeList(labels: Tally<string>): boolean {
  const others = [...labels.keys()].map((label) => label.trim()).filter((label) => !isUsualMarker(label));
  const codes = others.filter((label) => /^[A-Z]{2,5}$/.test(label));
  return (
    codes.length >= others.length * 0.8 && codes.some((code) => code.length === 2) && !others.includes('YES')
  );
}

const LOW_CODE = /^-(1|[1-9]00+|9+[78]?|77+|88+|32768)(\.9+)?$/;
const HIGH_CODE = /^(99+[78]?|777+|888+|32767|65535)(\.9+)?$/;
/** With fewer distinct values than this, a lone extreme is no sign of anything. */
const ENOUGH_DISTINCT = 8;

/** The least or the greatest value, if it has the look of a code for a gap and stands apart from the rest. */
export function findSentinels(values: Float64Array): number[] {
  let [low, nextLow, nextHigh, high] = [Infinity, Infinity, -Infinity, -Infinity];
  const distinct = new Set<number>();
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (distinct.size < 3 * ENOUGH_DISTINCT && !Number.isNaN(value)) distinct.add(value);
    if (value < low) [low, nextLow] = [value, low];
    else if (value > low && value < nextLow) nextLow = value;
    if (value > high) [high, nextHigh] = [value, high];
    else if (value < high && value > nextHigh) nextHigh = value;
  }
  if (distinct.size < 3) return [];

  const highApart = HIGH_CODE.test(String(high)) && high - nextHigh > nextHigh - nextLow;
  const spread = (highApart ? nextHigh : high) - nextLow;
  const lowApart = nextLow - low > spread || (nextLow >= 0 && distinct.size >= ENOUGH_DISTINCT);
  // Nobody has a blood pressure of zero: a zero far below a well-filled range is a code too.
  const zeroApart = low === 0 && distinct.size >= 3 * ENOUGH_DISTINCT && nextLow > spread * 0.2;
  return [
    ...((LOW_CODE.test(String(low)) && lowApart) || zeroApart ? [low] : []),
    ...(highApart ? [high] : []),
  ];
}
