import { counted, listed, quote } from '../findings';
import type { Cells } from '../grid/cells';
import { looksLikeDate, splitDate, type DateMatch } from '../spelling/date-shapes';
import { DateSpelling, type DateConventions } from '../spelling/dates';
import { markFor, splitNumber, type DecimalMark, type NumberParts } from '../spelling/number-parts';
import { NumberSpelling, weighMarks } from '../spelling/numbers';
import type { Spelling } from '../spelling/spelling';
import { shareOf } from '../tally';
import { isPhone } from './hints';
import { findSentinels } from './markers';
import type { Request, Typed } from './request';
import { countDistinct, countValue, markValues, scan, type Scan } from './survey';

const IP_ADDRESS = /^((25[0-5]|2[0-4]\d|1?\d?\d)(\.|$)){4}$/;

export const splitNumbers = (texts: readonly string[]): NumberParts[] =>
  texts.flatMap((text) => splitNumber(text) ?? []).filter((parts) => markFor(parts.digits, '.'));

function* everySplit<Parts>(cells: Cells, split: (text: string) => Parts | undefined): Generator<Parts> {
  for (let i = 0; i < cells.entries; i++) {
    const parts = split(cells.entry(i));
    if (parts) yield parts;
  }
}

const about = ({ key, position }: Request, cause: 'decimal-mark' | 'day-order' | 'century') =>
  ({ cause, id: `${cause}:${key}`, column: position }) as const;

function chooseMark(request: Request, numbers: NumberParts[]): DecimalMark {
  const { marks, like, findings, key } = request;
  let votes = weighMarks(numbers);
  if (votes.open && votes['.'] + votes[','] === 0) votes = weighMarks(everySplit(request.cells, splitNumber));
  if (votes['.'] > 0 && votes[','] > 0) {
    findings.warn(
      `Column ${quote(key)} has both decimal points and decimal commas. Each cell was read by its own.`,
    );
  }
  if (votes['.'] + votes[','] > 0) return votes[','] > votes['.'] ? ',' : '.';
  const inherited = like?.spelling instanceof NumberSpelling ? like.spelling.mark : undefined;
  if (!votes.open) return marks.shown ?? inherited ?? '.';

  const written = votes.open.includes('.') ? '.' : ',';
  if (written === '.' && (marks.shown ?? marks.likely) === '.') return '.';
  const settled =
    marks.shown ?? inherited ?? (numbers.some(({ prefix }) => /^[$£]/.test(prefix)) ? '.' : undefined);
  // A file with decimal commas may still hold a column with three decimals after a point.
  if (settled && !(settled === ',' && written === '.')) return settled;
  const likely = settled ?? (written === '.' ? '.' : (marks.likely ?? '.'));
  const meaning = (mark: DecimalMark): [string, string] => [
    mark === '.' ? 'point' : 'comma',
    `the ${written === '.' ? 'point' : 'comma'} ${mark === written ? 'is the decimal mark' : 'separates thousands'}`,
  ];
  const doubt = `In column ${quote(key)}, ${quote(votes.open)} could have decimals or a thousands separator.`;
  const answer = findings.ask(about(request, 'decimal-mark'), doubt, [
    meaning(likely),
    meaning(likely === '.' ? ',' : '.'),
  ]);
  return answer === 'point' ? '.' : ',';
}

/** Reads every cell. Gives nothing if too many are not values for them to be slips. */
function scanValues(request: Request, spelling: Spelling, noun: 'number' | 'date'): Scan | undefined {
  const { cells, findings } = request;
  const result = scan(cells, spelling, request.isMarker);
  const { known, strays, strayCells } = result;
  if (strayCells > 0 && !request.type) {
    // A scale such as 0, 1, 2, 3+ is a category; a word such as "pending" among many amounts is a gap.
    const varied = countDistinct(result.values, 11) > 10;
    const allowed = varied
      ? known * (strays.size <= 3 ? 0.5 : 0.06)
      : Math.max(Number(known >= 4), known * 0.01);
    if (strayCells > allowed || !request.usualMarkers) return undefined;
  }
  if (strayCells > 0) {
    findings.warn(
      `Column ${quote(request.key)} has ${counted(strayCells, 'cell')} with no ${noun}, read as gaps: ` +
        `${listed([...strays.keys()].map((text) => quote(text)))} (first on ${request.place(result.firstStray)}).`,
    );
    for (const [text, count] of strays) result.gaps.add(text, count);
  }
  markValues(
    cells,
    result,
    request.markers.map((text) => spelling.parse(text)),
  );
  return result;
}

/** Whether digits name things rather than measure them: `02116`, `4821e3`, `+44`, a phone number, an account. */
function areCodes({ sample, hint }: Request, numbers: NumberParts[]): boolean {
  if (sample.every((text) => IP_ADDRESS.test(text))) return true;
  if (shareOf(sample, (text) => isPhone(text, hint === 'phone')) > 0.6) return true;
  if (sample.length > 2 && sample.every((text) => /^\+\d+$/.test(text))) return true;
  if (shareOf(sample, (text) => /^(\d\d+|0)[eE]\d+$/.test(text)) > 0.2) return true;
  if (!numbers.every(({ digits, prefix, suffix }) => /^\d+$/.test(digits) && !prefix && !suffix))
    return false;
  return (
    hint === 'postcode' ||
    numbers.some(({ digits }) => /^0\d/.test(digits)) ||
    shareOf(numbers, ({ digits }) => digits.length > 15) > 0.5
  );
}

function areIds({ hint, position, sample }: Request, { values, known }: Scan): boolean {
  if (!sample.every((text) => /^\d+(\.0)?$/.test(text))) return false;
  if (hint === 'id') return countDistinct(values, 21) > Math.min(20, known * 0.95);
  const long =
    hint !== 'date' && sample.every((text) => text.length >= 9 && text.length === sample[0].length);
  const counts =
    position === 0 &&
    !hint &&
    known >= 30 &&
    values[0] <= 1 &&
    values.every((value, i) => value === values[0] + i);
  return (hint === 'serial' || long || counts) && known >= 10 && countDistinct(values) === known;
}

/** Reads a column as numbers, unless its cells are something else. */
export function typeNumbers(request: Request): Typed | 'id' | undefined {
  const { sample, cells, findings, key } = request;
  const numbers = splitNumbers(sample);
  const open = !request.type && !request.literal;
  if (!request.type && numbers.length < sample.length / 2) return undefined;
  if (open && areCodes(request, numbers)) return undefined;

  const spelling = new NumberSpelling(numbers, chooseMark(request, numbers));
  const result = scanValues(request, spelling, 'number');
  if (!result) return undefined;
  if (open && areIds(request, result)) return 'id';
  const { values } = result;
  const isFlag = result.known >= 10 && sample.length === 2 && sample.includes('0') && sample.includes('1');
  if (open && isFlag && result.strayCells === 0) return undefined;

  const sentinels = request.usualMarkers ? findSentinels(values) : [];
  const confirmed = sentinels.filter((value) => findings.answer(`marker:${value}`) === 'gap');
  markValues(cells, result, confirmed);
  spelling.fit(values);

  const unit = (spelling.prefix + spelling.suffix).trim();
  const bare = numbers.find((parts) => !parts.prefix && !parts.suffix && /[1-9]/.test(parts.digits));
  if (unit && bare)
    findings.warn(
      `In column ${quote(key)}, numbers such as ${bare.digits} were read as if they had ${quote(unit)}.`,
    );
  if (open && request.hint === 'date' && values.every((value) => !(value < 20_000 || value > 60_000))) {
    findings.warn(
      `Column ${quote(key)} seems to hold dates as a spreadsheet's serial numbers. They stay numbers.`,
    );
  }
  const suspected = findSuspects(cells, values, sentinels);
  return { type: 'number', spelling, scan: result, sentinels, suspected };
}

const findSuspects = (cells: Cells, values: Float64Array, sentinels: number[]): Typed['suspected'] =>
  sentinels
    .map((value) => ({ text: String(value), count: countValue(cells, values, value) }))
    .filter(({ count }) => count > 0);

function chooseOrder(request: Request, dates: DateMatch[], inherited?: DateConventions): boolean {
  const open = dates.find(({ fields }) => fields.first);
  if (!open) return inherited?.dayFirst ?? true;
  // Positive for day first. One decisive cell anywhere in the column settles it.
  const vote = ({ fields }: DateMatch): number =>
    Number(Number(fields.first) > 12) - Number(Number(fields.last) > 12);
  let votes = dates.reduce((sum, date) => sum + vote(date), 0);
  if (votes === 0)
    for (const date of everySplit(request.cells, (text) => splitDate(text, open.shape))) votes += vote(date);
  if (votes !== 0) return votes > 0;
  if (inherited) return inherited.dayFirst;
  if (/^\d+\./.test(open.text)) return true;

  const choices: [string, string][] = [
    ['day-first', 'day first, then month'],
    ['month-first', 'month first, then day'],
  ];
  const american = dates.some(({ fields }) => fields.half || fields.first?.length === 1);
  const example = dates.find(({ fields }) => fields.first !== fields.last) ?? open;
  const doubt = `In column ${quote(request.key)}, dates such as ${quote(example.text)} could have the day or the month first.`;
  return (
    request.findings.ask(about(request, 'day-order'), doubt, american ? choices.reverse() : choices) ===
    'day-first'
  );
}

function chooseFirstYear(request: Request, dates: DateMatch[], inherited?: DateConventions): number {
  const short = dates.find(({ fields }) => fields.year?.length === 2);
  if (!short || inherited) return inherited?.firstYear ?? 1950;
  const years = /birth|born|dob/i.test(request.name) ? [1930, 1950, 1900, 2000] : [1950, 1930, 1900, 2000];
  const doubt = `In column ${quote(request.key)}, dates such as ${quote(short.text)} do not give the century.`;
  const choices = years.map((year): [string, string] => [
    String(year),
    `the years run from ${year} to ${year + 99}`,
  ]);
  return Number(request.findings.ask(about(request, 'century'), doubt, choices));
}

/** Reads a column as dates or times, unless its cells are something else. */
export function typeDates(request: Request): Typed | undefined {
  const { sample, like, hint } = request;
  if (!request.type && !sample.slice(0, 30).some(looksLikeDate)) return undefined;
  const dates = sample.flatMap((text) => splitDate(text) ?? []);
  if (dates.length === 0 || (!request.type && dates.length < sample.length * 0.7)) return undefined;
  // Bare digits such as 20230623 are dates only if nothing speaks against it.
  const bare = !request.type && dates.every(({ text }) => /^\d+$/.test(text));
  if (bare && (request.literal || hint === 'id' || (hint !== 'date' && dates.length < 5))) return undefined;

  const inherited = like?.spelling instanceof DateSpelling ? like.spelling.conventions : undefined;
  const spelling = new DateSpelling(dates, {
    dayFirst: chooseOrder(request, dates, inherited),
    firstYear: chooseFirstYear(request, dates, inherited),
  });
  const result = scanValues(request, spelling, 'date');
  if (!result || (bare && hint !== 'date' && result.strayCells > 0)) return undefined;
  spelling.fit(result.values);
  return { type: 'date', spelling, scan: result };
}
