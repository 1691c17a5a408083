// Which rows and columns a scroll position shows.

/** In pixels, at the usual size of text. */
export const ROW_HEIGHT = 32;
export const HEADER_HEIGHT = 60;
/** Browsers cut off taller elements, Firefox near 17.9 million pixels. Past this, scrolling is geared up. */
const MAX_SCROLL_HEIGHT = 8_000_000;

/** From `from` up to, but not including, `to`. */
export interface Span {
  from: number;
  to: number;
}

export const indices = ({ from, to }: Span): number[] =>
  Array.from({ length: to - from }, (_, i) => from + i);

export const scrollHeight = (rows: number, rowHeight: number): number =>
  Math.min(rows * rowHeight, MAX_SCROLL_HEIGHT);

/** How many pixels of rows pass for each pixel scrolled, in a view of this height. */
function gearing(rows: number, height: number, rowHeight: number): number {
  if (rows * rowHeight <= MAX_SCROLL_HEIGHT) return 1;
  return (rows * rowHeight - height) / (MAX_SCROLL_HEIGHT - height);
}

/** The rows in view, and by how many pixels the first is scrolled out of it. */
export function visibleRows(
  rows: number,
  scrollTop: number,
  height: number,
  rowHeight: number,
): Span & { shift: number } {
  const top = Math.max(
    0,
    Math.min(Math.round(scrollTop * gearing(rows, height, rowHeight)), rows * rowHeight - height),
  );
  const from = Math.floor(top / rowHeight);
  const to = Math.min(rows, Math.ceil((top + height) / rowHeight));
  return { from, to: Math.max(from, to), shift: top - from * rowHeight };
}

/** The nearest scroll position that shows the whole row. One far below comes to the top, with what follows it. */
export function scrollTopFor(
  row: number,
  rows: number,
  scrollTop: number,
  height: number,
  rowHeight: number,
): number {
  const gear = gearing(rows, height, rowHeight);
  const least = Math.ceil(((row + 1) * rowHeight - height) / gear);
  const most = Math.floor((row * rowHeight) / gear);
  return (least - scrollTop) * gear > 2 * height ? most : Math.min(Math.max(scrollTop, least), most);
}

/** The left edge of each column and the right edge of the last. Columns that leave room share it out. */
export function columnEdges(widths: readonly number[], room: number): number[] {
  const total = widths.reduce((sum, width) => sum + width, 0);
  const stretch = Math.max(1, room / total);
  const edges = [0];
  for (const width of widths) edges.push(edges[edges.length - 1] + Math.floor(width * stretch));
  return edges;
}

/** The columns in view, and one more on each side, so that scrolling uncovers no blank. */
export function visibleColumns(edges: readonly number[], scrollLeft: number, width: number): Span {
  const first = edges.findLastIndex((edge) => edge <= scrollLeft);
  const last = edges.findLastIndex((edge) => edge < scrollLeft + width);
  return { from: Math.max(0, first - 1), to: Math.max(0, Math.min(edges.length - 1, last + 2)) };
}
