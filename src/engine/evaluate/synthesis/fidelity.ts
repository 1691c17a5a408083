// Whether the twin looks like the real table: the figures, their verdicts and the data for their charts.
import type { Progress } from '../../core/progress';
import type { Random } from '../../core/random';
import { clamp, mean, sum } from '../../core/statistics';
import type { Grade } from '../../core/verdict';
import { CROWD } from '../../preprocess/entities/holders';
import { binsFor, brief, histogram, trimBins, type Bins } from '../bins';
import { judgeDetection, LEAST_PEOPLE, measureDetection } from './detection';
import { allowForParents, noiseOfParents, shareBetween, type FewParents } from './few-parents';
import type { Figure, Samples } from './figure';
import { heldPeople, holdersOf, rowsPerPerson, seenPeople } from './people';
import { tally } from './points';
import { columnShape, levelCounts, meanShape } from './shape';
import { measureTrend, type Pair } from './trend';
import type { Aligned } from './align';
import { fidelityFaults, nameableLabels } from './faults';
import { doubtPass, hasFailed, judge, LEAST_ALIKE, telling, worseOf, worstOf } from './grading';
import type { ColumnFidelity, Fidelity, Finding, Measure, PairView } from './types';
import { likenessConcerns, reasonsFor } from './verdict';

const COLUMN_BINS = 20;
const PAIR_BINS = 14;
const HEAT_MAP_COLUMNS = 24;

const SUMMARIES: Record<Grade, string> = {
  good: 'The twin looks like the real table.',
  fair: 'The twin is broadly like the real table, with differences in the detail.',
  poor: 'The twin differs clearly from the real table.',
  unknown: 'There is too little to tell how like the real table it is.',
};

/** An error that was worked out for independent rows. Fresh people would err by more. */
function amongPeople({ value, fresh, noise }: Figure, samples: Samples): Figure {
  const factor = Math.sqrt(rowsPerPerson(samples));
  return { value, fresh: Math.min(1, fresh * factor), noise: noise * factor };
}

/** Labels that may not be named fall into the bin for the rest. */
function chartBins(aligned: Aligned, index: number, most: number): Bins {
  const real = aligned.samples.real.variables[index];
  const isNameable = real.kind === 'category' ? nameableLabels(aligned, index) : undefined;
  const values = isNameable ? real.values.map((level) => (isNameable[level] ? level : NaN)) : real.values;
  return binsFor({ ...real, values }, aligned.columns[index].real, most);
}

/** The share of a category's real cells whose labels are rare, and rightly not in the twin. */
function withheldShare({ columns, samples }: Aligned, index: number): number {
  const { isRare } = columns[index];
  if (!isRare.includes(true)) return 0;
  const [seen, made] = [samples.real, samples.twin].map(({ variables }) => levelCounts(variables[index]));
  return sum(seen.filter((_, level) => isRare[level] && made[level] === 0)) / sum(seen);
}

function compareColumn(aligned: Aligned, index: number): ColumnFidelity {
  const { columns, samples } = aligned;
  const [real, twin] = [samples.real.variables[index], samples.twin.variables[index]];
  const { column, name } = columns[index];
  const measured = amongPeople(columnShape(real, twin), samples);
  const shape = { ...measured, fresh: Math.min(1, measured.fresh + withheldShare(aligned, index)) };
  const missingShare = (values: Float64Array): number => values.filter(Number.isNaN).length / values.length;
  return {
    column,
    name,
    ...judge(shape, [0.04, 0.12], {
      good: 'Matches the real values.',
      fair: 'Differs a little from the real values.',
      poor: 'Differs clearly from the real values.',
    }),
    histogram: histogram(chartBins(aligned, index, COLUMN_BINS), real.values, twin.values),
    gaps: { real: missingShare(real.values), made: missingShare(twin.values) },
  };
}

/** Cells that fewer than `least` people hold are blank, and so are the twin's of as small a share. */
export function viewPair(aligned: Aligned, first: number, second: number, least: number = 1): PairView {
  const { columns, samples } = aligned;
  const people = seenPeople(samples);
  // Wider bins leave fewer cells blank.
  const numberBins = least > 1 ? clamp(Math.round(Math.sqrt(people.count / least)), 3, PAIR_BINS) : PAIR_BINS;
  const [x, y] = [first, second].map((index) => {
    const [real, twin] = [samples.real.variables[index], samples.twin.variables[index]];
    const { column, name } = columns[index];
    const most = real.kind === 'number' ? numberBins : PAIR_BINS;
    const bins = trimBins(chartBins(aligned, index, most), real.values, twin.values);
    return { bins, axis: { column, name, labels: bins.labels, ordered: bins.ordered } };
  });
  const width = x.bins.labels.length;
  const [real, made] = [samples.real, samples.twin].map((side) => {
    const cells = side.variables[first].values.map((across, row) => {
      const up = side.variables[second].values[row];
      return Number.isNaN(across + up) ? NaN : y.bins.of(up) * width + x.bins.of(across);
    });
    const known = cells.filter((cell) => !Number.isNaN(cell));
    const rows = tally(known);
    const holders = side === samples.real ? holdersOf(cells, people) : undefined;
    const shareOf = (cell: number): number => {
      const own = rows.get(cell) ?? 0;
      const worth = holders ? (holders.get(cell) ?? 0) : (own * people.count) / side.rows;
      return least > 1 && worth < least ? 0 : brief(own / (known.length || 1));
    };
    return y.bins.labels.map((_, up) => x.bins.labels.map((_, across) => shareOf(up * width + across)));
  });
  return { x: x.axis, y: y.axis, real, made };
}

function associations({ columns }: Aligned, pairs: Pair[]): Fidelity['associations'] {
  const strongestFirst = pairs.toSorted((a, b) => Math.abs(b.real) - Math.abs(a.real));
  const related = new Set(strongestFirst.flatMap(({ first, second }) => [first, second]));
  const shown = [...related].slice(0, HEAT_MAP_COLUMNS).sort((a, b) => a - b);
  const [real, made] = (['real', 'twin'] as const).map((side) => {
    const matrix = shown.map((one) => shown.map((other): number => (one === other ? 1 : 0)));
    for (const pair of pairs) {
      const [i, j] = [shown.indexOf(pair.first), shown.indexOf(pair.second)];
      if (i >= 0 && j >= 0) matrix[i][j] = matrix[j][i] = brief(pair[side]);
    }
    return matrix;
  });
  return { names: shown.map((index) => columns[index].name), real, made };
}

export async function judgeFidelity(
  aligned: Aligned,
  random: Random,
  progress: Progress,
  parents?: FewParents,
): Promise<{ fidelity: Fidelity; faults: Finding[] }> {
  const { samples } = aligned;
  const isFew = seenPeople(samples).count < LEAST_ALIKE;
  const shares = samples.real.variables.map((variable) => (parents ? shareBetween(variable, parents) : 0));
  /** `share` is how much of what is measured goes with a row's parent. */
  const allowing = <Judged extends Measure>(measure: Judged, share: number): Judged => {
    const own = parents ? allowForParents(measure, noiseOfParents(share, parents), parents) : measure;
    return isFew ? doubtPass(own) : own;
  };
  const plain: ColumnFidelity[] = [];
  const stage = progress.split({
    columns: [1, 'Comparing columns'],
    pairs: [2, 'Comparing pairs of columns'],
    detection: [17, 'Trying to tell the twin from real rows'],
    faults: [1, 'Comparing pairs of labels'],
  });
  for (const index of aligned.columns.keys()) {
    await stage.columns.reach(index / aligned.columns.length);
    plain.push(compareColumn(aligned, index));
  }
  const columns = plain.map((column, index) => allowing(column, shares[index]));
  const { trend, pairs } = await measureTrend(samples.real, samples.twin, random.fork('trend'), stage.pairs);
  // Tested on seen rows alone, the figure would flatter. That is only put up with where none was held out.
  const canTest = !samples.holdout || heldPeople(samples).count >= LEAST_PEOPLE;
  const detection = canTest && (await measureDetection(samples, random.fork('detection'), stage.detection));
  const shape = meanShape(plain);
  const judgedShape = judge(shape, [0.02, 0.06], {
    good: 'Each column on its own is spread as in the real table.',
    fair: 'Some columns are spread a little differently.',
    poor: 'The columns are spread differently from the real ones.',
  });
  const judgedTrend =
    trend &&
    judge(amongPeople(trend, samples), [0.02, 0.05], {
      good: 'Pairs of columns go together as in the real table.',
      fair: 'Some relations between columns have changed.',
      poor: 'Relations between columns have changed a lot.',
    });
  const allowedShape = allowing(judgedShape, mean(shares.map(Math.sqrt)) ** 2);
  // A column that only its parents excuse leaves the shape in doubt.
  const excused = columns.find(
    ({ verdict }, index) => hasFailed(plain[index]) && verdict.grade === 'unknown',
  );
  const measures = {
    shape: { ...allowedShape, verdict: worseOf(allowedShape.verdict, excused?.verdict) },
    trend: judgedTrend ? allowing(judgedTrend, mean(shares)) : null,
    detection: detection ? allowing(judgeDetection(detection, 'rows'), Math.min(1, sum(shares))) : null,
  };
  // Two columns that both follow the parent may be related only in these few.
  const isOfParents = ({ first, second, real }: Pair): boolean =>
    parents !== undefined && Math.sqrt(shares[first] * shares[second]) > Math.abs(real) / 2;
  const faults = await fidelityFaults(
    aligned,
    columns,
    pairs.filter((pair) => !isOfParents(pair)),
    stage.faults,
  );
  const grade = worstOf([
    ...faults.map((): Grade => 'poor'),
    ...[measures.shape, measures.trend, telling(measures.detection)].flatMap(
      (own) => own?.verdict.grade ?? [],
    ),
    // A column with a handful of cells cannot be judged, which is no doubt about the others.
    ...columns.map(({ verdict }) => verdict.grade).filter((own) => own !== 'unknown'),
  ]);
  const viewTop = (score: (pair: Pair) => number): PairView | null => {
    const [top] = pairs.toSorted((a, b) => score(b) - score(a));
    return top ? viewPair(aligned, top.first, top.second, CROWD) : null;
  };
  const fidelity: Fidelity = {
    verdict: { grade, text: SUMMARIES[grade] },
    reasons: reasonsFor(
      grade,
      faults,
      likenessConcerns({ ...measures, columns }, null, { isExplained: faults.length > 0 }),
    ),
    ...measures,
    columns,
    associations: associations(aligned, pairs),
    strongestPair: viewTop(({ firm }) => firm),
    weakestPair: viewTop(({ real, twin }) => Math.abs(real - twin)),
  };
  return { fidelity, faults };
}
