export function join(parts: readonly Float32Array[]): Float32Array {
  const whole = new Float32Array(parts.reduce((total, { length }) => total + length, 0));
  let end = 0;
  for (const part of parts) whole.set(part, (end += part.length) - part.length);
  return whole;
}

/** The chosen rows of an array that is `width` wide. */
export function gather(data: Float32Array, width: number, rows: ArrayLike<number>): Float32Array {
  const chosen = new Float32Array(rows.length * width);
  for (let i = 0; i < rows.length; i++) {
    for (let at = 0; at < width; at++) chosen[i * width + at] = data[rows[i] * width + at];
  }
  return chosen;
}
