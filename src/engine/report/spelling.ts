/** A shape or trend error, which is small. */
export const error = (value: number): string => value.toFixed(3);

/** An AUC, an R² or a ratio. */
export const score = (value: number): string => (Math.round(value * 100) / 100 + 0).toFixed(2);

export const seconds = (value: number): string =>
  `${value < 10 ? Math.max(0.1, value).toFixed(1) : Math.round(value)} s`;

/** A header may be blank. */
export const columnLabel = ({ name, column }: { name: string; column: number }): string =>
  name.trim() || `Column ${column + 1}`;
