/** Which values of two columns go together. It is asked only where both are present. */
export interface Constraint {
  columns: [number, number];
  allows: (first: number, second: number) => boolean;
}

/** For each column, the others, starting with those that tell most about it. */
export type Sources = readonly Int32Array[];
