// What the methods' estimates of time share.
import { sum } from '../../core/statistics';
import type { JobShape } from '../contract';

const MOST_CLASSES = 48;

/** How many numbers would take trees as long as the variables with gaps. Each class has a tree, but a rare one's is small. */
export const treeTargets = ({ incomplete }: JobShape): number =>
  sum(incomplete.map(({ levels }) => (levels > 2 ? Math.sqrt(Math.min(levels, MOST_CLASSES)) : 1)));

/** How many columns the categories become, with one for each class. */
export const indicators = ({ levels }: JobShape): number =>
  sum(levels.map((own) => Math.min(own, MOST_CLASSES)));

/** One row through a small Transformer with a token for each variable. Attention takes over in a wide table. */
export const transformerSeconds = (variables: number): number => 5e-6 * variables * (1 + variables / 150);
