// The verdict on a twin, which is never better than its worst part, and the few things that keep it from being good.
import type { Grade, Verdict } from '../../core/verdict';
import { amount, count, named, percent } from '../../core/words';
import type { EntitySummary } from '../../preprocess/entities';
import { CROWD } from '../../preprocess/entities/holders';
import { doubtPass, hasFailed, rankOf, telling, worstOf } from './grading';
import type { PrivacyFigures } from './privacy';
import {
  closenessRemedy,
  confirmEntity,
  fidelityRemedy,
  leakRemedy,
  WITHHOLD_RARE,
  type Origin,
} from './remedies';
import type {
  Attacks,
  Concern,
  Fidelity,
  Finding,
  Measure,
  Privacy,
  Remedy,
  Risk,
  Usefulness,
} from './types';

/** With fewer held-out people, only a twin that is nearly a copy would fail. */
export const LEAST_HELD_PEOPLE = 30;
/** The figures overlap, so more than the worst few would only repeat them. */
const MOST_FIGURES = 2;

export const PRIVACY_SUMMARIES: Record<Exclude<Grade, 'unknown'>, string> = {
  good: 'No attack learns more of the people in the table than of strangers.',
  fair: 'The twin tells somewhat more of the people in the table than it should.',
  poor: 'The twin gives real people or their values away.',
};

export interface Circumstances {
  heldPeople: number;
  entity?: EntitySummary;
  origin?: Origin;
  /** For a twin made here: the columns in which it shows labels that few people hold. */
  rareColumns: string[];
  /** What the figures of whole people show. */
  wholePeople?: Concern[];
}

type Figures = Omit<Privacy, 'verdict' | 'reasons'>;

function doubtPasses(figures: Figures): Figures {
  const { dcrShare, membership, densityMembership, hitRate, attacks } = figures;
  return {
    ...figures,
    dcrShare: doubtPass(dcrShare),
    membership: doubtPass(membership),
    densityMembership: doubtPass(densityMembership),
    hitRate: doubtPass(hitRate),
    attacks: attacks && {
      ...attacks,
      singlingOut: doubtPass(attacks.singlingOut),
      linkability: doubtPass(attacks.linkability),
      inference: doubtPass(attacks.inference),
    },
  };
}

function concernOf(measure: Measure | null | undefined, figure: string, remedy: Remedy | null): Concern[] {
  if (!measure || measure.verdict.grade === 'good') return [];
  const { grade, text } = measure.verdict;
  return [{ grade, text: `${figure}. ${text}`, remedy: grade === 'unknown' ? null : remedy }];
}

export const beside = (
  label: string,
  measure: Measure | null,
  remedy: Remedy | null,
  spell = percent,
): Concern[] =>
  measure
    ? concernOf(
        measure,
        `${label}: ${spell(measure.value)}, against ${spell(measure.fresh)} by chance`,
        remedy,
      )
    : [];

export const worstFirst = (concerns: Concern[]): Concern[] =>
  concerns.toSorted((a, b) => rankOf(a.grade) - rankOf(b.grade));

/** What gives a part of the evidence its grade. */
export const reasonsFor = (grade: Grade, faults: Finding[], concerns: Concern[]): string[] =>
  [...faults, ...concerns.filter((own) => own.grade === grade)].map(({ text }) => text);

function figureConcerns(figures: Figures, origin?: Origin): Concern[] {
  const { attacks, reusedColumns } = figures;
  const near = closenessRemedy(origin);
  const general = leakRemedy([], origin);
  // Where no row is too close, drawing those again would change nothing.
  const whole = general?.redraws && figures.nearCopies.verdict.grade === 'good' ? null : general;
  const reused = leakRemedy(
    reusedColumns.map(({ name }) => name),
    origin,
  );
  const risk = (
    label: string,
    own: Risk | null | undefined,
    remedy = leakRemedy(own?.columns ?? [], origin),
  ) => concernOf(own, `${label}: a risk of ${percent(own?.value ?? 0)}`, remedy);
  return worstFirst([
    ...beside('Exact copies', figures.exactCopies, near),
    ...beside('Near copies', figures.nearCopies, near),
    ...risk('Inference', attacks?.inference),
    ...risk('Singling out', attacks?.singlingOut),
    ...risk('Linkability', attacks?.linkability, whole),
    ...beside('Hits of the membership test', figures.hitRate, whole),
    ...beside('One-off numbers', figures.loneNumbers, reused),
    ...beside('Membership test by density', figures.densityMembership, whole, amount),
    ...beside('DCR share', figures.dcrShare, whole),
    ...beside('Distance to the closest record', figures.distance, whole, amount),
    ...beside('Membership test by distance', figures.membership, whole, amount),
    ...beside('Distance ratio', figures.ratio, near, amount),
    ...beside('One-off values', figures.reuse, reused),
  ]);
}

function doubts({ heldPeople, entity }: Circumstances): Concern[] {
  const concerns: Concern[] = [];
  if (entity?.certainty === 'unsure') {
    const text = `Are rows with the same ${named(entity.columns)} one person’s? The figures take it that they are, and the verdict cannot be good until that is settled.`;
    concerns.push({ grade: 'unknown', text, remedy: confirmEntity(entity) });
  }
  if (heldPeople < LEAST_HELD_PEOPLE) {
    const text =
      heldPeople === 0
        ? 'The attacks need real people whom the generator did not see, and there are none to compare with.'
        : `The attacks need ${LEAST_HELD_PEOPLE} held-out people to compare with, and have ${count(heldPeople)}. Only a large leak would show.`;
    concerns.push({ grade: 'unknown', text, remedy: null });
  }
  return concerns;
}

export function rareLabelConcerns(columns: string[]): Concern[] {
  const text = `The twin shows labels of ${named(columns)} that fewer than ${CROWD} people hold.`;
  return columns.length > 0 ? [{ grade: 'fair', text, remedy: WITHHOLD_RARE }] : [];
}

function unclearText({ heldPeople, entity }: Circumstances): string {
  if (heldPeople === 0)
    return 'No copying shows, but privacy cannot be judged without real rows that the generator did not see.';
  return heldPeople >= LEAST_HELD_PEOPLE && entity?.certainty === 'unsure'
    ? 'No leak shows, but it is not settled whose the rows are.'
    : 'No leak is proven, but there are too few people to judge its privacy.';
}

export function concludePrivacy(
  { figures: measured, findings }: PrivacyFigures,
  attacks: Attacks | null,
  circumstances: Circumstances,
): { privacy: Privacy; concerns: Concern[] } {
  const isFew = circumstances.heldPeople < LEAST_HELD_PEOPLE;
  const figures = isFew ? doubtPasses({ ...measured, attacks }) : { ...measured, attacks };
  const ofFigures = worstFirst([
    ...figureConcerns(figures, circumstances.origin),
    ...(circumstances.wholePeople ?? []),
  ]);
  const others = [...rareLabelConcerns(circumstances.rareColumns), ...doubts(circumstances)];
  const grade = worstOf([
    findings.length > 0 ? 'poor' : 'good',
    ...[...ofFigures, ...others].map((own) => own.grade),
  ]);
  // A named fault explains the figures, and having too few people explains the unclear ones.
  const worst = findings.length > 0 ? [] : ofFigures.filter((own) => !isFew || own.grade !== 'unknown');
  const concerns = [...worst.slice(0, MOST_FIGURES), ...others];
  return {
    privacy: {
      ...figures,
      reasons: reasonsFor(grade, findings, concerns),
      verdict: { grade, text: grade === 'unknown' ? unclearText(circumstances) : PRIVACY_SUMMARIES[grade] },
    },
    concerns,
  };
}

/** A target that even the real rows cannot predict says nothing of the twin, so only a loss of utility counts. */
const lossOf = (usefulness: Usefulness | null): Verdict[] =>
  usefulness && hasFailed(usefulness) ? [usefulness.verdict] : [];

/** The worst of the figures that no named fault explains, and any loss of utility. */
export function likenessConcerns(
  { shape, trend, detection, columns }: Pick<Fidelity, 'shape' | 'trend' | 'detection' | 'columns'>,
  usefulness: Usefulness | null,
  { isExplained, origin }: { isExplained: boolean; origin?: Origin },
): Concern[] {
  const remedy = fidelityRemedy(origin);
  const unlike = (['poor', 'fair'] as const).flatMap((grade): Concern[] => {
    const names = columns.filter(({ verdict }) => verdict.grade === grade).map(({ name }) => name);
    const text = `The twin’s values in ${named(names)} differ ${grade === 'poor' ? 'clearly' : 'a little'} from the real ones.`;
    return names.length > 0 ? [{ grade, text, remedy }] : [];
  });
  const figures = worstFirst([
    ...unlike,
    ...beside('Detection', telling(detection), remedy, amount),
    ...beside('Trend error', trend, remedy, amount),
    ...beside('Shape error', shape, remedy, amount),
  ]);
  const loss = lossOf(usefulness).map(({ grade, text }): Concern => ({
    grade: grade === 'poor' ? grade : 'fair',
    text,
    remedy,
  }));
  return [...(isExplained ? [] : figures.slice(0, 1)), ...loss];
}

export function overallVerdict(fidelity: Verdict, privacy: Verdict, usefulness: Usefulness | null): Verdict {
  if (privacy.grade === 'poor') return { grade: 'poor', text: `${privacy.text} Do not share it as it is.` };
  const loss = lossOf(usefulness).map(({ grade }) => ({
    grade,
    text: 'A model learns less from it than from real rows.',
  }));
  const parts = [privacy, fidelity, ...loss].sort((a, b) => rankOf(a.grade) - rankOf(b.grade));
  return { grade: parts[0].grade, text: parts.map(({ text }) => text).join(' ') };
}
