// The evidence about a twin's people, where each has many rows.
import type { Progress } from '../../../core/progress';
import type { Random } from '../../../core/random';
import { mean } from '../../../core/statistics';
import type { Grade } from '../../../core/verdict';
import { amount, named } from '../../../core/words';
import { histogram, numberBins } from '../../bins';
import type { Aligned } from '../align';
import type { Samples } from '../figure';
import { doubtPass, judge, LEAST_ALIKE, telling, worstOf } from '../grading';
import { fidelityRemedy, type Origin } from '../remedies';
import { columnShape } from '../shape';
import type { Concern, Finding, Trajectories, TwinEvidence } from '../types';
import { beside, reasonsFor, worstFirst } from '../verdict';
import { detectPeople, measureWholePrivacy } from '../whole-people';
import * as summaries from '../whole-people/summaries';
import type { Cohort, Cohorts } from './cohorts';
import { findCopiedTrajectories } from './copies';
import { traceCourses } from './courses';
import { breaches, checkInvariants } from './invariants';
import { measurePersistence, persistenceFindings } from './persistence';

const LENGTH_BINS = 20;

const SUMMARIES: Record<Grade, string> = {
  good: 'Its people’s rows follow each other as real people’s do.',
  fair: 'Its people’s rows follow each other broadly as real people’s do.',
  poor: 'Its people’s rows do not follow each other as real people’s do.',
  unknown: 'There are too few people to tell whether their rows follow each other as real people’s do.',
};

/** Without `calendar`, only the pace of a clock is kept, so that shifting a person's dates hides no copy. */
function wholePeople({ real, twin, holdout, secondDraw, roles }: Cohorts, calendar: boolean): Samples {
  const { FIRST, LAST, RANGE, STEP, CHANGES, averagesOf, summarize } = summaries;
  const statistics = real.frame.variables.map((variable, index) => {
    if (roles[index] === 'constant') return [FIRST];
    if (variable.kind === 'category') return [FIRST, LAST, CHANGES, ...averagesOf(variable)];
    if (roles[index] === 'clock') return calendar ? [FIRST, LAST, RANGE, STEP] : [RANGE, STEP];
    return [FIRST, LAST, RANGE, STEP, ...averagesOf(variable)];
  });
  const whole = ({ frame, sequences }: Cohort): Samples['real'] => summarize(frame, sequences, statistics);
  return {
    real: whole(real),
    twin: whole(twin),
    holdout: holdout && whole(holdout),
    secondDraw: secondDraw && whole(secondDraw),
  };
}

function compareLengths(cohorts: Cohorts): Trajectories['lengths'] {
  const [real, twin] = [cohorts.real, cohorts.twin].map(({ sequences }) => summaries.lengthsOf(sequences));
  return {
    ...judge(columnShape(real, twin), [0.04, 0.12], {
      good: 'Its people have as many rows as real ones.',
      fair: 'Its people have somewhat other numbers of rows than real ones.',
      poor: 'Its people have quite other numbers of rows than real ones.',
    }),
    means: { real: mean(real.values), made: mean(twin.values) },
    histogram: histogram(numberBins(real.values, LENGTH_BINS), real.values, twin.values),
  };
}

function lengthFindings({ verdict, value, means }: Trajectories['lengths']): Finding[] {
  const text = `The twin’s people have the wrong numbers of rows: ${amount(means.made)} on average, against ${amount(means.real)} for real people, and the two spreads are ${amount(value)} apart.`;
  return verdict.grade === 'poor' ? [{ kind: 'wrong-lengths', text, columns: [] }] : [];
}

/** All that keeps the trajectories from being good, short of a fault. */
export function trajectoryConcerns(
  { invariants, lengths, persistence, columns, detection }: Omit<Trajectories, 'verdict' | 'reasons'>,
  origin?: Origin,
): Concern[] {
  const remedy = fidelityRemedy(origin);
  // As with the shape of a column, one that has too few people is no doubt about the others.
  const names = columns.filter(({ verdict }) => verdict.grade === 'fair').map(({ name }) => name);
  const text = `From one row to a person’s next, ${named(names)} carr${names.length === 1 ? 'ies' : 'y'} over a little differently than in real people.`;
  const figures = worstFirst([
    ...(names.length > 0 ? [{ grade: 'fair' as const, text, remedy }] : []),
    ...beside('Detection of whole people', telling(detection), remedy, amount),
    ...beside('Length error', lengths, remedy, amount),
    ...beside('Persistence error', persistence, remedy, amount),
  ]);
  const slips = breaches(invariants, 'fair').map((own): Concern => ({
    grade: 'fair',
    text: own.text,
    remedy,
  }));
  return [...slips, ...figures.slice(0, 1)];
}

export interface Followed {
  trajectories: Trajectories;
  /** The faults of privacy, and those of likeness. */
  leaks: Finding[];
  faults: Finding[];
}

export async function judgeTrajectories(
  cohorts: Cohorts,
  { aligned, showLines }: { aligned: Aligned; showLines: boolean },
  random: Random,
  progress: Progress,
): Promise<Followed> {
  const stage = progress.split({ counting: 1, detection: 3, privacy: 3 });
  await stage.counting.reach(0);
  const invariants = checkInvariants(cohorts);
  await stage.counting.reach(0.3);
  const isFew = cohorts.real.people.count < LEAST_ALIKE;
  const { overall, columns } = measurePersistence(cohorts);
  const persistence = isFew ? doubtPass(overall) : overall;
  await stage.counting.reach(0.6);
  const courses = traceCourses(cohorts, aligned, showLines ? random.fork('lines') : undefined);
  await stage.counting.reach(0.8);
  const copies = findCopiedTrajectories(cohorts);
  const detection = await detectPeople(wholePeople(cohorts, true), random.fork('detection'), stage.detection);
  const near = await measureWholePrivacy(wholePeople(cohorts, false), random.fork('privacy'), stage.privacy);
  const lengths = isFew ? doubtPass(compareLengths(cohorts)) : compareLengths(cohorts);
  const figures = { lengths, invariants, persistence, columns, detection, courses, privacy: near.privacy };
  const faults = [
    ...breaches(invariants, 'poor'),
    ...lengthFindings(lengths),
    ...persistenceFindings(persistence, columns),
  ];
  const concerns = trajectoryConcerns(figures);
  const grade = worstOf([faults.length > 0 ? 'poor' : 'good', ...concerns.map((own) => own.grade)]);
  const reasons = reasonsFor(grade, faults, concerns);
  return {
    trajectories: { verdict: { grade, text: SUMMARIES[grade] }, reasons, ...figures },
    leaks: copies.length > 0 ? copies : near.findings,
    faults,
  };
}

/** The evidence as if nobody's own line had been asked for. */
export function withoutLines(evidence: TwinEvidence): TwinEvidence {
  const { trajectories } = evidence;
  if (!trajectories) return evidence;
  const columns = trajectories.courses.columns.map(({ real, made, ...column }) => ({
    ...column,
    real: { ...real, lines: [] },
    made: { ...made, lines: [] },
  }));
  return { ...evidence, trajectories: { ...trajectories, courses: { ...trajectories.courses, columns } } };
}
