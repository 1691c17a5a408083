import fc from 'fast-check';
import { expect, test } from 'vitest';
import { columnEdges, ROW_HEIGHT, scrollHeight, scrollTopFor, visibleColumns, visibleRows } from './geometry';

test('any row of any table can be scrolled wholly into view, at any size of text', () => {
  const cases = fc.record({
    rows: fc.integer({ min: 1, max: 5_000_000 }),
    place: fc.double({ min: 0, max: 1, noNaN: true }),
    start: fc.nat(8_000_000),
    height: fc.integer({ min: 100, max: 1200 }),
    rowHeight: fc.integer({ min: 24, max: 64 }),
  });
  fc.assert(
    fc.property(cases, ({ rows, place, start, height, rowHeight }) => {
      const row = Math.round(place * (rows - 1));
      const end = Math.max(0, scrollHeight(rows, rowHeight) - height);
      const scrollTop = Math.min(end, scrollTopFor(row, rows, Math.min(start, end), height, rowHeight));
      const { from, shift } = visibleRows(rows, scrollTop, height, rowHeight);
      const top = (row - from) * rowHeight - shift;
      expect(top).toBeGreaterThanOrEqual(0);
      expect(top + rowHeight).toBeLessThanOrEqual(height);
    }),
    { seed: 1 },
  );
});

test('the next row comes in at the bottom, and a far one at the top', () => {
  expect([10, 300].map((row) => scrollTopFor(row, 400, 0, 320, 32))).toEqual([32, 300 * 32]);
});

test('a million rows end at the end of a scroll bar that every browser can draw', () => {
  const height = scrollHeight(1_000_000, ROW_HEIGHT);
  expect(height).toBeLessThan(17_000_000);
  expect(visibleRows(1_000_000, height - 320, 320, ROW_HEIGHT)).toEqual({
    from: 999_990,
    to: 1_000_000,
    shift: 0,
  });
});

test('only the columns near the view are drawn', () => {
  const edges = columnEdges(Array(1000).fill(100), 500);
  expect(visibleColumns(edges, 5050, 500)).toEqual({ from: 49, to: 57 });
  expect(visibleColumns(edges, 99_500, 500)).toEqual({ from: 994, to: 1000 });
});

test('few columns share out the room', () => {
  expect(columnEdges([100, 300], 800)).toEqual([0, 200, 800]);
});
