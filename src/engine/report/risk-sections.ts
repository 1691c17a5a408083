// Whether a twin gives people away: the attacks on it, and how near it comes to real rows.
import { amount, count, listed, named, percent, quoted } from '../core/words';
import { Z_95 } from '../evaluate/synthesis/attacks/risk';
import { rankOf } from '../evaluate/synthesis/grading';
import type { Attacks, Measure, Privacy, Risk, TwinEvidence } from '../evaluate/synthesis/types';
import type { Twin } from '../synthesize/types';
import { judgedSection } from './agreement';
import {
  charts,
  judged,
  keyFigures,
  pairedBars,
  table,
  text,
  type Block,
  type KeyFigure,
  type Section,
} from './page';
import { columnLabel, score } from './spelling';
import { wholePrivacyFigures } from './trajectory-sections';

const MOST_SECRETS = 10;

const between = ([low, high]: [number, number]): string => `${percent(low)} to ${percent(high)}`;

const aboutAuc = (measure: Measure | null): string =>
  `0.5 is chance, give or take ${score(Z_95 * (measure?.noise ?? 0))} with this many held-out people.`;

function riskFigure(label: string, risk: Risk | null, meaning: string): KeyFigure[] {
  if (!risk) return [];
  const { value, interval, verdict, attack, control } = risk;
  return [
    {
      label,
      value: percent(value),
      beside: `95% interval: ${between(interval)}`,
      verdict: judged(verdict),
      meaning: `${meaning} It succeeds ${percent(attack)} of the time on the table, and ${percent(control)} on held-out people.`,
    },
  ];
}

function describeOutsider({ known, secret, parts, isSampled }: Attacks): string {
  const knows =
    known && secret
      ? `The outsider knows a person’s ${named(known)}, and seeks their ${named(secret)}.`
      : `Each column is the secret in turn, and the outsider knows all the others.${parts ? ` Linkability joins ${named(parts[0])} to ${named(parts[1])}.` : ''}`;
  return isSampled
    ? `${knows} Only a sample of so large a twin is searched, which understates linkability and inference.`
    : knows;
}

function secretsTable({ secrets }: Attacks): Block[] {
  const rows = secrets
    .slice(0, MOST_SECRETS)
    .map(({ name, value, interval, attack, control, standsOut }) => [
      name,
      standsOut ? { marked: percent(value) } : percent(value),
      between(interval),
      percent(attack),
      percent(control),
    ]);
  const which =
    secrets.length > rows.length
      ? `the ${rows.length} most exposed of ${count(secrets.length)} secrets`
      : 'each secret';
  return table(
    `Inference for ${which}. Among many, some are high by chance. A risk is marked if it is higher than that.`,
    ['Secret', 'Risk', '95% interval', 'Right on the table', 'Right on held-out people'],
    rows,
  );
}

/** The worst of the figures, which all stand below it. */
const worstVerdict = (figures: KeyFigure[]): Section['verdict'] =>
  figures
    .map(({ verdict }) => ({ ...verdict, text: '' }))
    .sort((a, b) => rankOf(a.grade) - rankOf(b.grade))[0];

export function attackSection({ attacks, hitRate, densityMembership, membership }: Privacy): Section {
  const title = 'Attacks';
  if (!attacks || !hitRate) {
    const why =
      'They need real people whom the generator did not see, since an attack that works on strangers too shows no leak.';
    return { id: 'attacks', title, verdict: judged({ grade: 'unknown', text: why }), blocks: [] };
  }
  const figures = [
    ...riskFigure(
      'Singling out',
      attacks.singlingOut,
      'What fits one row of the twin is tried as a description of just one real person.',
    ),
    ...riskFigure(
      'Linkability',
      attacks.linkability,
      'Two parts of a person’s record are joined if both lead to the same row of the twin.',
    ),
    ...riskFigure(
      'Inference',
      attacks.inference,
      'A secret is read off the twin’s row that is nearest to what is known of a person.',
    ),
    {
      label: 'Membership: hit rate',
      value: percent(hitRate.value),
      beside: `at ${percent(hitRate.fresh)} false alarms`,
      verdict: judged(hitRate.verdict),
      meaning: `The people whom the test by density finds in the table. 95% interval: ${between(hitRate.interval)}.`,
    },
    ...keyFigures([
      [
        'Membership by density',
        densityMembership,
        score,
        `AUC of guessing who was in the table from where the twin is denser than real people. ${aboutAuc(densityMembership)}`,
      ],
      [
        'Membership by distance',
        membership,
        score,
        `AUC of guessing who was in the table from nearness to the twin. ${aboutAuc(membership)}`,
      ],
    ]),
  ];
  const blocks: Block[] = [
    text(
      `A risk is 0% if the attack does no better on the table’s people than on held-out ones, and 100% if it always succeeds. ${describeOutsider(attacks)}`,
    ),
    { kind: 'figures', figures },
    ...secretsTable(attacks),
  ];
  return { id: 'attacks', title, verdict: worstVerdict(figures), blocks };
}

export function privacySection({ privacy, trajectories }: TwinEvidence): Section {
  const names = { real: 'Other real people', made: 'Twin', role: 'holdout' as const };
  const reused = privacy.reusedColumns.map(({ name, value }) => `${quoted(name)} (${percent(value)})`);
  const figures = keyFigures([
    ['Exact copies', privacy.exactCopies, percent, 'Rows that equal a real row in every compared column.'],
    [
      'Near copies',
      privacy.nearCopies,
      percent,
      'Rows at least three times nearer to one real person than to any other.',
    ],
    ['DCR share', privacy.dcrShare, percent, 'Rows whose closest real record is one that the generator saw.'],
    [
      'Distance to closest record',
      privacy.distance,
      amount,
      'The median DCR, in standard deviations. Lower is closer.',
    ],
    [
      'Distance ratio',
      privacy.ratio,
      score,
      'The median distance to the closest real person over that to the second closest.',
    ],
    ['One-off values', privacy.reuse, percent, 'Cells with a value that one real person alone holds.'],
    ['One-off numbers', privacy.loneNumbers, percent, 'Numbers and dates that one real person alone holds.'],
  ]);
  const blocks: Block[] = [
    {
      kind: 'figures',
      figures: [...figures, ...(trajectories ? wholePrivacyFigures(trajectories.privacy) : [])],
    },
    ...(reused.length > 0 ? [text(`One-off values are handed on in ${listed(reused)}.`)] : []),
    ...charts('medium', [
      {
        ...pairedBars('Distance to the closest real record (DCR)', privacy.distances, names),
        caption: 'The twin’s bars should not lie further left than those of real people.',
      },
      {
        ...pairedBars('Nearest-neighbour distance ratio', privacy.ratios, names),
        caption: 'Near 0, a row points to one real person. Near 1, it lies among several.',
      },
    ]),
  ];
  return judgedSection({ id: 'privacy', title: 'Privacy', blocks }, privacy);
}

/** For the owner's screen alone. No report has it. */
export function withheldSections({ source, withheld }: Pick<Twin, 'source' | 'withheld'>): Section[] {
  const blocks = withheld.map(({ column, labels }) =>
    text(`${columnLabel({ name: source.columns[column].name, column })}: ${listed(labels.map(quoted), 20)}.`),
  );
  const lead = text('Too few people hold these, so they are in neither the twin nor its reports.');
  return blocks.length > 0 ? [{ id: 'withheld', title: 'Withheld labels', blocks: [lead, ...blocks] }] : [];
}
