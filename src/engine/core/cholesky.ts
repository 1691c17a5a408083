// Symmetric positive definite systems. Matrices are row-major, `size` by `size`, and changed in place.

/** Keeps a matrix that is singular to rounding error usable, instead of yielding NaN. */
const SMALLEST_PIVOT = 1e-12;

/** Overwrites the lower triangle, the only part it reads, with L such that L L' is the matrix. */
function factor(matrix: Float64Array, size: number): void {
  for (let i = 0; i < size; i++) {
    const row = i * size;
    for (let j = 0; j <= i; j++) {
      const other = j * size;
      let rest = matrix[row + j];
      for (let k = 0; k < j; k++) rest -= matrix[row + k] * matrix[other + k];
      matrix[row + j] = i === j ? Math.sqrt(Math.max(rest, SMALLEST_PIVOT)) : rest / matrix[other + j];
    }
  }
}

/** Replaces `vector` with the solution of `matrix` x = `vector`. The matrix is used up. */
export function solve(matrix: Float64Array, vector: Float64Array, size: number): void {
  factor(matrix, size);
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < i; k++) vector[i] -= matrix[i * size + k] * vector[k];
    vector[i] /= matrix[i * size + i];
  }
  for (let i = size - 1; i >= 0; i--) {
    for (let k = i + 1; k < size; k++) vector[i] -= matrix[k * size + i] * vector[k];
    vector[i] /= matrix[i * size + i];
  }
}

export function invert(matrix: Float64Array, size: number): Float64Array {
  factor(matrix, size);
  // The transpose of L's inverse goes in the upper triangle, so that every inner loop runs along a row.
  for (let i = 0; i < size; i++) matrix[i * size + i] = 1 / matrix[i * size + i];
  for (let i = 0; i < size; i++) {
    for (let j = i + 1; j < size; j++) {
      let total = 0;
      for (let k = i; k < j; k++) total += matrix[j * size + k] * matrix[i * size + k];
      matrix[i * size + j] = -total * matrix[j * size + j];
    }
  }
  for (let i = 0; i < size; i++) {
    for (let j = i; j < size; j++) {
      let total = 0;
      for (let k = j; k < size; k++) total += matrix[i * size + k] * matrix[j * size + k];
      matrix[i * size + j] = matrix[j * size + i] = total;
    }
  }
  return matrix;
}
