/** One line of a table of figures. */
export function printRow(label: string, cells: (number | string)[]): void {
  const texts = cells.map((cell) =>
    typeof cell === 'string' ? cell : Number.isNaN(cell) ? '-' : cell.toFixed(3),
  );
  console.log(label.padEnd(22) + texts.map((text) => text.padStart(13)).join(''));
}
