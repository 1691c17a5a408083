// Pairs of labels that no row holds together, though both are common, as "male" and "pregnant".
import * as z from 'zod/mini';
import { type Frame, knownRows, type Variable } from '../../../core/frame';
import type { Progress } from '../../../core/progress';
import { integers, parseStored, whole } from '../../../core/schema';
import type { Stored } from '../../../core/stored';
import { chanceOfNoOverlap, type Subset } from './luck';
import type { Constraint, Sources } from './constraint';

/** Each category is tried against so many of the categories that tell most about it. */
const CANDIDATES = 8;
/** A pair that unrelated labels would leave empty more often than this is never taken for impossible. */
const MOST_CHANCE = 0.02;
/** The expected share of the pairs taken for impossible that are empty by luck. */
const FALSE_DISCOVERIES = 0.05;

export type StructuralZeros = {
  first: number;
  second: number;
  /** Each is the first's label times the second's count of labels, plus the second's label. */
  pairs: Int32Array;
};

interface Cell {
  pair: number;
  isEmpty: boolean;
  /** That it would be empty if the two columns were unrelated. */
  chance: number;
}

/** For each label, its rows among these. */
function subsetsOf({ values, levels }: Variable, rows: Int32Array, entities: Frame['entities']): Subset[] {
  const subsets = Array.from({ length: levels }, () => ({ rows: 0, people: 0 }));
  const counted = new Set<number>();
  for (const row of rows) {
    const subset = subsets[values[row]];
    subset.rows++;
    if (!entities || counted.size < counted.add(entities[row] * levels + values[row]).size) subset.people++;
  }
  return subsets;
}

/** Those cells of two columns' cross table that would hardly be empty by luck. */
function tellingCells({ variables, entities }: Frame, first: number, second: number): Cell[] {
  const [a, b] = [variables[first], variables[second]];
  const rows = knownRows(a).filter((row) => !Number.isNaN(b.values[row]));
  const seen = new Set(rows.map((row) => a.values[row] * b.levels + b.values[row]));
  const [ofA, ofB] = [a, b].map((variable) => subsetsOf(variable, rows, entities));
  return ofA.flatMap((own, label) =>
    ofB.flatMap((others, other) => {
      const pair = label * b.levels + other;
      const chance = chanceOfNoOverlap(own, others, rows.length);
      return chance < MOST_CHANCE ? [{ pair, chance, isEmpty: !seen.has(pair) }] : [];
    }),
  );
}

/** The greatest chance at which empty cells still far outnumber those that luck would leave. */
function thresholdFor(cells: readonly Cell[]): number {
  let [threshold, byLuck, empty] = [-1, 0, 0];
  for (const { chance, isEmpty } of [...cells].sort((a, b) => a.chance - b.chance)) {
    byLuck += chance;
    if (isEmpty && byLuck <= FALSE_DISCOVERIES * ++empty) threshold = chance;
  }
  return threshold;
}

export async function findStructuralZeros(
  frame: Frame,
  sources: Sources,
  progress: Progress,
): Promise<StructuralZeros[]> {
  const isCategory = (at: number): boolean => frame.variables[at].kind === 'category';
  const candidates = sources.map((own, at) =>
    isCategory(at) ? [...own].filter(isCategory).slice(0, CANDIDATES) : [],
  );
  const tables: { first: number; second: number; cells: Cell[] }[] = [];
  for (const [first, others] of candidates.entries()) {
    await progress.reach(first / candidates.length);
    for (const second of others.filter((other) => other > first || !candidates[other].includes(first)))
      tables.push({ first, second, cells: tellingCells(frame, first, second) });
  }
  const threshold = thresholdFor(tables.flatMap(({ cells }) => cells));
  return tables.flatMap(({ first, second, cells }) => {
    const zeros = cells.filter(({ isEmpty, chance }) => isEmpty && chance <= threshold);
    return zeros.length > 0 ? [{ first, second, pairs: Int32Array.from(zeros, ({ pair }) => pair) }] : [];
  });
}

export function restoreStructuralZeros(stored: Stored, columns: number): StructuralZeros[] {
  const column = whole(0, columns - 1);
  const saved = z.object({ first: column, second: column, pairs: integers });
  return parseStored(z.array(saved), stored, 'the labels that never go together');
}

export function avoidingZeros({ first, second, pairs }: StructuralZeros, levels: number): Constraint {
  const zeros = new Set(pairs);
  return { columns: [first, second], allows: (label, other) => !zeros.has(label * levels + other) };
}
