import Papa from 'papaparse';
import { InputError } from '../../core/errors';
import { quote } from '../findings';
import { isBlank, type Reading } from '../grid/grid';
import type { Layout } from '../layout';
import { looksLikeDate } from '../spelling/date-shapes';
import { looksLikeNumber } from '../spelling/number-parts';
import { shareOf, Tally } from '../tally';

/** In order of preference: a comma is the likeliest to occur inside cells that are separated by another. */
const NAMES = new Map([
  ['\t', 'tab'],
  [';', 'semicolon'],
  ['|', 'pipe'],
  ['\x1f', 'unit-separator'],
  [',', 'comma'],
  [' ', 'space'],
]);

/**
 * Rewrites text as PapaParse expects it, leaving quoted cells alone: one kind of line end, no padding before an
 * opening quote, and single spaces between aligned columns. The text must start at the start of a row.
 */
export function tidier(separator: string): (text: string) => string {
  const mark = separator.replace(/[^\w\s]/g, '\\$&');
  const quoted = `(?<=^|[\\r\\n]|${mark}) *("[^"]*(?:""[^"]*)*(?:"|$))`;
  const spaces = separator === ' ' ? '|(?<=^|[\\r\\n ]) +| +(?=[\\r\\n])' : '';
  const pattern = new RegExp(`${quoted}|(\\r\\n?)${spaces}`, 'g');
  return (text) => {
    if (!spaces && !text.includes('"')) return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
    if (!spaces && !text.includes('\r') && !text.includes(`${separator} "`)) return text;
    return text.replace(pattern, (_, cell?: string, lineEnd?: string) => cell ?? (lineEnd ? '\n' : ''));
  };
}

/** How well a separator cuts the first lines into rows of one width, from 0 to about 1. */
function fit(head: string, separator: string): number {
  const { data, errors } = Papa.parse<string[]>(tidier(separator)(head), {
    delimiter: separator,
    newline: '\n',
    preview: 200,
  });
  const written = data.filter((row) => !row.every(isBlank));
  const rows = written.filter(
    (row, i) => row.length > 1 || i > written.length / 2 || !/^(#|\/\/|```)/.test(row[0]),
  );
  const widths = Tally.of(rows.map((row) => row.length).filter((width) => width > 1));
  const width = widths.top();
  if (!width) return 0;
  const even = rows.filter((row) => row.length === width);
  const cells = even.slice(0, 50).flat();
  const values = shareOf(cells, (cell) => looksLikeNumber(cell) || looksLikeDate(cell));
  // Spaces are everywhere in names and prose, so they separate only a regular table with numbers in it.
  if (separator === ' ' && (values < 0.3 || even.length < rows.length * 0.8 || rows.length < 2)) return 0;
  // One column of decimal commas or of dates with times splits evenly too, but its header does not.
  if (rows[0].length === 1 && shareOf(rows.slice(1, 50), (row) => isOneValue(row.join(separator))) > 0.9)
    return 0;
  const share = even.length / rows.length;
  if (share < 0.3 || (rows[0].length === 1 && share < 0.5)) return 0;
  const strayQuotes = shareOf(cells, (cell) => cell.startsWith('"') !== cell.endsWith('"'));
  return (share / (1 + errors.length / rows.length) - strayQuotes / 4) * (separator === ' ' ? 0.5 : 1);
}

const isOneValue = (text: string): boolean => isBlank(text) || looksLikeNumber(text) || looksLikeDate(text);

function checked(separator: string): string {
  const named = [...NAMES].find(([, name]) => name === separator)?.[0] ?? separator.replace('\\t', '\t');
  if (named === '' || /["\r\n\ufeff]/.test(named))
    throw new InputError(`${quote(separator)} cannot be a separator.`);
  return named;
}

export function findSeparator(head: string, declared: string | undefined, reading: Reading): string {
  const given = reading.options.separator ?? declared;
  if (given !== undefined) return checked(given);
  const fits = [...NAMES.keys()]
    .filter((mark) => head.includes(mark))
    .map((mark) => ({ mark, fit: fit(head, mark) }));
  const best = Math.max(0, ...fits.map(({ fit }) => fit));
  const tied = fits.filter(({ fit }) => fit > 0 && fit > best - 1e-9).map(({ mark }) => mark);
  if (tied.length === 0) {
    if (/\.(tsv|tab)(\.gz)?$/i.test(reading.name)) return '\t';
    // A lone column. Bare commas under a header that has none belong to the cells.
    return /^[^,\r\n]*[^,\s][\r\n][^";]*,[^";]*$/.test(head.slice(0, 4096)) ? ';' : ',';
  }
  if (tied.length === 1) return tied[0];
  const names = tied.map((mark) => NAMES.get(mark) ?? mark);
  const doubt = `The lines split evenly at each ${names.join(' and at each ')}.`;
  const choices = names.map((name): [string, string] => [name, `the separator is the ${name}`]);
  return checked(reading.findings.ask({ cause: 'separator' }, doubt, choices));
}

/** Finds whether the file quotes cells that need no quotes, as R and many databases do. */
export function findQuoting(head: string, separator: string): Layout['quoting'] {
  const lines = head
    .split(/\r\n?|\n/, 50)
    .slice(0, -1)
    .filter((line) => line.includes(separator));
  // With the quoted stretches emptied, a plain split shows which cells had quotes.
  const [header, ...body] = lines.map((line) => line.replace(/("[^"]*")+/g, '""').split(separator));
  const isQuoted = (cell: string): boolean => cell === '""';
  if (!header?.every(isQuoted)) return undefined;
  const bare = body.flat().filter((cell) => !isQuoted(cell));
  if (bare.every(isBlank)) return 'all';
  return body.flat().some(isQuoted) &&
    bare.every((cell) => isOneValue(cell) || /^(NA|TRUE|FALSE)$/.test(cell))
    ? 'text'
    : 'header';
}
