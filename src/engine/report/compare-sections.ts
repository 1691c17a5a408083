// Several methods, side by side on the user's table.
import { percent } from '../core/words';
import type { ImputerComparison } from '../evaluate/imputation/types';
import type { GeneratorComparison, Measure } from '../evaluate/synthesis/types';
import {
  badgeOf,
  charts,
  judged,
  list,
  rangeOf,
  table,
  type Block,
  type ScatterPlot,
  type Section,
} from './page';
import { error, score, seconds } from './spelling';

const NONE = '–';

const footnotes = ({ declined, notes }: ImputerComparison | GeneratorComparison): Block[] =>
  list('quiet', [...declined.map(({ title, reason }) => `${title} declined. ${reason}`), ...notes]);

export function imputerRanking(comparison: ImputerComparison): Section {
  const { methods } = comparison;
  const rows = methods.map(({ rank, title, relativeError, rmse, accuracy, seconds: time }) => [
    `${rank}. ${title}`,
    percent(relativeError),
    rmse === null ? NONE : error(rmse),
    accuracy === null ? NONE : percent(accuracy),
    seconds(time),
  ]);
  const [times, errors] = [
    methods.map((method) => method.seconds),
    methods.map((method) => method.relativeError),
  ];
  const plot: ScatterPlot = {
    kind: 'points',
    title: 'Error against time',
    caption:
      'Lower is more accurate, and further left is faster. The dashed line is the mean or commonest class.',
    x: { title: 'Seconds', values: times, range: rangeOf([0, ...times]) },
    y: { title: 'Relative error', values: errors, range: rangeOf([1, ...errors]) },
    names: methods.map(({ title }) => title),
    ideal: { y: 1 },
  };
  const blocks = [
    ...table(
      'Relative error is a share of the error of filling with the mean or commonest class, so lower is better. Every method, the mean too, also has the table’s rules. RMSE is in standard deviations.',
      ['Method', 'Relative error', 'RMSE of numbers', 'Categories right', 'Time'],
      rows,
    ),
    ...charts('wide', methods.length > 0 ? [plot] : []),
    ...footnotes(comparison),
  ];
  return {
    id: 'imputers',
    title: 'Which method fills this table best',
    verdict: judged(comparison.verdict),
    blocks,
  };
}

export function generatorRanking(comparison: GeneratorComparison): Section {
  const spell = (measure: Measure | null, how: (value: number) => string): string =>
    measure ? how(measure.value) : NONE;
  const rows = comparison.methods.map((method) => [
    `${method.rank}. ${method.title}`,
    badgeOf(method.privacy),
    spell(method.dcrShare, percent),
    spell(method.exactCopies, percent),
    badgeOf(method.fidelity),
    spell(method.detection, score),
    spell(method.shape, error),
    spell(method.trend, error),
    seconds(method.seconds),
  ]);
  const points = comparison.methods.flatMap(({ title, dcrShare, detection }) =>
    dcrShare && detection ? [{ title, x: dcrShare.value, y: detection.value }] : [],
  );
  const [across, up] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  const plot: ScatterPlot = {
    kind: 'points',
    title: 'Fidelity against privacy',
    caption:
      'Fresh real rows would lie where the dashed lines cross. Higher is less realistic, and further right is less private.',
    x: { title: 'DCR share', values: across, range: rangeOf([0.5, 0.65, ...across]) },
    y: { title: 'Detection (AUC)', values: up, range: rangeOf([0.5, 1, ...up]) },
    names: points.map(({ title }) => title),
    ideal: { x: 0.5, y: 0.5 },
  };
  const blocks = [
    ...table(
      'Fresh real rows would have a DCR share of 50% and a detection of 0.50. Lower is better in every column.',
      [
        'Method',
        'Privacy',
        'DCR share',
        'Exact copies',
        'Fidelity',
        'Detection',
        'Shape error',
        'Trend error',
        'Time',
      ],
      rows,
    ),
    ...list(
      'plain',
      comparison.methods.flatMap(({ title, reasons }) => reasons.map((own) => `${title}: ${own}`)),
    ),
    ...charts('wide', points.length > 0 ? [plot] : []),
    ...footnotes(comparison),
  ];
  return {
    id: 'generators',
    title: 'Which method makes the best twin',
    verdict: judged(comparison.verdict),
    blocks,
  };
}
