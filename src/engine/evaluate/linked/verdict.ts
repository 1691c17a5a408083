// One verdict over all tables, which is never better than its worst part.
import type { Grade, Verdict } from '../../core/verdict';
import { amount, named } from '../../core/words';
import { rankOf, telling, worstOf } from '../synthesis/grading';
import { fidelityRemedy, type Origin } from '../synthesis/remedies';
import type { Concern, Fault, Finding, Measure, Remedy } from '../synthesis/types';
import { beside, PRIVACY_SUMMARIES, worstFirst } from '../synthesis/verdict';
import { wholePrivacyConcerns } from '../synthesis/whole-people';
import { describeCounts, keyFindings } from './links';
import { describeOrder } from './orders';
import { describeRelations } from './relations';
import type { LinkedEvidence } from './types';

export type Advice = Pick<LinkedEvidence, 'faults' | 'concerns'>;
type Figures = Pick<LinkedEvidence, 'links' | 'orders' | 'relations' | 'units' | 'tables'>;

const LIKENESS: Record<Grade, string> = {
  good: 'The tables, and how they hang together, look like the real ones.',
  fair: 'The tables are broadly like the real ones, with differences in the detail.',
  poor: 'The tables, or how they hang together, differ clearly from the real ones.',
  unknown: 'There is too little to tell how like the real tables they are.',
};

const UNCLEAR_PRIVACY =
  'No leak is proven, but too few people are held out to judge the privacy of every table.';

/** A change of columns or rows in one table is no option of the whole job. */
const forAllTables = (remedy: Remedy | null): Remedy | null =>
  remedy && !remedy.redraws && !remedy.options.leaveOut && !remedy.options.entity ? remedy : null;

/** Says where each finding lies. One that several tables share is said once. */
export function locate(parts: (Advice & { name: string })[]): Advice {
  function merge<Item extends Fault | Concern>(itemsOf: (part: Advice) => Item[]): Item[] {
    const items = new Map(parts.flatMap(itemsOf).map((item) => [item.text, item]));
    return Array.from(items, ([text, item]) => {
      const where = parts.filter((part) => itemsOf(part).some((own) => own.text === text));
      const names = [...new Set(where.map(({ name }) => name))];
      const place = `${names.length > 1 ? 'Tables' : 'Table'} ${named(names)}`;
      return { ...item, text: `${place}: ${text}`, remedy: forAllTables(item.remedy) };
    });
  }
  return { faults: merge(({ faults }) => faults), concerns: merge(({ concerns }) => concerns) };
}

/** What is poor is a fault, and whatever else is not good a concern. */
function acrossTables({ links, orders, relations }: Figures, remedy: Remedy | null): Advice {
  const judged: [Finding['kind'], Measure, string][] = [
    ...links.map((link): (typeof judged)[number] => ['wrong-counts', link.counts, describeCounts(link)]),
    ...orders.map((order): (typeof judged)[number] => ['broken-order', order, describeOrder(order)]),
    ...relations.map((own): (typeof judged)[number] => ['lost-relations', own, describeRelations(own)]),
  ];
  const faults: Fault[] = links.flatMap(keyFindings).map((finding) => ({ ...finding, remedy: null }));
  const concerns: Concern[] = [];
  for (const [kind, { verdict }, text] of judged) {
    if (verdict.grade === 'poor') faults.push({ kind, text, columns: [], remedy });
    else if (verdict.grade === 'fair') concerns.push({ grade: 'fair', text, remedy });
    else if (verdict.grade === 'unknown')
      concerns.push({ grade: 'unknown', text: `${text} ${verdict.text}`, remedy: null });
  }
  return { faults, concerns };
}

const gradesOf = ({ faults, concerns }: Advice): Grade[] => [
  faults.length > 0 ? 'poor' : 'good',
  ...concerns.map(({ grade }) => grade),
];

/** `leaks` are those of whole units, and of tables that have no evidence of their own. */
export function conclude(
  figures: Figures,
  leaks: (Advice & { name: string })[],
  origin?: Origin,
): Pick<LinkedEvidence, 'verdict' | 'privacy' | 'faults' | 'concerns'> {
  const remedy = fidelityRemedy(origin);
  const across = acrossTables(figures, remedy);
  const owned = figures.tables.flatMap(({ name, evidence }) => (evidence ? [{ name, ...evidence }] : []));
  const isNamed = (table: string): boolean =>
    leaks.some(({ name, faults }) => name === table && faults.length > 0);
  const close = figures.units
    .filter(({ table }) => !isNamed(table))
    .map(({ table, privacy }) => ({
      name: table,
      faults: [],
      concerns: wholePrivacyConcerns(privacy, origin),
    }));
  const detected = figures.units.map(({ table, detection }) => ({
    name: table,
    faults: [],
    concerns: beside('Detection of a row with all that hangs from it', telling(detection), remedy, amount),
  }));

  const privacyGrade = worstOf([
    'good',
    ...[...leaks, ...close].flatMap(gradesOf),
    ...owned.map(({ privacy }) => privacy.verdict.grade),
  ]);
  const privacy: Verdict = {
    grade: privacyGrade,
    text: privacyGrade === 'unknown' ? UNCLEAR_PRIVACY : PRIVACY_SUMMARIES[privacyGrade],
  };
  const likenessGrade = worstOf([
    ...[across, ...detected].flatMap(gradesOf),
    ...owned.flatMap(({ fidelity, trajectories, usefulness }) => [
      fidelity.verdict.grade,
      trajectories?.verdict.grade ?? 'good',
      usefulness && usefulness.verdict.grade !== 'unknown' ? usefulness.verdict.grade : 'good',
    ]),
  ]);
  const parts = [privacy, { grade: likenessGrade, text: LIKENESS[likenessGrade] }].sort(
    (a, b) => rankOf(a.grade) - rankOf(b.grade),
  );
  const text =
    privacyGrade === 'poor'
      ? `${privacy.text} Do not share it as it is.`
      : parts.map((part) => part.text).join(' ');

  // The counts of a link say the same as the lengths of its child's people.
  const isMiscounted = (table: string): boolean =>
    figures.links.some(({ child, counts }) => child === table && counts.verdict.grade === 'poor');
  const ofTables = owned.map(({ name, faults, concerns }) => ({
    name,
    faults: faults.filter(({ kind }) => kind !== 'wrong-lengths' || !isMiscounted(name)),
    concerns,
  }));
  const within = locate([...leaks, ...close, ...ofTables, ...(across.faults.length > 0 ? [] : detected)]);
  return {
    verdict: { grade: parts[0].grade, text },
    privacy,
    faults:
      privacyGrade === 'poor' ? [...within.faults, ...across.faults] : [...across.faults, ...within.faults],
    concerns: worstFirst([...across.concerns, ...within.concerns]),
  };
}
