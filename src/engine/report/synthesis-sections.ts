// The evidence about a twin, in the order in which its owner needs it: safe, alike, useful.
import type { Verdict } from '../core/verdict';
import { amount, count, percent, quoted } from '../core/words';
import type { Fidelity, PairView, Privacy, TwinEvidence, Usefulness } from '../evaluate/synthesis/types';
import { judgedSection, notJudged } from './agreement';
import { coefficientSection } from './coefficient-section';
import {
  axis,
  badgeOf,
  charts,
  judged,
  keyFigures,
  list,
  pairedBars,
  table,
  text,
  type Block,
  type HeatMap,
  type Judgement,
  type Section,
} from './page';
import { attackSection, privacySection } from './risk-sections';
import { error, score } from './spelling';
import { drawsRealPeople, trajectorySection } from './trajectory-sections';
import { adviceOn, spellAdvice } from './verdict-advice';

const MOST_COLUMN_CHARTS = 60;

export function summarySection(evidence: Pick<TwinEvidence, 'verdict' | 'faults' | 'concerns'>): Section {
  const advice = adviceOn(evidence);
  const blocks = [
    ...list('alarm', advice.filter(({ grade }) => grade === 'poor').map(spellAdvice)),
    ...list('plain', advice.filter(({ grade }) => grade !== 'poor').map(spellAdvice)),
  ];
  return { id: 'summary', title: 'How far to trust this twin', verdict: judged(evidence.verdict), blocks };
}

function textSection(columns: NonNullable<TwinEvidence['texts']>): Section {
  const rows = columns.map(({ name, texts, equal, near, redrawn, emptied, fresh }) => {
    const beside = (own: number, real: number): string =>
      `${percent(own / (texts || 1))} (real: ${percent(real)})`;
    return [
      name,
      count(texts),
      beside(equal, fresh.equal),
      beside(near, fresh.near),
      count(redrawn),
      count(emptied),
    ];
  });
  const caption =
    'How often a text repeats a real one, beside how often real texts repeat each other. One that pointed to a single real row was redrawn, or else emptied.';
  const blocks = [
    ...table(caption, ['Column', 'Texts', 'Equal', 'Nearly equal', 'Redrawn', 'Emptied'], rows),
    text(
      'Only whole texts and their beginnings are compared. A name or a sentence from a real text can stand in a new one, so read them before you share the twin.',
    ),
  ];
  return { id: 'texts', title: 'Generated text', blocks };
}

function closestSection({ names, pairs }: NonNullable<Privacy['closest']>): Section {
  const rows = pairs.flatMap(({ realRow, twinRow, distance, real, made }) => [
    [`Real row ${count(realRow + 1)}`, '', ...real],
    [
      `Twin row ${count(twinRow + 1)}`,
      amount(distance),
      ...made.map((cell, place) => (cell === real[place] ? { marked: cell } : cell)),
    ],
  ]);
  const caption =
    'The twin’s rows that come closest to a real one, each under that row. Cells that are the same are marked.';
  return {
    id: 'closest',
    title: 'Closest pairs',
    blocks: table(caption, ['Row', 'Distance', ...names], rows),
  };
}

function fidelitySection(fidelity: Fidelity): Section {
  const { shape, trend, detection, columns } = fidelity;
  const worstFirst = columns.toSorted((a, b) => b.value - b.fresh - (a.value - a.fresh));
  const histograms = worstFirst
    .slice(0, MOST_COLUMN_CHARTS)
    .map(({ name, histogram, gaps, value, verdict }) => {
      const gapNote =
        gaps.real + gaps.made > 0 ? ` Gaps: ${percent(gaps.real)} real, ${percent(gaps.made)} twin.` : '';
      return {
        ...pairedBars(name, histogram, { real: 'Real', made: 'Twin' }),
        verdict: badgeOf(verdict),
        caption: `Shape error ${error(value)}.${gapNote}`,
      };
    });
  const which =
    columns.length > histograms.length
      ? `The ${histograms.length} least alike of ${count(columns.length, 'column')}`
      : 'Each column';
  const blocks: Block[] = [
    {
      kind: 'figures',
      figures: keyFigures([
        [
          'Shape error',
          shape,
          error,
          'How far each column’s distribution is from the real one, from 0 to 1.',
        ],
        ['Trend error', trend, error, 'How far each pair’s relation is from the real one, from 0 to 1.'],
        [
          'Detection',
          detection,
          score,
          'AUC of boosted trees telling the twin from real rows. 0.5 is chance.',
        ],
      ]),
    },
    text(`${which}, real beside twin, with the least alike first.`),
    ...charts('small', histograms),
  ];
  return judgedSection({ id: 'fidelity', title: 'Fidelity', blocks }, fidelity);
}

function associationSection({ names, real, made }: Fidelity['associations']): Section {
  const map = (title: string, values: number[][]): HeatMap => ({
    kind: 'heat',
    title,
    x: axis(names, false),
    y: axis(names, false),
    values,
    max: 1,
    colour: 'signed',
    unit: 'number',
  });
  const blocks = [
    text(
      'The two maps should look alike. Blue columns go together, and orange ones go opposite ways (Pearson’s r for two numbers, else Cramér’s V).',
    ),
    ...charts('medium', [map('Real', real), map('Twin', made)]),
  ];
  return { id: 'associations', title: 'How the columns go together', blocks };
}

/** Real beside twin for two columns. */
export function pairCharts({ x, y, real, made }: PairView): Block[] {
  const max = Math.max(...real.flat(), ...made.flat());
  // A scale reads upwards, and a list of classes downwards.
  const upright = <Item>(items: Item[]): Item[] => (y.ordered ? items.toReversed() : items);
  const side = axis(y.labels, false, y.name);
  const map = (title: string, values: number[][], colour: 'real' | 'made'): HeatMap => ({
    kind: 'heat',
    title: `${title}: ${y.name} by ${x.name}`,
    x: axis(x.labels, x.ordered, x.name),
    y: { ...side, labels: upright(side.labels), ticks: upright(side.ticks) },
    values: upright(values),
    max,
    colour,
    unit: 'share',
  });
  return charts('medium', [map('Real', real, 'real'), map('Twin', made, 'made')]);
}

function pairSection(strongest: PairView, weakest: PairView): Section {
  const blocks = [
    text(
      'The pair that is most related in the real rows. Stronger colour means more rows. Cells of under five people are left blank, and the twin’s of that size too.',
    ),
    ...pairCharts(strongest),
  ];
  if (weakest.x.column !== strongest.x.column || weakest.y.column !== strongest.y.column) {
    blocks.push(text('The pair whose relation has changed most.'), ...pairCharts(weakest));
  }
  return { id: 'pairs', title: 'Pairs of columns', blocks };
}

/** Utility that cannot be measured is no doubt about the twin, and has no part in its verdict. */
const ofUtility = (verdict: Verdict): Judgement =>
  verdict.grade === 'unknown' ? notJudged(verdict) : judged(verdict);

function utilitySection(usefulness: Usefulness | null): Section {
  if (!usefulness) {
    const why = 'Utility needs two columns, and ten real test rows in which the target is known and varies.';
    return {
      id: 'utility',
      title: 'Utility',
      verdict: ofUtility({ grade: 'unknown', text: why }),
      blocks: [],
    };
  }
  const { verdict, target, metric, value, fresh, baseline } = usefulness;
  const [name, spell, guess] =
    metric === 'r2' ? ['R²', score, 'the mean'] : ['Accuracy', percent, 'the commonest class'];
  const rows = [
    ['Trained on the twin', spell(value)],
    ['Trained on real rows', spell(fresh)],
    [`Always guessing ${guess}`, spell(baseline)],
  ];
  const caption = `Boosted trees that predict ${quoted(target.name)}, tested on real rows that they did not learn from.`;
  return {
    id: 'utility',
    title: 'Utility',
    verdict: ofUtility(verdict),
    blocks: table(caption, ['Model', name], rows),
  };
}

export function synthesisSections(evidence: TwinEvidence): Section[] {
  const { privacy, fidelity, usefulness, notes } = evidence;
  const { strongestPair, weakestPair } = fidelity;
  return [
    summarySection(evidence),
    ...(evidence.analysis ? [coefficientSection(evidence.analysis)] : []),
    privacySection(evidence),
    attackSection(privacy),
    ...(evidence.texts ? [textSection(evidence.texts)] : []),
    ...(privacy.closest ? [closestSection(privacy.closest)] : []),
    ...(evidence.trajectories ? [trajectorySection(evidence.trajectories)] : []),
    fidelitySection(fidelity),
    ...(strongestPair && weakestPair
      ? [associationSection(fidelity.associations), pairSection(strongestPair, weakestPair)]
      : []),
    utilitySection(usefulness),
    { id: 'basis', title: 'What the figures rest on', blocks: list('plain', notes) },
    { id: 'limits', title: 'What the privacy figures do not prove', blocks: list('plain', privacy.limits) },
  ];
}

/** What a report on this evidence holds of the real table, for its first lines. */
export function describeContents(evidence: Pick<TwinEvidence, 'privacy' | 'trajectories'>[]): string {
  const held = [
    ...(evidence.some(({ privacy }) => privacy.closest) ? ['real rows, under “Closest pairs”'] : []),
    ...(evidence.some(drawsRealPeople) ? ['real people’s own lines, under “Trajectories”'] : []),
  ];
  return held.length > 0
    ? `It holds ${held.join(', and ')}. Guard it as you guard the table.`
    : 'It holds no real row: only figures, column names, common labels and binned values.';
}
