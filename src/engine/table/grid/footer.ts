import { looksLikeNumber } from '../spelling/number-parts';
import { isUsualMarker } from '../typing/markers';
import { isComment } from './header';
import { isBlank, type Row } from './grid';

const TOTAL =
  /^((grand|overall|sub)[ -]?)?(totals?|totale|totaal|sum|summe|suma|somme|gesamt(summe|ergebnis)?|insgesamt|average|mean|итого|合计|合計|총계)( général| general| \(.*\))?:?$/i;
const NOTE = /^(\*|©|\(\d+ rows?\b|(sources?|notes?|quelle)\s*:|(generated|exported|printed|copyright) )/i;

/** Whether a row at the foot sums up the others. `isLabel` says if a column holds this text further up. */
export function isTotals(row: Row, isLabel: (column: number, text: string) => boolean): boolean {
  const at = row.cells.findIndex((cell) => !isBlank(cell));
  if (at < 0 || !TOTAL.test(row.cells[at].trim()) || isLabel(at, row.cells[at])) return false;
  const figures = row.cells.slice(at + 1).filter((cell) => !isBlank(cell) && !isUsualMarker(cell));
  return figures.length > 0 && figures.every(looksLikeNumber);
}

/** Whether a row at the foot is a remark. `apart` says that an empty line comes between it and the data. */
export function isFootnote(row: Row, width: number, apart: boolean): boolean {
  const [first, ...rest] = row.cells;
  if (width < 2) return first.startsWith('```');
  if (isComment(row) && row.cells.length < width) return true;
  return rest.every(isBlank) && (NOTE.test(first) || (apart && /\p{L} +\p{L}/u.test(first)));
}
