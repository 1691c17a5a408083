// A twin's people beside real ones: their courses, their counts of rows, and what carries over.
import { amount, named, percent } from '../core/words';
import { LEAST_PEOPLE } from '../evaluate/synthesis/trajectories/courses';
import type {
  Course,
  Courses,
  Invariant,
  Trajectories,
  TwinEvidence,
  WholePrivacy,
} from '../evaluate/synthesis/types';
import { judgedSection } from './agreement';
import {
  axis,
  charts,
  judged,
  keyFigures,
  pairedBars,
  rangeOf,
  table,
  text,
  type Block,
  type KeyFigure,
  type LineChart,
  type Section,
} from './page';
import { error, score } from './spelling';

const FRESH = 'fresh real people';

const RULES: Record<Invariant['kind'], (columns: string) => string> = {
  'broken-constants': (columns) => `${columns} stays the same`,
  'time-backwards': (columns) => `${columns} runs forward`,
  'out-of-step': (columns) => `${columns} keeps its pace`,
  'repeated-keys': (columns) => `No ${columns} twice`,
};

export const drawsRealPeople = ({ trajectories }: Pick<TwinEvidence, 'trajectories'>): boolean =>
  trajectories?.courses.columns.some(({ real }) => real.lines.length > 0) ?? false;

function courseCharts({ title, labels, columns }: Courses): LineChart[] {
  return columns.flatMap(({ name, label, real, made }) => {
    const values = [real, made]
      .flatMap(({ middle, band, lines }) => [middle, band?.low ?? [], band?.high ?? [], ...lines].flat())
      .filter((value) => value !== null);
    const chart = (side: string, role: 'real' | 'made', course: Course): LineChart => ({
      kind: 'lines',
      title: `${side}: ${label === null ? name : `${name} is ${label}`}`,
      x: axis(labels, true, title),
      range: label === null ? rangeOf(values) : [0, 1],
      unit: label === null ? 'number' : 'share',
      role,
      ...course,
    });
    return [chart('Real', 'real', real), chart('Twin', 'made', made)];
  });
}

function courseBlocks(trajectories: Trajectories): Block[] {
  const drawn = courseCharts(trajectories.courses);
  if (drawn.length === 0)
    return [text(`No course is drawn: that takes ${LEAST_PEOPLE} people at each point.`)];
  const lines = drawsRealPeople({ trajectories })
    ? 'Each thin line is one person, and those under “Real” are real people.'
    : 'No line is one person’s.';
  return [
    text(
      `The line is the median and the band the middle half, wherever there are ${LEAST_PEOPLE} people. For a category it is the share of its commonest label. ${lines}`,
    ),
    ...charts('medium', drawn),
  ];
}

export const detectionOfPeople = (detection: Trajectories['detection']): KeyFigure[] =>
  keyFigures(
    [
      [
        'Detection of whole people',
        detection,
        score,
        'AUC of boosted trees that see all of a person’s rows, summed up. 0.5 is chance.',
      ],
    ],
    FRESH,
  );

export const wholePrivacyFigures = ({ nearCopies, dcrShare, membership }: WholePrivacy): KeyFigure[] =>
  keyFigures(
    [
      [
        'Near copies of whole people',
        nearCopies,
        percent,
        'People who, with all their rows, are at least three times nearer to one real person than to any other.',
      ],
      [
        'DCR share of whole people',
        dcrShare,
        percent,
        'People whose closest real person is one whom the generator saw.',
      ],
      [
        'Membership of whole people',
        membership,
        score,
        'AUC of guessing who was in the table from all of a person’s rows. 0.5 is chance.',
      ],
    ],
    FRESH,
  );

export function trajectorySection(trajectories: Trajectories): Section {
  const { lengths, persistence, columns, invariants, detection } = trajectories;
  const figures = keyFigures(
    [
      [
        'Length error',
        lengths,
        error,
        'How far the people’s counts of rows are from the real ones, from 0 to 1.',
      ],
      [
        'Persistence error',
        persistence,
        error,
        'The mean gap in how much of a column carries over to a person’s next row.',
      ],
    ],
    FRESH,
  );
  const blocks: Block[] = [
    { kind: 'figures', figures: [...figures, ...detectionOfPeople(detection)] },
    ...courseBlocks(trajectories),
    ...charts('medium', [
      {
        ...pairedBars('Rows a person', lengths.histogram, { real: 'Real', made: 'Twin' }),
        caption: `On average ${amount(lengths.means.real)} real, ${amount(lengths.means.made)} twin.`,
      },
    ]),
    ...table(
      'How much carries over to a person’s next row, from 0 for nothing to 1 for all: Spearman’s r for a number, and Cohen’s kappa for a category.',
      ['Persistence', 'Real', 'Twin', 'Verdict'],
      columns
        .toSorted((a, b) => b.value - a.value)
        .map((own) => [own.name, score(own.real), score(own.made), judged(own.verdict)]),
    ),
    ...table(
      'What holds within a real person, and the share of people with several rows who break it.',
      ['Rule', 'Real', 'Twin', 'Verdict'],
      invariants
        .toSorted((a, b) => b.value - a.value)
        .map((own) => [
          RULES[own.kind](named(own.columns)),
          percent(own.fresh),
          percent(own.value),
          judged(own.verdict),
        ]),
    ),
  ];
  return judgedSection({ id: 'trajectories', title: 'Trajectories', blocks }, trajectories);
}
