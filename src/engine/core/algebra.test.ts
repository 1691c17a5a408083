import fc from 'fast-check';
import { expect, it } from 'vitest';
import { invert, solve } from './algebra';
import { Random } from './random';

it('solves and inverts any positive definite matrix', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 12 }), fc.nat(), (size, seed) => {
      const random = new Random(seed);
      const range = Array.from({ length: size }, (_, i) => i);
      const sumOver = (term) => range.reduce((total, k) => total + term(k), 0);
      const root = range.map(() => range.map(() => random.normal()));
      const matrix = Float64Array.from(
        range.flatMap((i) =>
          range.map((j) => sumOver((k) => root[i][k] * root[j][k]) + 0.1 * Number(i === j)),
        ),
      );
      const inverse = invert(matrix.slice(), size);
      const solution = Float64Array.from(range);
      solve(matrix.slice(), solution, size);
      for (const i of range) {
        expect(sumOver((k) => matrix[i * size + k] * solution[k])).toBeCloseTo(i, 8);
        for (const j of range) {
          expect(sumOver((k) => matrix[i * size + k] * inverse[k * size + j])).toBeCloseTo(
            Number(i === j),
            8,
          );
        }
      }
    }),
    { seed: 1, numRuns: 30 },
  );
});
