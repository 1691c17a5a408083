import { quote } from '../findings';
import { Storage } from '../layout';
import { checkNesting } from '../limits';
import { NULL, type Fields, type Node } from './nesting';

// Python writes NaN and Infinity, though JSON has neither.
const LITERAL = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?|true|false|null|NaN|-?Infinity/y;
const REMARK = /(?:\/\/|```).*/y;

/** Its own class, and no Error, because a file of bad lines throws one for each and stack traces are slow. */
export class JsonFault {
  constructor(
    readonly at: number,
    readonly problem: string,
  ) {}
}

/** Reads JSON with numbers as they were written. It lets `//` comments and trailing commas pass. */
export class JsonParser {
  at = 0;
  /** The first key that an object had twice. */
  repeatedKey?: string;

  constructor(readonly text: string) {}

  /** The next character that matters, or '' at the end. */
  peek(): string {
    const { text } = this;
    for (;;) {
      while (text.charCodeAt(this.at) <= 32) this.at++;
      const char = text.charAt(this.at);
      REMARK.lastIndex = this.at;
      if ((char !== '/' && char !== '`') || !REMARK.test(text)) return char;
      this.at = REMARK.lastIndex;
    }
  }

  value(depth: number = 0): Node {
    const char = this.peek();
    if (char === '"') return { storage: Storage.String, text: this.string() };
    if (char === '{') return this.object(depth + 1);
    if (char === '[') return [...this.items(depth + 1)];
    LITERAL.lastIndex = this.at;
    const text = LITERAL.exec(this.text)?.[0] ?? this.expected('a value');
    this.at += text.length;
    return text === 'null'
      ? NULL
      : { storage: char === 't' || char === 'f' ? Storage.Boolean : Storage.Number, text };
  }

  /** The items of the list that starts here, one at a time, so that a long list is never held whole. */
  *items(depth: number): Generator<Node> {
    checkNesting(depth);
    this.at++;
    while (this.peek() !== ']') {
      yield this.value(depth);
      this.comma(']');
    }
    this.at++;
  }

  expected(what: string): never {
    const found =
      this.at < this.text.length ? quote(this.text.slice(this.at, this.at + 20)) : 'the end of the file';
    throw new JsonFault(this.at, `expected ${what}, but found ${found}`);
  }

  private object(depth: number): Fields {
    checkNesting(depth);
    const fields: Fields = new Map();
    this.at++;
    while (this.peek() !== '}') {
      if (this.peek() !== '"') this.expected('a key in double quotes');
      const key = this.string();
      if (this.peek() !== ':') this.expected('a colon');
      this.at++;
      const { size } = fields;
      if (fields.set(key, this.value(depth)).size === size) this.repeatedKey ??= key;
      this.comma('}');
    }
    this.at++;
    return fields;
  }

  private comma(close: string): void {
    if (this.peek() === ',') this.at++;
    else if (this.peek() !== close) this.expected(`a comma or ${close}`);
  }

  private string(): string {
    const { text, at: start } = this;
    let escaped = false;
    let end = start + 1;
    for (let code = text.charCodeAt(end); code !== 34; code = text.charCodeAt(++end)) {
      if (code === 10 || end >= text.length) throw new JsonFault(start, 'a text has no closing quote');
      if (code !== 92) continue;
      escaped = true;
      end++;
    }
    this.at = end + 1;
    try {
      return escaped ? (JSON.parse(text.slice(start, end + 1)) as string) : text.slice(start + 1, end);
    } catch {
      throw new JsonFault(start, 'a text has a bad escape');
    }
  }
}
