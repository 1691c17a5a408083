// Why one filled cell got its value.
import { clamp, countAtMost } from '../core/statistics';
import { count, percent } from '../core/words';
import type { CellExplanation } from '../evaluate/imputation/types';
import { axis, charts, table, text, type Block } from './page';

/** In bars from the first one's middle, where its label stands. Each bar is labelled with its lower edge. */
function placeAmong(edges: number[], value: number): number {
  const bar = clamp(countAtMost(edges, value) - 1, 0, edges.length - 2);
  const along = (value - edges[bar]) / (edges[bar + 1] - edges[bar]) || 0;
  return clamp(bar + along, 0, edges.length - 1.5);
}

function historyBlocks({ row, text: value, history }: CellExplanation): Block[] {
  if (!history) return [];
  const { time, known, rows } = history;
  if (known === 0) return [text('No other row of this person has a value in this column.')];
  const nearest = known < rows.length ? '' : ` These are the nearest of ${count(known)}.`;
  return table(
    `The same person’s rows with a value in this column.${nearest}`,
    ['Row', ...(time === null ? [] : [time]), 'Value'],
    rows.map((own) => [
      count(own.row + 1),
      ...(time === null ? [] : [own.time]),
      own.row === row ? { marked: `${value} (filled)` } : own.text,
    ]),
  );
}

export function cellBlocks(cell: CellExplanation): Block[] {
  const { summary, histogram, interval, classes, depth, donors, donorsAreElsewhere, text: value } = cell;
  const facts = [['Filled value', value]];
  if (interval) {
    facts.push([
      interval.calibrated ? '90% interval' : '90% interval, not yet calibrated',
      `${interval.lowText} to ${interval.highText}`,
    ]);
  }
  if (depth) facts.push(['Exit depth', `layer ${depth.layer} of ${depth.layers}`]);
  const placeOf = (own: number): number => (histogram ? placeAmong(histogram.edges, own) : 0);
  const spread = histogram && {
    kind: 'bars' as const,
    title: 'How likely each value is',
    x: axis(histogram.labels.slice(0, -1), true),
    series: [{ name: 'Probability', role: 'made' as const, values: histogram.weights }],
    ...(interval && {
      mark: { at: placeOf(histogram.value), from: placeOf(interval.low), to: placeOf(interval.high) },
      caption: `The line marks the filled value, ${value}, and the band its 90% interval.`,
    }),
  };
  const likeliest = (classes ?? []).map(({ label, probability }) => [label, percent(probability)]);
  const heaviest = donors.map((donor) => [count(donor.row + 1), donor.text, percent(donor.weight)]);
  return [
    text(summary),
    ...charts('wide', spread ? [spread] : []),
    ...table('The likeliest classes.', ['Class', 'Probability'], likeliest),
    ...table('', [], facts),
    ...historyBlocks(cell),
    ...table(
      `The donors: similar rows${donorsAreElsewhere ? ' of the training table' : ''} that the answer leans on most.`,
      ['Row', 'Its value', 'Weight'],
      heaviest,
    ),
  ];
}
