import { listSome } from '../rules/scanner';

export const rowCount = (rows: number): string => `${rows.toLocaleString('en')} ${rows === 1 ? 'row' : 'rows'}`;

export const quoted = (names: readonly string[]): string => listSome(names.map((name) => `"${name}"`), 8);

const TINY = 30;

export function warnIfTiny(rows: number, warn: (message: string) => void): void {
  if (rows < TINY) warn(`With only ${rowCount(rows)} there is little to learn from, so the new values are rough.`);
}
