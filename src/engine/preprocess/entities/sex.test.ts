import { expect, it } from 'vitest';
import { sexesOf } from './sex';

it('reads an initial by the one beside it', () => {
  for (const labels of [
    ['F', 'M'],
    ['M', 'H'],
    ['K', 'M'],
    ['K', 'E'],
  ])
    expect(sexesOf(labels)).toEqual(['female', 'male']);
  expect(sexesOf(['W', 'E'])).toBeUndefined();
});
