import { expect, it } from 'vitest';
import { SPELLINGS, type Spelling } from '../cells/spellings';
import { typeFrom } from './domains';

const typeOf = (votes: Partial<Record<Spelling, number>>) =>
  typeFrom({ counts: SPELLINGS.map((name) => votes[name] ?? 0), sigma: 40 }, { kind: 'unknown' });

it.each([
  [{ date: 4000, 'month first and time': 150 }, { format: '%Y-%m-%d' }],
  [
    { whole: 1500, ',3': 150 },
    { decimals: 0, mark: '.' },
  ],
  [{ date: 4000, 'day first': 300 }, { format: '%d/%m/%Y' }],
  [{ gap: 4000, date: 130, 'day first': 150 }, { format: '%d/%m/%Y' }],
])('takes a rare spelling only far above the noise: %j', (votes, scale) => {
  expect(typeOf(votes)).toMatchObject({ scale });
});
