// A workbook is written row by row into a zip stream. Libraries build every cell in memory first, and cannot
// report progress or be cancelled.
import { Zip, ZipDeflate } from 'fflate';
import { InputError } from '../../core/errors';
import type { Progress } from '../../core/progress';
import { spellingOf } from '../column';
import { quote } from '../findings';
import { Storage } from '../layout';
import { DateSpelling, DAY } from '../spelling/dates';
import { NumberSpelling } from '../spelling/numbers';
import type { Column, Table } from '../table';
import { headRows, inChunks } from './delimited-write';
import type { Parts } from './parts';
import { typedCells } from './typed-cells';

const MOST_ROWS = 1_048_576;
const LONGEST_TEXT = 32_767;
const DAYS_TO_1970 = 25_569;
/** Excel believes in 29 February 1900, so earlier serial numbers mean different days to different programs. */
const FIRST_SAFE_DAY = 61;

const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATION = `${SCHEMAS}/officeDocument/2006/relationships`;
/** Styles 0 and 1 are plain and bold. Each column's own follows. */
const BOLD = 1;

const escapeXml = (text: string): string => text.replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);

/** Characters that XML cannot hold are written as `_x000D_`, and so is the start of a text that looks like that. */
const escapeText = (text: string): string =>
  escapeXml(text).replace(
    /(?![\t\n])\p{Cc}|[\p{Cs}\ufffe\uffff]|_(?=x[\da-f]{4})/giu,
    (char) => `_x${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
  );

const lettersOf = (column: number): string =>
  (column >= 26 ? lettersOf(Math.floor(column / 26) - 1) : '') + String.fromCharCode(65 + (column % 26));

function textCell(address: string, text: string, style: number): string {
  if (text.length > LONGEST_TEXT) {
    throw new InputError(
      `Cell ${address} (${quote(text)}) is longer than the 32,767 characters that Excel holds. Save as CSV.`,
    );
  }
  return (
    text &&
    `<c r="${address}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${escapeText(text)}</t></is></c>`
  );
}

/** The number format that shows a column the way the source wrote it. */
function displayFormat(column: Column): string {
  const spelling = spellingOf(column);
  if (spelling instanceof DateSpelling) {
    const time = column.values.some((value) => value % 1) ? 'hh:mm:ss.000' : 'hh:mm:ss';
    return !spelling.hasDate
      ? time
      : column.values.some((value) => value % DAY)
        ? `yyyy-mm-dd ${time}`
        : 'yyyy-mm-dd';
  }
  if (!(spelling instanceof NumberSpelling)) return 'General';
  const { prefix, suffix, group, padding } = spelling;
  const optional = Math.max(0, Math.min(spelling.decimals, 15) - padding);
  const decimals =
    padding > 0 ? `.${'0'.repeat(padding)}${'#'.repeat(optional)}` : `.${'0'.repeat(optional)}`;
  const digits =
    group || (padding > 0 && spelling.decimals <= 15)
      ? (group ? '#,##0' : '0') + decimals.replace(/\.$/, '')
      : 'General';
  // Escaped one by one, the letters of a unit cannot be taken for the codes of a date.
  const literal = (affix: string): string => affix.replace(/./g, '\\$&');
  return literal(prefix) + digits + literal(suffix);
}

function cellWriter(
  column: Column,
  specimen: Column,
  position: number,
): (row: number, line: number) => string {
  const cells = typedCells(column, specimen);
  const spelling = spellingOf(column);
  const [letters, style] = [lettersOf(position), BOLD + 1 + position];
  return (row, line) => {
    const { storage, text } = cells(row);
    const value = (content: string | number, type: string = ''): string =>
      `<c r="${letters}${line}" s="${style}"${type}><v>${content}</v></c>`;
    if (storage === Storage.Boolean) return value(Number(text === 'true'), ' t="b"');
    // Excel keeps 15 digits, so a longer whole number survives only as text.
    if (storage === Storage.Number && !/^-?\d{16,}$/.test(text)) return value(text);
    if (storage === Storage.Date && spelling instanceof DateSpelling && !spelling.hasZone) {
      const days = column.values[row] / DAY;
      if (!spelling.hasDate) return value(days);
      if (days + DAYS_TO_1970 >= FIRST_SAFE_DAY) return value(days + DAYS_TO_1970);
    }
    return textCell(letters + line, text, 0);
  };
}

function fixedParts({ layout, columns }: Table): Record<string, string> {
  const relations = (...targets: [type: string, target: string][]): string =>
    `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${targets.map(([type, target], i) => `<Relationship Id="rId${i + 1}" Type="${RELATION}/${type}" Target="${target}"/>`).join('')}</Relationships>`;
  const part = (name: string, type: string): string =>
    `<Override PartName="/xl/${name}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;
  const formats = columns.map(displayFormat);
  const custom = [...new Set(formats)].filter((format) => format !== 'General');
  // Numbers below 164 are Excel's own formats.
  const idOf = (format: string): number => (format === 'General' ? 0 : 164 + custom.indexOf(format));
  const font = '<sz val="11"/><name val="Calibri"/></font>';
  return {
    '[Content_Types].xml':
      `<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
      '<Default Extension="xml" ContentType="application/xml"/>' +
      `${part('workbook', 'sheet.main')}${part('worksheets/sheet1', 'worksheet')}${part('styles', 'styles')}</Types>`,
    '_rels/.rels': relations(['officeDocument', 'xl/workbook.xml']),
    'xl/_rels/workbook.xml.rels': relations(['worksheet', 'worksheets/sheet1.xml'], ['styles', 'styles.xml']),
    'xl/workbook.xml':
      `<workbook ${MAIN} xmlns:r="${RELATION}"><sheets>` +
      `<sheet name="${escapeXml(layout.sheet ?? 'Sheet1')}" sheetId="1" r:id="rId1"/></sheets></workbook>`,
    'xl/styles.xml':
      `<styleSheet ${MAIN}><numFmts>` +
      custom
        .map((format) => `<numFmt numFmtId="${idOf(format)}" formatCode="${escapeXml(format)}"/>`)
        .join('') +
      `</numFmts><fonts><font>${font}<font><b/>${font}</fonts>` +
      '<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>' +
      '<borders><border/></borders><cellStyleXfs><xf numFmtId="0" fontId="0"/></cellStyleXfs>' +
      '<cellXfs><xf numFmtId="0" fontId="0" xfId="0"/><xf numFmtId="0" fontId="1" xfId="0" applyFont="1"/>' +
      formats
        .map((format) => `<xf numFmtId="${idOf(format)}" fontId="0" xfId="0" applyNumberFormat="1"/>`)
        .join('') +
      '</cellXfs><cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>',
  };
}

/** Wide enough for the first cells: Excel shows #### for a date that does not fit. */
function widthOf(column: Column): number {
  const lengths = Array.from({ length: Math.min(100, column.rows) }, (_, row) => column.text(row).length);
  return Math.min(50, Math.max(column.type === 'date' ? 18 : 8, column.name.length, ...lengths)) + 2;
}

async function* spellSheet({ first, all, specimens }: Parts, progress: Progress): AsyncGenerator<string> {
  const head = headRows(first);
  const widths = first.columns.map(
    (column, i) => `<col min="${i + 1}" max="${i + 1}" width="${widthOf(column)}" customWidth="1"/>`,
  );
  yield `<worksheet ${MAIN}><cols>${widths.join('')}</cols><sheetData>`;
  for (const [i, texts] of head.entries()) {
    yield `<row r="${i + 1}">${texts.map((text, column) => textCell(lettersOf(column) + (i + 1), text, BOLD)).join('')}</row>`;
  }
  let line = head.length;
  for await (const part of all) {
    if (line + part.rows > MOST_ROWS)
      throw new InputError('A sheet holds 1,048,576 rows, and the table has more. Save as CSV or Parquet.');
    const writers = part.columns.map((column, i) => cellWriter(column, specimens[i], i));
    const spell = (row: number): string =>
      `<row r="${++line}">${writers.map((write) => write(row, line)).join('')}</row>`;
    yield* inChunks(part.rows, spell, progress);
  }
  yield '</sheetData></worksheet>';
}

/** Writes one sheet. No cell is ever a formula. */
export async function* writeWorkbook(
  parts: Parts,
  progress: Progress,
): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  const packed: Uint8Array<ArrayBuffer>[] = [];
  const zip = new Zip((error, piece) => {
    if (error) throw error;
    packed.push(piece);
  });
  const utf8 = new TextEncoder();
  const fixed = Object.entries(fixedParts(parts.first)).map(
    ([name, xml]) => [name, [xml.replace('<numFmts></numFmts>', '')]] as const,
  );
  for (const [name, texts] of [
    ...fixed,
    ['xl/worksheets/sheet1.xml', spellSheet(parts, progress)] as const,
  ]) {
    const file = new ZipDeflate(name, { level: 3 });
    // With a fixed time stamp, the same table gives the same bytes.
    file.mtime = new Date(2000, 0, 1);
    zip.add(file);
    file.push(utf8.encode('<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'));
    for await (const text of texts) {
      file.push(utf8.encode(text));
      yield* packed.splice(0);
    }
    file.push(new Uint8Array(), true);
  }
  zip.end();
  yield* packed;
}
