import type { Grade, Verdict } from '../../core/verdict';
import { STANDARD_ERRORS, type Figure } from './figure';
import type { Measure } from './types';

/** How far a figure may lie past that of fresh real rows and still be good, and still be fair. */
export type Limits = readonly [good: number, fair: number];

export type Words = Record<Exclude<Grade, 'unknown'>, string>;

export const excess = ({ value, fresh }: Figure): number => value - fresh;

export const beyondChance = (figure: Figure): boolean => excess(figure) > STANDARD_ERRORS * figure.noise;

export const isBelowChance = (figure: Figure): boolean => -excess(figure) > STANDARD_ERRORS * figure.noise;

/** A detection far under chance is neither for the twin nor against it, and has no part in a verdict. */
export const telling = (detection: Measure | null): Measure | null =>
  detection && isBelowChance(detection) ? null : detection;

/** `over` is positive on the bad side. `worst` is the most that it could be. */
export function gradeExcess(over: number, noise: number, [good, fair]: Limits, worst = 1): Grade {
  const chance = STANDARD_ERRORS * noise;
  if (over > Math.max(good, chance)) return over > fair ? 'poor' : 'fair';
  // Chance may explain a bad figure, but cannot make it a good one.
  const looksBad = over >= fair || (over > (good + fair) / 2 && over > 2 * noise);
  // Where chance covers even the worst case, passing says nothing.
  return looksBad || chance >= worst ? 'unknown' : 'good';
}

export const hasFailed = ({ verdict }: { verdict: Verdict }): boolean =>
  ['fair', 'poor'].includes(verdict.grade);

const WORST_FIRST: Grade[] = ['poor', 'fair', 'unknown', 'good'];

/** Lower is worse. A part that cannot be judged keeps the whole from being good. */
export const rankOf = (grade: Grade): number => WORST_FIRST.indexOf(grade);

export const worstOf = (grades: Grade[]): Grade =>
  WORST_FIRST.find((grade) => grades.includes(grade)) ?? 'unknown';

/** The first, unless the second is worse. */
export const worseOf = (first: Verdict, second = first): Verdict =>
  rankOf(second.grade) < rankOf(first.grade) ? second : first;

/** With fewer rows, chance hides more than the limits allow. */
export const ENOUGH_ROWS = 500;

export const smallSampleNote = (rows: number): string[] =>
  rows < ENOUGH_ROWS ? ['With so few rows to judge by, only large faults can show.'] : [];

export const TOO_FEW = 'There are too few rows to tell.';

function verdictOn(over: number, noise: number, limits: Limits, worst: number, words: Words): Verdict {
  const grade = gradeExcess(over, noise, limits, worst);
  const isOver = over > limits[0];
  if (grade === 'unknown')
    return {
      grade,
      text: isOver ? 'It looks worse than it should, but with so few rows that may be chance.' : TOO_FEW,
    };
  return {
    grade,
    text: grade === 'good' && isOver ? 'It is off by no more than chance would give.' : words[grade],
  };
}

export const judge = (figure: Figure, limits: Limits, words: Words): Measure => ({
  ...figure,
  verdict: verdictOn(excess(figure), figure.noise, limits, 1 - figure.fresh, words),
});

const UNDECIDED: Verdict = {
  grade: 'unknown',
  text: 'With so few held-out people, the truth could be anything from good to poor.',
};

/**
 * For a test against held-out people. If they are few, chance is wider than the room between the limits, and the
 * least sign of a leak would be poor at once. The figure must then be surely past the first limit, where its
 * standard error is `noise`.
 */
export function judgeByHoldout(figure: Figure, limits: Limits, words: Words, noise = figure.noise): Measure {
  const measure = judge(figure, limits, words);
  const surely = limits[0] + STANDARD_ERRORS * noise;
  return hasFailed(measure) && surely > limits[1] && excess(figure) <= surely
    ? { ...measure, verdict: UNDECIDED }
    : measure;
}

/** A pass that leaves the second limit within this many standard errors is none: 95%, on one side. */
const CLEARANCE = 1.645;

/** The same, where a pass must also rule out that the truth is poor. */
export function judgeBothWays(figure: Figure, limits: Limits, words: Words): Measure {
  const measure = judgeByHoldout(figure, limits, words);
  const couldBePoor = excess(figure) + CLEARANCE * figure.noise >= limits[1];
  return couldBePoor && measure.verdict.grade === 'good' ? { ...measure, verdict: UNDECIDED } : measure;
}

/** With fewer people or parents, chance hides even a poor likeness. */
export const LEAST_ALIKE = 20;

/** A test on too few people can fail, but passing it says nothing. */
export const doubtPass = <Judged extends Measure | null>(measure: Judged): Judged =>
  measure?.verdict.grade === 'good' ? { ...measure, verdict: { grade: 'unknown', text: TOO_FEW } } : measure;

/** For a figure that is worse when lower. The limits are on how much of its fresh value it has lost. */
export function judgeShortfall(figure: Figure, limits: Limits, words: Words): Measure {
  const { value, fresh, noise } = figure;
  const [lost, spread] = fresh > 0 ? [1 - value / fresh, noise / fresh] : [0, 0];
  return { ...figure, verdict: verdictOn(lost, spread, limits, 0.99, words) };
}
