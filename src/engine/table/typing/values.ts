import { quote } from '../findings';
import type { Cells } from '../grid/cells';
import { behaviourOf } from '../kinds';
import { isBound, placeBounds, readBound, type Bound } from '../kinds/bounds';
import { areBareTimes, findClock } from '../kinds/clock';
import { durationSpelling, type DurationStyle } from '../kinds/duration';
import { findWorkdays } from '../kinds/workdays';
import { BARE_TIME, looksLikeDate, splitDate, type DateMatch } from '../spelling/date-shapes';
import { DateSpelling, type DateConventions } from '../spelling/dates';
import { markFor, splitNumber, type DecimalMark, type NumberParts } from '../spelling/number-parts';
import { NumberSpelling, weighMarks } from '../spelling/numbers';
import type { Spelling } from '../spelling/spelling';
import { shareOf, Tally } from '../tally';
import { askAboutExtremes, findExtremes, setAside } from './extremes';
import { isPhone, wordsOf } from './hints';
import { tryValueKind } from './kinds';
import { findSentinels } from './markers';
import { findNumberKind } from './number-kinds';
import type { Request, Typed } from './request';
import { areIds } from './serials';
import { countValue, markValues, sortedValues, takeUnread, type Scan } from './survey';
import { askAboutTellingMarkers } from './telling-markers';
import { askAboutUnread, scanValues } from './unread';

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
    findings.doubt(
      `Column ${quote(key)} has both decimal points and decimal commas. Each cell was read by its own.`,
    );
  }
  if (votes['.'] + votes[','] > 0) return votes[','] > votes['.'] ? ',' : '.';
  const inherited = like?.spelling instanceof NumberSpelling ? like.spelling.mark : undefined;
  if (!votes.open) return marks.shown ?? inherited ?? '.';

  const written = votes.open.includes('.') ? '.' : ',';
  // Three decimals are written in every cell, but thousands are set off only from a thousand up.
  const small = numbers.filter(({ digits }) => /^[1-9]\d\d$/.test(digits)).length;
  const seemsGrouped =
    written === '.' &&
    !marks.shown &&
    !inherited &&
    (marks.likely === ',' ? small > 0 || marks.dottedDates : small >= 3);
  if (written === '.' && !seemsGrouped && (marks.shown ?? marks.likely) === '.') return '.';
  const settled =
    marks.shown ?? inherited ?? (numbers.some(({ prefix }) => /^[$£]/.test(prefix)) ? '.' : undefined);
  // A file with decimal commas may still hold a column with three decimals after a point.
  if (settled && !(settled === ',' && written === '.')) return settled;
  const likely = settled ?? (seemsGrouped ? ',' : written === '.' ? '.' : (marks.likely ?? '.'));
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

/** Reads a column as numbers, unless its cells are something else. */
export function typeNumbers(request: Request): Typed | 'id' | undefined {
  const { sample, cells, findings, key } = request;
  const numbers = splitNumbers(sample);
  const open = !request.type && !request.literal;
  const valued = numbers.length && numbers.length + sample.filter(readBound).length;
  if (!request.type && valued < sample.length / 2) return undefined;
  if (open && areCodes(request, numbers)) return undefined;

  const spelling = new NumberSpelling(numbers, chooseMark(request, numbers));
  const result = scanValues(request, spelling, true);
  if (!result) return undefined;
  if (open && areIds(request, result)) return 'id';
  const { values } = result;
  const isFlag = result.known >= 10 && sample.length === 2 && sample.includes('0') && sample.includes('1');
  if (open && isFlag && result.strayCells === 0) return undefined;

  const codes = findSentinels(values);
  const sentinels = request.usualMarkers ? codes : [];
  const answerOn = (value: number): string | undefined => findings.answer(`marker:${value}`);
  markValues(
    cells,
    result,
    sentinels.filter((value) => answerOn(value) === 'gap'),
  );
  const suspected = findSuspects(cells, values, codes);
  askAboutTellingMarkers(request, result, numbers);
  spelling.fit(values);

  const { kind, extremes: far } = findNumberKind(
    request,
    result,
    spelling,
    codes.filter((code) => answerOn(code) !== 'gap'),
  );
  const extremes = [...far];
  const aside = extremes.filter((value) => sentinels.includes(value) && !answerOn(value));
  const bounds = readBounds(request, result, behaviourOf(kind, spelling).spelling ?? spelling, extremes);

  const unit = (spelling.prefix + spelling.suffix).trim();
  const bare = numbers.find((parts) => !parts.prefix && !parts.suffix && /[1-9]/.test(parts.digits));
  if (unit && bare)
    findings.doubt(
      `In column ${quote(key)}, numbers such as ${bare.digits} were read as if they had ${quote(unit)}.`,
    );
  if (open && request.hint === 'date' && values.every((value) => !(value < 20_000 || value > 60_000))) {
    findings.doubt(
      `Column ${quote(key)} seems to hold dates as a spreadsheet's serial numbers. They stay numbers.`,
    );
  }
  askAboutUnread(request, result, unit ? `number in ${quote(unit)}` : 'number');
  askAboutExtremes(request, result, new Set(extremes.filter((value) => !sentinels.includes(value))));
  setAside(cells, result, new Set(aside));
  return { type: 'number', spelling, kind, bounds, scan: result, sentinels, setAside: aside, suspected };
}

/** Gives each bound among the unread cells its stand-in. A second file keeps those of the first. */
function readBounds({ cells, like }: Request, result: Scan, spelling: Spelling, extremes: number[]): Bound[] {
  const bounds = [...(like?.bounds ?? [])];
  const texts = new Tally<string>();
  for (const [text, count] of result.strays)
    if (isBound(text, spelling) && !bounds.some((bound) => bound.text === text.trim()))
      texts.add(text.trim(), count);
  if (texts.size > 0 && result.known > 0) {
    const ordinary = sortedValues(cells, result.values, Infinity).filter(
      (value) => !extremes.includes(value),
    );
    bounds.push(...placeBounds(texts, ordinary, spelling));
  }
  const standIns = new Map(bounds.map(({ text, value }) => [text, value]));
  if (bounds.length > 0) takeUnread(cells, result, (text) => standIns.get(text.trim()));
  return bounds;
}

export function typeDurations(request: Request, kind: DurationStyle): Typed | undefined {
  const spelling = durationSpelling(kind);
  const result = scanValues(request, spelling, true);
  if (!result) return undefined;
  const extremes = findExtremes(request, result, sortedValues(request.cells, result.values), 'number');
  const bounds = readBounds(request, result, spelling, [...extremes]);
  askAboutUnread(request, result, 'duration');
  askAboutExtremes(request, result, extremes);
  return { type: 'number', spelling: new NumberSpelling([], '.'), kind, bounds, scan: result };
}

/** The codes that the user has confirmed as gaps, which stay gaps when the column gets another type. */
export function findConfirmedCodes(request: Request): { sentinels: number[]; texts: string[] } | undefined {
  if (!request.usualMarkers || !request.findings.hasAnswers('marker:')) return undefined;
  const asNumbers = typeNumbers({
    ...request,
    type: undefined,
    kind: 'plain',
    findings: request.findings.blank(),
  });
  if (typeof asNumbers !== 'object') return undefined;
  const { sentinels = [], spelling, scan } = asNumbers;
  const texts = [...scan.gaps.keys()].filter((text) => sentinels.includes(spelling.read(text)));
  return { sentinels, texts };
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

/** A format that stores a number as one is taken at its word. */
function hasBareTimes({ name, sample, type, kind, guessesKind, storage }: Request): boolean {
  const isForced = type === 'date';
  const isOpen = guessesKind && !kind && !storage;
  return (isForced || isOpen) && areBareTimes({ words: wordsOf(name), sample, isForced });
}

/** Reads a column as dates or times, unless its cells are something else. */
export function typeDates(request: Request): Typed | undefined {
  const { sample, like, hint } = request;
  const likely = hasBareTimes(request) ? BARE_TIME : undefined;
  if (!request.type && !likely && !sample.slice(0, 30).some(looksLikeDate)) return undefined;
  const dates = sample.flatMap((text) => splitDate(text, likely) ?? []);
  if (dates.length === 0 || (!request.type && dates.length < sample.length * 0.7)) return undefined;
  // Bare digits such as 20230623 are dates only if nothing speaks against it.
  const bare = !request.type && !likely && dates.every(({ text }) => /^\d+$/.test(text));
  if (bare && (request.literal || hint === 'id' || (hint !== 'date' && dates.length < 5))) return undefined;

  const inherited = like?.spelling instanceof DateSpelling ? like.spelling.conventions : undefined;
  const spelling = new DateSpelling(dates, {
    dayFirst: chooseOrder(request, dates, inherited),
    firstYear: chooseFirstYear(request, dates, inherited),
  });
  const result = scanValues(request, spelling);
  if (!result || (bare && hint !== 'date' && result.strayCells > 0)) return undefined;
  askAboutUnread(request, result, 'date');
  const { cells } = request;
  const { values } = result;
  if (spelling.hasDate)
    askAboutExtremes(request, result, findExtremes(request, result, sortedValues(cells, values), 'date'));
  spelling.fit(values);
  const read = { base: spelling, values, sorted: sortedValues(cells, values) };
  const kind =
    tryValueKind(request, 'clock', findClock, read) ?? tryValueKind(request, 'workdays', findWorkdays, read);
  return { type: 'date', spelling, kind, scan: result };
}
