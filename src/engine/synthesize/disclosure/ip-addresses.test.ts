import { isIP } from 'node:net';
import { expect, it } from 'vitest';
import { Random } from '../../core/random';
import { made, texts, twin } from '../../testing/tables';
import { learnShapes, newCodes } from './codes';
import { isIpAddress } from './ip-addresses';

const bytes = (random: Random, count: number) =>
  Array.from({ length: count }, () => random.below(256)).join('.');

it.each<[string, (random: Random, row: number) => string]>([
  ['ip', (random) => bytes(random, 4)],
  ['ip_address', (_, row) => bytes(new Random(row % 120), 4)],
  ['source', (_, row) => `192.168.${bytes(new Random(row % 120), 2)}`],
  [
    'Adresse IP',
    (random) => `2a02:${random.below(65_536).toString(16)}::${random.below(65_536).toString(16)}`,
  ],
])('replaces the addresses in “%s” by other valid ones', async (heading, address) => {
  const table = await made(300, (random, row) => ({
    [heading]: address(random, row),
    size: random.below(90),
  }));
  const real = new Set(texts(table, heading));
  const standIns = texts((await twin(table)).table, heading);
  expect(standIns.filter((text) => !isIP(text) || real.has(text))).toEqual([]);
});

it('makes valid addresses after a small network’s are used up', () => {
  const codes = newCodes(
    learnShapes([1, 2, 3, 4, 5, 6, 7, 8, 9].map((host) => `1.0.0.${host}`)),
    new Random(0),
  );
  const all = Array.from({ length: 1500 }, () => codes.next().value);
  expect([all.filter((text) => !isIP(text)), new Set(all).size]).toEqual([[], 1500]);
});

it('tells addresses from other dotted or paired codes', () => {
  const valid = ['10.0.0.1:443', '10.1.0.0/16', '::1', '::ffff:10.0.0.1'];
  const others = ['10.0.0.256', '10.01.0.1', '1.2.3', '10.0.0.1:70000', '0a:1b:2c:3d:4e:5f', '12:30:45'];
  expect([...valid, ...others].filter(isIpAddress)).toEqual(valid);
});
