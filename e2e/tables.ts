// Small seeded tables whose right answers are known.
import { Random } from '../src/engine/core/random';

export const toCsv = (rows: (string | number)[][]) => rows.map((cells) => `${cells.join(',')}\n`).join('');

/** For files without quoted cells. */
export const fromCsv = (text: string, separator = ',') =>
  text
    .split(/\r?\n/)
    .filter((line) => line !== '')
    .map((line) => line.split(separator));

/** Weight follows from height, and height from the species. `truth` is the same table without gaps. */
export function animals(rows = 60) {
  const random = new Random(7);
  const header = ['species', 'height', 'weight', 'age', 'coat'];
  const body = Array.from({ length: rows }, () => {
    const dog = random.uniform() < 0.5;
    const height = (dog ? 55 : 25) + random.normal() * 5;
    const weight = height * 0.4 + random.normal() * 0.5;
    const coat = ['black', 'brown', 'white'][random.below(3)];
    return [dog ? 'dog' : 'cat', height.toFixed(1), weight.toFixed(2), String(1 + random.below(14)), coat];
  });
  const isGap = (row: number, column: number) =>
    (column === 2 && row % 6 === 1) || (column === 0 && row % 12 === 3);
  const cells = [
    header,
    ...body.map((line, row) => line.map((cell, column) => (isGap(row, column) ? '' : cell))),
  ];
  return { csv: toCsv(cells), cells, truth: [header, ...body] };
}

/** Obeys `total=room+meals` and `city->country`. */
export function bookings(rows = 120) {
  const random = new Random(11);
  const places = [
    ['Porto', 'Portugal'],
    ['Braga', 'Portugal'],
    ['Vigo', 'Spain'],
    ['Ghent', 'Belgium'],
  ];
  const body = Array.from({ length: rows }, (_, row) => {
    const [city, country] = places[random.below(places.length)];
    const [room, meals] = [40 + random.below(200), 10 + random.below(120)];
    return [
      `B-${1000 + row}`,
      city,
      country,
      18 + random.below(70),
      room,
      meals,
      row % 10 === 4 ? '' : room + meals,
    ];
  });
  return toCsv([['booking_id', 'city', 'country', 'age', 'room', 'meals', 'total'], ...body]);
}

/** Related numbers with a share missing, in any size. */
export function readings(rows: number, columns: number, missing = 0.1) {
  const random = new Random(3);
  const header = Array.from({ length: columns }, (_, column) => `sensor_${column + 1}`);
  const body = Array.from({ length: rows }, () => {
    const level = random.normal();
    return header.map(() =>
      random.uniform() < missing ? '' : (50 + 10 * level + 4 * random.normal()).toFixed(2),
    );
  });
  return toCsv([header, ...body]);
}
