// How far a fill can be trusted.
import { knownRows } from '../../core/frame';
import { sum } from '../../core/statistics';
import type { Verdict } from '../../core/verdict';
import { count, listed, percent, quoted } from '../../core/words';
import type { Fill } from '../../impute/types';
import type { Table } from '../../table/table';
import { coverage } from './calibration';
import { categoryError, gradeOf, LEAST_TO_GRADE, numberError } from './columns';
import { mapSource } from './map';
import { imputedVariables, measure, type Measurement } from './measure';
import { poolDraws, type PoolingOptions } from './draws/pooled';
import { LEAST_KNOWN } from './probes';
import { overallAccuracy, overallRmse, relativeError, weightedMean, type Tested } from './trials';
import type { ColumnError, GapEvidence } from './types';

const LEAST_TO_SHOW = 5;

interface TestedColumn extends Tested {
  error: ColumnError;
}

function judgeImputation(tested: TestedColumn[], { source, summary }: Fill): Verdict {
  if (summary.filled === 0)
    return { grade: 'unknown', text: 'No cell was filled, so there is nothing to test.' };
  const graded = tested.filter(({ error }) => error.verdict.grade !== 'unknown');
  if (graded.length === 0)
    return { grade: 'unknown', text: 'Too few cells are known to test the filled ones.' };
  // A column that both get wholly right has no error to compare.
  const telling = graded.filter((one) => relativeError(one) !== 1 || one.error.verdict.grade !== 'good');
  if (telling.length === 0) return { grade: 'good', text: 'Every hidden cell came back exactly.' };

  const left = weightedMean(telling, relativeError);
  const baseline = summary.entity ? 'the best simple fill of each column' : 'the mean or the commonest class';
  const standing = left > 1.05 ? 'worse' : left < 0.99 ? 'not clearly better' : 'no better';
  const weak = telling
    .filter(({ error }) => error.verdict.grade === 'poor')
    .sort((a, b) => b.weight - a.weight);
  if (weak.length === telling.length) {
    return {
      grade: 'poor',
      text: `The filled cells are ${standing} than ${baseline}. Treat them as placeholders.`,
    };
  }
  const gain =
    left < 0.99
      ? `The filled cells have ${percent(1 - left)} less error than with ${baseline}.`
      : `Overall, the filled cells are ${standing} than ${baseline}.`;
  const worse = weak.filter(({ error }) => error.verdict.text.startsWith('Worse'));
  const level = weak.filter((one) => !worse.includes(one));
  const names = (some: TestedColumn[]): string =>
    listed(some.map(({ error }) => quoted(source.columns[error.column].key)));
  const sentences = [
    gain,
    ...(worse.length > 0 ? [`They are worse in ${names(worse)}.`] : []),
    ...(level.length > 0 ? [`There is no clear gain in ${names(level)}.`] : []),
  ];
  // To match a person's own rows is still far better than a placeholder.
  const isLevel = summary.entity && left <= 1.05 && gradeOf(left) === 'poor';
  return { grade: isLevel ? 'fair' : gradeOf(left), text: sentences.join(' ') };
}

function judgeIntervals(share: number, trials: number): Verdict {
  const holds = `The 90% intervals held ${percent(share)} of the hidden numbers`;
  if (trials < 2 * LEAST_TO_GRADE)
    return { grade: 'unknown', text: `${holds}, but too few were tested to judge by.` };
  const margin = Math.max(0.03, 2 * Math.sqrt(0.09 / trials));
  if (share > 0.9 + margin) return { grade: 'good', text: `${holds}, so they err on the safe side.` };
  if (share >= 0.9 - margin) return { grade: 'good', text: `${holds}, as they should.` };
  return { grade: share >= 0.8 ? 'fair' : 'poor', text: `${holds}, so they are too narrow.` };
}

function intervalsOf(tested: TestedColumn[]): GapEvidence['intervals'] {
  const numbers = tested.flatMap((one) =>
    one.error.kind === 'number' ? [{ ...one, held: one.error.coverage }] : [],
  );
  if (numbers.length === 0) return null;
  const share = weightedMean(numbers, ({ held }) => held);
  return {
    rawCoverage: weightedMean(numbers, ({ trials }) => coverage(trials, trials)),
    coverage: share,
    verdict: judgeIntervals(share, sum(numbers.map(({ trials }) => trials.length))),
  };
}

function notesOn(
  { trials, runs, rows, frame, calibrations }: Measurement,
  { model, source }: Fill,
): string[] {
  if (runs === 0) return [];
  const hidden = sum(trials.map((own) => own.length));
  const sampled = `The test used ${count(rows)} of the ${count(frame.rows, 'row')}, so the real errors may be smaller.`;
  const harder = model.columns.filter((_, variable) => calibrations[variable]?.wasHarder);
  const unlike = `The hidden cells of ${listed(harder.map((at) => quoted(source.columns[at].key)))} were much harder than the real gaps. The real error there may be smaller, and the intervals are not well tested.`;
  return [
    `The method was rerun ${runs === 1 ? 'once' : `${runs} times`} and tested on ${count(hidden, 'known cell')}, hidden in the pattern of the real gaps.`,
    ...(model.people
      ? [
          'Where real gaps come in runs along a person’s rows, as after dropping out, cells were hidden in such runs.',
          'Each column’s simple fill is the best of three: the column’s mean or commonest class, the person’s own, and a line between their rows before and after, or the nearer one’s class.',
        ]
      : []),
    ...(rows < frame.rows ? [sampled] : []),
    ...(harder.length > 0 ? [unlike] : []),
    ...(model.training
      ? [
          'The test includes the rows that the method was fitted to. If the new rows are unlike those, their errors are larger.',
        ]
      : []),
    'Only known cells can be tested. If cells are missing because of their own values, as when high incomes go unreported, the real errors are larger.',
  ];
}

/** `draws` is what `stackDraws` made of this fill. */
export async function evaluateFill(
  fill: Fill,
  options: PoolingOptions & { draws?: Table } = {},
): Promise<GapEvidence> {
  const { source, model } = fill;
  const measurement = await measure(fill, options);
  const tested: TestedColumn[] = [];
  const untested: GapEvidence['untested'] = [];
  for (const index of imputedVariables(fill)) {
    const column = source.columns[model.columns[index]];
    const named = { column: model.columns[index], name: column.name };
    const [trials, variable] = [measurement.trials[index], measurement.frame.variables[index]];
    if (trials.length < LEAST_TO_SHOW) {
      const known = knownRows(variable).length;
      const reason =
        known < LEAST_KNOWN
          ? `It has only ${count(known, 'known cell')}.`
          : 'Too few of its cells could be hidden.';
      untested.push({ ...named, reason });
      continue;
    }
    const calibration = measurement.calibrations[index];
    const baseline = measurement.baselines?.[index];
    const measures = calibration
      ? numberError(column, trials, calibration.checked, baseline)
      : categoryError(column, trials, baseline);
    const filled = fill.summary.columns[named.column].filled;
    const error = { ...named, filled, tested: trials.length, ...(baseline && { baseline }), ...measures };
    tested.push({ variable, trials, weight: filled, error });
  }

  const [rmse, baselineRmse] = [overallRmse(tested, 'value'), overallRmse(tested, 'baseline')];
  const [accuracy, baselineAccuracy] = [
    overallAccuracy(tested, 'value'),
    overallAccuracy(tested, 'baseline'),
  ];
  return {
    verdict: judgeImputation(tested, fill),
    map: mapSource(fill),
    columns: tested.map(({ error }) => error),
    untested,
    ...(measurement.baselines && { hasSimpleFills: true as const }),
    numbers: rmse === null || baselineRmse === null ? null : { rmse, baselineRmse },
    categories: accuracy === null || baselineAccuracy === null ? null : { accuracy, baselineAccuracy },
    intervals: intervalsOf(tested),
    pooled: options.draws ? await poolDraws(fill, options.draws, options) : null,
    notes: notesOn(measurement, fill),
  };
}
