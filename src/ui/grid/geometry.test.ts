import fc from 'fast-check';
import { expect, test } from 'vitest';
import { columnEdges, ROW_HEIGHT, scrollHeight, scrollTopFor, visibleColumns, visibleRows } from './geometry';

test('any row of any table can be scrolled wholly into view', () => {
  const cases = fc.record({
    rows: fc.integer({ min: 1, max: 5_000_000 }),
    place: fc.double({ min: 0, max: 1, noNaN: true }),
    start: fc.nat(8_000_000),
    height: fc.integer({ min: 100, max: 1200 }),
  });
  fc.assert(
    fc.property(cases, ({ rows, place, start, height }) => {
      const row = Math.round(place * (rows - 1));
      const end = Math.max(0, scrollHeight(rows) - height);
      const scrollTop = Math.min(end, scrollTopFor(row, rows, Math.min(start, end), height));
      const { from, shift } = visibleRows(rows, scrollTop, height);
      const top = (row - from) * ROW_HEIGHT - shift;
      expect(top).toBeGreaterThanOrEqual(0);
      expect(top + ROW_HEIGHT).toBeLessThanOrEqual(height);
    }),
    { seed: 1 },
  );
});

test('a million rows end at the end of a scroll bar that every browser can draw', () => {
  const height = scrollHeight(1_000_000);
  expect(height).toBeLessThan(17_000_000);
  expect(visibleRows(1_000_000, height - 320, 320)).toEqual({ from: 999_990, to: 1_000_000, shift: 0 });
});

test('only the columns near the view are drawn', () => {
  const edges = columnEdges(Array(1000).fill(100), 500);
  expect(visibleColumns(edges, 5050, 500)).toEqual({ from: 49, to: 57 });
  expect(visibleColumns(edges, 99_500, 500)).toEqual({ from: 994, to: 1000 });
});

test('few columns share out the room', () => {
  expect(columnEdges([100, 300], 800)).toEqual([0, 200, 800]);
});
