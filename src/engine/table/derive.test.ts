import { describe, expect, it } from 'vitest';
import { formatOf, newColumn, readTableLike, reviseTable, selectRows, tableOf, withColumns } from './index';
import { csv, textOf, utf8 } from './testing/tables';

const TEXT = 'size;colour\r\n1,50;red\r\nNA;blue\r\n2,25;\r\nNA;red\r\n';

describe('derived tables', () => {
  it('replace some cells and leave the source alone', async () => {
    const table = await csv(TEXT);
    const [size, colour] = table.columns;
    const filled = withColumns(table, [
      size.replace([1, 3], Float64Array.of(3.14159, NaN)),
      colour.replace([2], ['green']),
    ]);
    expect(await textOf(filled)).toBe('size;colour\r\n1,50;red\r\n3,14;blue\r\n2,25;green\r\nNA;red\r\n');
    expect([[...filled.columns[0].values], filled.columns[0].missing]).toEqual([[1.5, 3.14, 2.25, NaN], 1]);
    expect([filled.columns[1].levels, colour.levels]).toEqual([
      ['red', 'blue', 'green'],
      ['red', 'blue'],
    ]);
    expect(await textOf(table)).toBe(TEXT);
  });

  it('hold new rows, with gaps spelt as in the source, after a leading column', async () => {
    const table = await csv(TEXT);
    const [size, colour] = table.columns;
    const columns = [
      newColumn('.id', Float64Array.of(1, 2)),
      size.withCells(Float64Array.of(NaN, 1 / 8), true),
      colour.withCells(Float64Array.of(1, NaN)),
    ];
    expect(await textOf(withColumns(table, columns))).toBe('.id;size;colour\r\n1;NA;blue\r\n2;0,125;\r\n');
  });

  it('take rows in any order', async () => {
    expect(await textOf(selectRows(await csv(TEXT), [2, 0, 0]), { format: 'tsv' })).toBe(
      'size\tcolour\r\n2,25\t\r\n1,50\tred\r\n1,50\tred\r\n',
    );
  });

  it('can be made from nothing', async () => {
    const table = tableOf([newColumn('p', Float64Array.of(0.123456789, NaN)), newColumn('t', ['a,b', ''])]);
    expect(await textOf(table)).toBe('p,t\n0.123456789,"a,b"\n,\n');
  });
});

describe('a second file', () => {
  it("takes the first's order, types, levels, markers and day order", async () => {
    const first = await csv('grade,country,day,gone\n1,NA,01/13/2024,5\n2,ZA,01/14/2024,6\n', {
      types: { grade: 'category' },
    });
    const second = await readTableLike(
      utf8('Day,country,grade,new\n01/02/2024,NA,2.0,x\n03/04/2024,NA,3,y\n'),
      first,
    );
    const [grade, country, day] = second.columns;
    expect(second.columns.map(({ key }) => key)).toEqual(['grade', 'country', 'day']);
    expect([grade.levels, [...grade.values], country.missing]).toEqual([['1', '2', '3'], [1, 2], 0]);
    expect(day.values[0]).toBe(Date.parse('2024-01-02') / 1000);
    expect(second.warnings).toEqual([expect.stringContaining('"gone"'), expect.stringContaining('"new"')]);
  });

  it('is refused if it shares no column', async () => {
    await expect(readTableLike(utf8('x,y\n1,2\n'), await csv(TEXT))).rejects.toThrow('none of');
  });
});

it('parses again when the cut of the file changes', async () => {
  const table = await csv('a,b\nx,1\ny,2\nTotal,3\n');
  expect([table.rows, (await reviseTable(table, { answers: { 'totals-row': 'keep' } })).rows]).toEqual([
    2, 3,
  ]);
  expect((await reviseTable(table, { separator: ';' })).columns).toHaveLength(1);
});

it('knows a format by its extension', () => {
  const names = ['A.CSV', 'a.b.tsv.gz', 'a.ndjson', 'a.xlsx', 'a.json.gz', 'csv', 'a.doc'];
  expect(names.map(formatOf)).toEqual(['csv', 'tsv.gz', 'jsonl', 'xlsx', undefined, undefined, undefined]);
});
