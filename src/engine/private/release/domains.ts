// Finds, out of the budget, what the schema leaves unsaid: types, labels and bounds.
import { sum } from '../../core/statistics';
import { ISO_FORMATS, MOST_STEPS, toSteps, type Scale } from '../cells/scale';
import { FOUND_DECIMALS, SPELLINGS, type Spelling } from '../cells/spellings';
import type { Curator, NoisyCounts } from '../queries';
import type { Domain } from '../schema';

/** In units of σ. Noise passes 3 in one cell of 700, and 4.5 in one of 300,000. */
const SPELLING_THRESHOLD = { common: 3, rare: 4.5 };
/** Beside the commonest spelling. Most spellings are in no cell, and one stray vote could give dates a time of day. */
const RARE_SPELLING_SHARE = 0.25;
const BOUND_THRESHOLD = 4.5;
const TAIL_THRESHOLD = 2.5;
/** A column with fewer numbers or dates than this is one of labels. */
const LEAST_VALUE_SHARE = 0.75;
/** Where trailing zeros are dropped, a tenth of the cells lack their last decimal. */
const PADDED_SHARE = 0.95;
const SECONDS_A_DAY = 86_400;

/** Nothing is known of a column whose every count is lost in the noise, and it may still have common labels. */
export function typeFrom({ counts, sigma }: NoisyCounts, said: Extract<Domain, { kind: 'unknown' }>): Domain {
  const top = Math.max(...counts.filter((_, at) => SPELLINGS[at] !== 'gap'));
  const isSeen = (rows: number): boolean =>
    rows > SPELLING_THRESHOLD[rows < RARE_SPELLING_SHARE * top ? 'rare' : 'common'] * sigma;
  const votes = (...spellings: Spelling[]): number =>
    sum(spellings.map((name) => counts[SPELLINGS.indexOf(name)]).filter(isSeen));
  const [points, commas] = (['.', ','] as const).map((mark) =>
    votes(...FOUND_DECIMALS.map((decimals) => `${mark}${decimals}` as const)),
  );
  const timed = votes('date and time', 'day first and time', 'month first and time');
  const days = timed + votes('month', 'date', 'day first', 'month first');
  const [numbers, dates] = [votes('whole') + points + commas, days + votes('time')];
  const known = numbers + dates + votes('text');
  if (!said.type && !(Math.max(numbers, dates) > LEAST_VALUE_SHARE * known)) return { kind: 'labels' };

  if (said.type ? said.type === 'number' : numbers > dates) {
    const mark = said.mark ?? (commas > points ? ',' : '.');
    // The most decimals that a fair share of the cells have.
    const shares = FOUND_DECIMALS.map((decimals) => votes(`${mark}${decimals}`) / numbers);
    const decimals = numbers > 0 ? shares.findLastIndex((share) => share > 0.05) + 1 : 2;
    const padding = shares[decimals - 1] > PADDED_SHARE ? decimals : 0;
    return { kind: 'ranges', scale: { type: 'number', decimals, padding, mark } };
  }
  if (votes('time') > days) {
    return {
      kind: 'ranges',
      scale: { type: 'date', format: ISO_FORMATS.time },
      low: 0,
      high: SECONDS_A_DAY - 1,
    };
  }
  if (days > 0 && votes('month') === days)
    return { kind: 'ranges', scale: { type: 'date', format: ISO_FORMATS.yearmonth } };
  const lead = votes('day first', 'day first and time') - votes('month first', 'month first and time');
  const dayFirst = said.dayFirst ?? (lead === 0 ? undefined : lead > 0);
  const day = dayFirst === undefined ? ISO_FORMATS.date : dayFirst ? '%d/%m/%Y' : '%m/%d/%Y';
  return { kind: 'ranges', scale: { type: 'date', format: timed > 0 ? `${day} %H:%M:%S` : day } };
}

const POWERS_OF_FOUR = Array.from({ length: Math.log2(MOST_STEPS) / 2 + 1 }, (_, power) => 4 ** power);

/** The powers of four, or for dates some round years. */
function magnitudes(scale: Scale, stepsOfYear: (year: number) => number): number[] {
  if (scale.type === 'number')
    return [...POWERS_OF_FOUR.map((size) => 1 - size).reverse(), ...POWERS_OF_FOUR];
  return [1000, 1800, 1900, 1930, 1960, 1980, 2000, 2010, 2020, 2030, 2050, 2100, 2200, 9999].map(
    stepsOfYear,
  );
}

/** The ends of the outermost ranges that clearly hold rows. Undefined if none does. */
export function findBounds(
  curator: Curator,
  field: number,
  { scale, low, high }: Extract<Domain, { kind: 'ranges' }>,
  rho: number,
): [low: number, high: number] | undefined {
  const all = magnitudes(scale, (year) => toSteps(scale, Date.UTC(year, 0) / 1000));
  const [first, last] = [low ?? all[0], high === undefined ? all[all.length - 1] : high + 1];
  if (first >= last) return undefined;
  const edges = [first, ...all.filter((edge) => edge > first && edge < last), last];
  const { counts, sigma } = curator.count([{ field, cut: { kind: 'ranges', scale, edges } }], {
    purpose: 'domains',
    rho,
  });
  const inRanges = counts.slice(0, -1);
  let [from, to] = [
    inRanges.findIndex((rows) => rows > BOUND_THRESHOLD * sigma),
    inRanges.findLastIndex((rows) => rows > BOUND_THRESHOLD * sigma),
  ];
  if (from < 0) return undefined;
  // Next to a full range, far less is evidence enough of a tail.
  while (inRanges[from - 1] > TAIL_THRESHOLD * sigma) from--;
  while (inRanges[to + 1] > TAIL_THRESHOLD * sigma) to++;
  return [low ?? edges[from], high ?? edges[to + 1] - 1];
}
