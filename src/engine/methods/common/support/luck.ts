// Whether an empty part of the table may be empty by luck.

/** Some of a table's rows, and how many people they belong to. */
export type Subset = Record<'rows' | 'people', number>;

/**
 * About the chance that two unrelated subsets of so many `rows` have none in common. A person's rows may all say the
 * same, so each person gets one try.
 */
export const chanceOfNoOverlap = (some: Subset, others: Subset, rows: number): number =>
  Math.min((1 - others.rows / rows) ** some.people, (1 - some.rows / rows) ** others.people);
