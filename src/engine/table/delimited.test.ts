import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { InputError } from '../core/errors';
import { findFormula, LIMITS, readTable } from './index';
import { bytesOf, cellsOf, csv, textOf, textsOf, utf8 } from './testing/tables';

const ROWS = [
  ['city', 'rent', 'rooms'],
  ['Köln', '810.5', '2'],
  ['New York', '', '3'],
  ['Köln', '1200', '4'],
  ['Łódź', '640.25', '1'],
  ['Köln', '700', '2'],
];
const join = (separator = ',', newline = '\n', rows = ROWS) =>
  rows.map((row) => row.join(separator) + newline).join('');
const CLEAN = join();
const [HEADER, ...BODY] = CLEAN.trimEnd().split('\n');
const withBytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

describe('a file that is only spelt differently', () => {
  it.each([
    ['commas', utf8(CLEAN)],
    ['semicolons', utf8(join(';'))],
    ['tabs, as pasted from a spreadsheet', utf8(join('\t', '\r\n'))],
    ['pipes', utf8(join('|'))],
    ['old Mac line ends', utf8(join(',', '\r'))],
    ['a sep= line', utf8(`sep=;\r\n${join(';', '\r\n')}`)],
    ['a byte-order mark', utf8(`\ufeff${CLEAN}`)],
    ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16()],
    ['UTF-16 without a mark', Buffer.from(CLEAN, 'utf16le')],
    [
      'quotes around everything',
      utf8(
        join(
          ',',
          '\n',
          ROWS.map((row) => row.map((cell) => `"${cell}"`)),
        ),
      ),
    ],
    ['quotes around text', utf8(CLEAN.replace(/\p{L}[\p{L} ]*/gu, '"$&"'))],
  ])('is read without a warning and written back byte for byte: %s', async (_, bytes) => {
    const table = await readTable(bytes);
    expect(cellsOf(table)).toEqual(ROWS);
    expect(table.warnings).toEqual([]);
    expect((await bytesOf(table)).equals(bytes)).toBe(true);
  });

  it.each([
    ['mixed line ends', `${HEADER}\r\n${BODY[0]}\r${BODY.slice(1).join('\n')}`],
    ['empty lines', `\n\n${HEADER}\n\n${BODY.join('\n   \n')}\n\n\n`],
    ['a separator after each row of data', `${HEADER}\n${BODY.join(',\n')},\n`],
    ['a space before a quote', CLEAN.replace(',3', ', "3"')],
    ['aligned columns', join('   ').replace('New York', '  "New York"  ""')],
  ])('is read without a warning: %s', async (_, text) => {
    const table = await csv(text);
    expect([cellsOf(table), table.warnings]).toEqual([ROWS, []]);
  });

  it('does not split one column of decimal commas, or of names', async () => {
    expect([...(await csv('size\n1,5\n2,25\n3,5\n')).columns[0].values]).toEqual([1.5, 2.25, 3.5]);
    expect((await csv('full name\nAna Silva\nRui Costa\n')).columns).toHaveLength(1);
  });

  it('asks when two separators fit', async () => {
    const text = 'a;b,c\nx;y,z\nu;v,w\n';
    expect((await csv(text)).questions).toMatchObject([{ cause: 'separator', assumed: 'semicolon' }]);
    expect(cellsOf(await csv(text, { answers: { separator: 'comma' } }))[0]).toEqual(['a;b', 'c']);
  });
});

describe('encodings', () => {
  const german = withBytes('Stadt;Miete ', [0x80], '\nM', [0xfc], 'nchen;1,5\nBonn;2,5\n');

  it('reads and writes Windows-1252, and says that it is a guess', async () => {
    const table = await readTable(german);
    expect(cellsOf(table).slice(0, 2)).toEqual([
      ['Stadt', 'Miete €'],
      ['München', '1,5'],
    ]);
    expect(table.questions).toMatchObject([{ cause: 'encoding', assumed: 'windows-1252' }]);
    expect(await bytesOf(table)).toEqual(german);
    expect((await readTable(german, { encoding: 'cp1251' })).columns[0].text(0)).toBe('Mьnchen');
  });

  it('writes marked UTF-8 when a new cell does not fit the code page', async () => {
    const table = await readTable(german);
    const columns = [table.columns[0].replace([1], ['東京']), table.columns[1]];
    expect(await textOf({ ...table, columns })).toBe('\ufeffStadt;Miete €\nMünchen;1,5\n東京;2,5\n');
  });

  it.each([
    ['Москва столица', 'cceef1eae2e020f1f2eeebe8f6e0'],
    ['Сесе Лугаде', 'd1e5f1e520cbf3e3e0e4e5'],
    ['こんにちは東京', '82b182f182c982bf82cd938c8b9e'],
    ['Kołobrzeg', '4b6fb36f62727a6567'],
  ])('guesses the code page of %s', async (word, hex) => {
    const row = withBytes(Buffer.from(hex, 'hex'), ',1\n');
    expect((await readTable(withBytes('place,n\n', row, row, row))).columns[0].text(0)).toBe(word);
  });

  it('keeps characters and quoted line breaks that straddle the pieces of a big file', async () => {
    const cells = Array.from({ length: 20_000 }, (_, i) => `日本語😀\r\n${i}`);
    const table = await csv(`note,n\r\n${cells.map((cell) => `"${cell}",1\r\n`).join('')}x,1,extra\r\n`);
    expect(textsOf(table.columns[0])).toEqual([...cells, 'x']);
    expect(table.warnings).toEqual([expect.stringContaining('Line 40002 ')]);
  });
});

describe('what surrounds the table', () => {
  it.each([
    ['titles', `Rents,,\nMade in March,,\n,,\n${CLEAN}`, 'line 2 ("Made in March")'],
    ['comments', `# from: a, b\n# by: c\n${CLEAN}`, 'line 1'],
    ['details of the export', `Source,Registry,Live\nRows,many,\n\n${CLEAN}`, 'line 2'],
    ['names of groups', `Place,Figures,\n${CLEAN}`, 'line 1'],
    ['a code fence', `\`\`\`csv\n${CLEAN}\`\`\`\n`, 'line 1'],
    ['units', `${HEADER}\n,EUR,-\n${BODY.join('\n')}`, 'looks like units'],
    ['an underline', `${HEADER}\n----,----,-----\n${BODY.join('\n')}`, 'Line 2 underlines'],
    ['totals', `${CLEAN}Total,3350.75,12\n`, 'line 7'],
    ['a footnote', `${CLEAN}\nSource: registry\n`, 'Line 8 is a note'],
    ['empty rows at the end', `${CLEAN},,\n,,\n`, '2 empty rows'],
    ['a repeated header', CLEAN.replace('Łódź', `${HEADER}\nŁódź`), 'Line 5 repeats'],
  ])('is left out, with a warning: %s', async (_, text, warning) => {
    const table = await csv(text);
    expect(cellsOf(table)).toEqual(ROWS);
    expect(table.warnings.join('\n')).toContain(warning);
  });

  it('writes the units back', async () => {
    const text = `${HEADER}\n,EUR,-\n${BODY.join('\n')}\n`;
    expect(await textOf(await csv(text))).toBe(text);
  });

  it('keeps totals and empty rows when told to, and "Total" when it is a label', async () => {
    expect((await csv(`${CLEAN}Total,1,2\n`, { answers: { 'totals-row': 'keep' } })).rows).toBe(6);
    expect((await csv(CLEAN.replace('Łódź', ',,\nŁódź'), { answers: { 'empty-rows': 'keep' } })).rows).toBe(
      6,
    );
    expect((await csv(`${CLEAN.replace('Łódź', 'Total')}Total,1,2\n`)).rows).toBe(6);
  });

  it('numbers the columns of a file without a header, asks, and writes none', async () => {
    const text = `${BODY.join('\n')}\n`;
    const table = await csv(text);
    expect(cellsOf(table)).toEqual([['Column 1', 'Column 2', 'Column 3'], ...ROWS.slice(1)]);
    expect(table.questions).toMatchObject([{ cause: 'header', assumed: 'no' }]);
    expect(await textOf(table)).toBe(text);
    expect((await csv(text, { header: true })).rows).toBe(4);
    expect(cellsOf(await csv(text, { header: 3 }))[0]).toEqual(ROWS[3]);
  });

  it.each(['land,2019,2020', '0,1,2', ',a,b', ',,b', '#,a,b'])('takes %s for a header', async (header) => {
    expect(cellsOf(await csv(`${header}\n${BODY.join('\n')}`))).toEqual([
      header.split(','),
      ...ROWS.slice(1),
    ]);
  });

  it('keeps a first row of gaps and markers as data', async () => {
    expect((await csv('a,b,c\nx,NA,\ny,1,2\nx,3,4\ny,5,6\n')).rows).toBe(4);
  });

  it('does not mistake a row with a stray word or a line break for the header', async () => {
    const table = await csv('a,b,c\nx,,"two\nlines"\ny,oops,z\nx,1,z\ny,2,z\nx,3,z\ny,4,z\n');
    expect([cellsOf(table)[0], table.rows]).toEqual([['a', 'b', 'c'], 6]);
  });

  it("lines R's short header up with its columns", async () => {
    expect(cellsOf(await csv('a,b\nr1,1,2\nr2,3,4\nr3,5,6\n'))[0]).toEqual(['', 'a', 'b']);
  });

  it('keeps repeated, blank and hostile names, and tells them apart by position', async () => {
    const text = 'score,score,,__proto__\n1,2,x,4\n5,6,y,8\n';
    const table = await csv(text, { types: { '#2': 'category', ['__proto__']: 'text' } });
    expect(table.columns.map(({ key, type }) => `${key} ${type}`)).toEqual([
      '#1 number',
      '#2 category',
      '#3 category',
      '__proto__ text',
    ]);
    expect(await textOf(table)).toBe(text);
    await expect(csv(text, { types: { score: 'id' } })).rejects.toThrow('#1, #2');
  });

  it('reads an empty line in a single column as a gap', async () => {
    expect(textsOf((await csv('a\n1\n\n3\n\n\n')).columns[0])).toEqual(['1', '', '3']);
  });
});

describe('malformed rows', () => {
  it('names ragged lines, quotes what was left out, and carries on', async () => {
    const table = await csv('a,b,c\n1,2,x\n3,4,y,see note\n5,6\n7,8,z\n9,1,z\n');
    expect(table.rows).toBe(5);
    expect(table.warnings).toEqual([
      expect.stringMatching(/Line 3.*see note/),
      expect.stringMatching(/Line 4/),
    ]);
  });

  it('does not let a broken quote swallow the rows after it', async () => {
    const table = await csv('a,b,c\n1,"open,x\n2,"5" nail,"p, q"\n3,"fine",y\n4,"open again,z\n5,end,z\n');
    expect(textsOf(table.columns[1])).toEqual(['"open', '"5" nail', 'fine', '"open again', 'end']);
    expect(table.columns[2].text(1)).toBe('p, q');
    expect(table.warnings.map((warning) => warning.slice(0, 6))).toEqual(['Line 2', 'Line 3', 'Line 5']);
  });

  it('sums up a flood of faults', async () => {
    const { rows, warnings } = await csv(`a,b\n${'1,"x"y\n'.repeat(5000)}`, { separator: ',' });
    expect([rows, warnings.length, warnings.at(-1)]).toEqual([
      5000,
      21,
      expect.stringContaining('4,980 more'),
    ]);
  });
});

describe('formulas', () => {
  const text = 'label,change\n=1+1,-5\n@home,+3\n-,-2.5\n-cmd,1\n';

  it('warns, and escapes only what could run, only on request', async () => {
    const table = await csv(text);
    expect(table.warnings).toEqual([expect.stringContaining('"=1+1" (line 2')]);
    expect(await textOf(table)).toBe(text);
    expect(await textOf(table, { spreadsheetSafe: true })).toBe(
      "label,change\n'=1+1,-5\n'@home,+3\n-,-2.5\n'-cmd,1\n",
    );
  });

  it('finds them in the header and among numbers, but not in negative numbers', async () => {
    expect(findFormula(await csv('=a,b\n1,2\n'))).toMatchObject({ row: -1 });
    expect(findFormula(await csv('a\n1\n2\n3\n=SUM(A1)\n4\n'))).toMatchObject({ row: 3 });
    expect(findFormula(await csv('a,b\n-1,x\n-2,y\n'))).toBeUndefined();
  });
});

describe('refusals', () => {
  const bomb = Buffer.concat(Array(LIMITS.bytes / 2 ** 20 + 1).fill(gzipSync(Buffer.alloc(2 ** 20, 'a'))));

  it.each([
    ['an empty file', utf8(''), /empty/],
    ['blank lines', utf8(' \n,,\n'), /empty/],
    ['a header alone', utf8('a,b\n'), /no rows/],
    ['binary data', Uint8Array.from({ length: 999 }, (_, i) => (i * i) % 251), /binary/],
    ['an old workbook', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /\.xls\b/],
    ['a web page', utf8('<!DOCTYPE html><table>'), /web page/],
    ['too many columns', utf8(`${'a,'.repeat(LIMITS.columns)}a\n`), /5,000 columns/],
    ['too many bytes', new Uint8Array(LIMITS.bytes + 1), /510 MB/],
    ['gzip that is cut short', gzipSync(CLEAN).subarray(0, 40), /damaged/],
    ['gzip that unpacks past the limit', bomb, /unpacks to more than 510 MB/],
  ])('names the cause for %s', async (_, bytes, message) => {
    const error = await readTable(bytes).catch((error) => error);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  it('reports progress, and stops when cancelled', async () => {
    const stop = new AbortController();
    const reading = csv(CLEAN, { signal: stop.signal, onProgress: () => stop.abort() });
    await expect(reading).rejects.toMatchObject({ name: 'AbortError' });
  });
});
