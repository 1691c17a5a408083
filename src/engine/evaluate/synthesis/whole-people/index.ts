// Detection and privacy where one row sums up a whole person: their visits, or all that hangs from them.
import type { Frame } from '../../../core/frame';
import type { Progress } from '../../../core/progress';
import type { Random } from '../../../core/random';
import { amount, count, percent } from '../../../core/words';
import { measureCloseness } from '../closeness';
import { judgeDetection, measureDetection } from '../detection';
import type { Samples } from '../figure';
import { doubtPass, excess, judge } from '../grading';
import { judgeCloseness } from '../privacy';
import { leakRemedy, type Origin } from '../remedies';
import type { Concern, Detection, Finding, Measure, WholePrivacy } from '../types';
import { beside, LEAST_HELD_PEOPLE, worstFirst } from '../verdict';

/** Different numbers in a person's summary. */
const LEAST_DETAILS = 10;

/** Someone with one row, or with little but gaps, lies far from all others, and yet is easily matched by chance. */
function isDetailed({ variables }: Frame, person: number): boolean {
  const numbers = variables.flatMap(({ kind, values }) => (kind === 'number' ? values[person] : []));
  return new Set(numbers.filter(Boolean)).size >= LEAST_DETAILS;
}

export async function detectPeople(
  samples: Samples,
  random: Random,
  progress: Progress,
): Promise<Detection | null> {
  const figure = await measureDetection(samples, random, progress);
  return figure ? judgeDetection(figure, 'people') : null;
}

export async function measureWholePrivacy(
  samples: Samples,
  random: Random,
  progress: Progress,
): Promise<{ privacy: WholePrivacy; findings: Finding[] }> {
  const closeness = await measureCloseness(samples, random, progress);
  const { dcrShare, densityMembership } = judgeCloseness(closeness);
  const isFew = (samples.holdout?.rows ?? 0) < LEAST_HELD_PEOPLE;
  const doubted = (measure: Measure | null): Measure | null => (isFew ? doubtPass(measure) : measure);
  const nearCopies = judge(closeness.nearCopies, [0.01, 0.1], {
    good:
      closeness.nearCopies.value === 0
        ? 'Nobody in the twin is almost a real person.'
        : 'Hardly more than chance would give, if any.',
    fair: 'Some of the twin’s people are real ones, or slight changes of them.',
    poor: 'Many of the twin’s people are real ones, or slight changes of them.',
  });
  const unusual = new Set(
    closeness.copiedPeople.map(({ row }) => row).filter((row) => isDetailed(samples.real, row)),
  ).size;
  const text =
    nearCopies.verdict.grade === 'poor'
      ? `The twin copies whole people, whatever their ids: ${percent(nearCopies.value)} of its people are real ones or slight changes of them, against ${percent(nearCopies.fresh)} for strangers.`
      : unusual > 0
        ? `The twin holds a copy of ${unusual === 1 ? 'one unusual person' : `${count(unusual)} unusual people`} with all their rows, nearer than chance could come.`
        : undefined;
  return {
    privacy: { nearCopies, dcrShare: doubted(dcrShare), membership: doubted(densityMembership) },
    findings: text ? [{ kind: 'copied-trajectories', text, columns: [] }] : [],
  };
}

/** That there are too few people to tell is said once, with the figures of the rows, unless a figure also looks bad. */
export function wholePrivacyConcerns(privacy: WholePrivacy, origin?: Origin): Concern[] {
  const remedy = leakRemedy([], origin);
  const [nearCopies, dcrShare, membership] = [privacy.nearCopies, privacy.dcrShare, privacy.membership].map(
    (own) => (own?.verdict.grade === 'unknown' && excess(own) <= 2 * own.noise ? null : own),
  );
  return worstFirst([
    ...beside('Near copies of whole people', nearCopies, remedy),
    ...beside('DCR share of whole people', dcrShare, remedy),
    ...beside('Membership test on whole people', membership, remedy, amount),
  ]);
}
