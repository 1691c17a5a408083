// Reads the text of a rule or a condition. Column names may hold spaces, dashes and even operators, so
// they are recognised by being the table's own, longest first.
import { InputError } from '../core/errors';
import { listed, quoted } from '../core/words';
import type { Encoded } from '../preprocess/encode';
import { SECONDS_IN } from './time-units';

const NAME_ENDS = /^(\s*($|[-+*/^²³<>=!,)])|\s+if(\s|$))/i;
const NUMBER = /^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?/i;
const TIME_UNIT = new RegExp(`^(${Object.keys(SECONDS_IN).join('|')})s?\\b`, 'i');

export class Scanner {
  rest: string;

  constructor(
    private readonly what: 'rule' | 'condition',
    private readonly text: string,
    private readonly encoded: Encoded,
  ) {
    this.rest = text.trim();
  }

  fail(problem: string): never {
    throw new InputError(`The ${this.what} ${quoted(this.text)} ${problem}`);
  }

  /** Takes the first of these that comes next. */
  symbol<Text extends string>(...symbols: Text[]): Text | undefined {
    const found = symbols.find((symbol) => this.rest.startsWith(symbol));
    if (found) this.skip(found.length);
    return found;
  }

  /** Takes this word if it comes next, in any case. */
  word(word: string): boolean {
    const isNext = this.rest.split(/\s/, 1)[0].toLowerCase() === word;
    if (isNext) this.skip(word.length);
    return isNext;
  }

  /** Takes all that comes before the first match. */
  upTo(end: RegExp): string {
    const [text] = this.rest.split(end, 1);
    this.skip(text.length);
    return text.trim();
  }

  number(): number | undefined {
    const found = NUMBER.exec(this.rest)?.[0];
    if (!found || !Number.isFinite(Number(found))) return undefined;
    this.skip(found.length);
    return Number(found);
  }

  /** Takes a unit such as `days` if it comes next, and gives its seconds. */
  timeUnit(): number | undefined {
    const [word, unit] = TIME_UNIT.exec(this.rest) ?? [];
    if (!word) return undefined;
    this.skip(word.length);
    return SECONDS_IN[unit.toLowerCase()];
  }

  variable(): number | undefined {
    const { table, columns } = this.encoded;
    const found = this.column((text) => text) ?? this.column((text) => text.toLowerCase());
    if (!found) return undefined;
    const variable = columns.indexOf(found.position);
    if (variable < 0) {
      const { key, type, missing, rows } = table.columns[found.position];
      const nature =
        type === 'empty' || (rows > 0 && missing === rows)
          ? 'is empty'
          : type === 'id'
            ? 'holds ids'
            : 'holds text or personal details';
      this.fail(`names ${quoted(key)}, which ${nature}. Only numbers, dates and categories can be used.`);
    }
    this.skip(found.length);
    return variable;
  }

  expectVariable(): number {
    const variable = this.variable();
    if (variable !== undefined) return variable;
    const name = this.rest.split(/->|[+*/^<>=!,]|\sif\s/)[0].trim();
    const keys = listed(
      this.encoded.table.columns.map(({ key }) => key),
      20,
    );
    return this.fail(
      `${name ? `names ${quoted(name)}, which is not a column` : 'lacks a column name'}. The columns are ${keys}.`,
    );
  }

  private column(fold: (text: string) => string): { position: number; length: number } | undefined {
    let best: { position: number; length: number } | undefined;
    for (const [position, { key }] of this.encoded.table.columns.entries()) {
      for (const spelling of [key.trim(), `"${key}"`, `\`${key}\``, `#${position + 1}`]) {
        const { length } = spelling;
        const matches = fold(this.rest.slice(0, length)) === fold(spelling);
        if (matches && length > (best?.length ?? 0) && NAME_ENDS.test(this.rest.slice(length))) {
          best = { position, length };
        }
      }
    }
    return best;
  }

  private skip(length: number): void {
    this.rest = this.rest.slice(length).trimStart();
  }
}
