// A model of people with several rows, or of a parent's children: one stage draws the constants, the count of rows
// and the first row, and another each later row, given the person and their past.
import { pick, type Frame } from '../../core/frame';
import { stages, within } from '../../core/progress';
import type { Support } from '../../methods/common/support';
import type { GenerativeModel, Synthesizer, Task } from '../../methods/contract';
import type { Encoded } from '../../preprocess/encode';
import { CROWD } from '../../preprocess/entities/holders';
import { personValues, placesIn, rowsOf, type Sequences } from '../../preprocess/panel';
import type { Rule } from '../../rules/rule';
import type { Perturbation } from '../disclosure/perturbation';
import type { MissingnessModel } from '../fit/missingness';
import { countFrom } from '../sample/rows';
import { Constraints } from './constraints';
import { labelsFor, previousOf } from './courses';
import { designOf, traitDesignOf } from './design';
import { drawingOrder, findRunningTotals } from './drawing-order';
import { examplesOf, smoothed, traitExamplesOf } from './examples';
import { findLayout, type Layout, type Observed } from './layout';
import { fitLearner, fitRegressions, type Learner, type Regressions } from './learners';
import { countRepeaters, type Lineage } from './lineage';
import { choosePlans, type Plan, type Steps } from './plans';
import { MOST_ROWS } from './regression';
import { Space, WHOLE_NUMBERS } from './space';
import { findRowSupport } from './support';

export interface Stage {
  plans: Plan[];
  learner: Learner;
}

export interface SequenceModel {
  layout: Layout;
  first: Stage;
  /** Absent if too few parents have several children. Each is then drawn as a first one. */
  later?: Stage;
  /** Absent if the layout has none. */
  traits?: Regressions;
  support: Support;
}

export interface SequenceData {
  lineage: Lineage;
  encoded: Encoded;
  /** The rows to learn from, with their gap indicators: as they are, and with rare numbers smoothed. */
  real: Frame;
  shown: Frame;
  entities?: Int32Array;
  perturbations: readonly (Perturbation | undefined)[];
  gaps: MissingnessModel;
  rules: readonly Rule[];
  method: Synthesizer;
}

/** A stage's examples are a sample of so many times the rows that one regression takes, since some targets are sparse. */
const SPARE_ROWS = 3;

/** Each person's value, in each of their rows. */
function spread(values: Float64Array, sequences: Sequences): Float64Array {
  const cells = new Float64Array(sequences.order.length);
  values.forEach((value, who) => rowsOf(sequences, who).forEach((row) => (cells[row] = value)));
  return cells;
}

export const methodModelsOf = ({ first, later }: SequenceModel): GenerativeModel[] =>
  [first, later].flatMap((stage) => (stage && 'model' in stage.learner ? [stage.learner.model] : []));

export async function fitSequences(data: SequenceData, task: Task): Promise<SequenceModel> {
  const { lineage, encoded, rules, method } = data;
  const { sequences, time } = lineage.panel;
  const entities = data.entities ?? countFrom(0, data.real.rows);
  const timeVariable = encoded.columns.indexOf(time?.column ?? -1);
  const space = new Space(data.shown, data.perturbations, timeVariable);

  const counts = new Float64Array(sequences.count).map((_, who) => rowsOf(sequences, who).length);
  const holders = sequences.starts.subarray(0, -1).map((start) => entities[sequences.order[start]]);
  const shownCounts = await smoothed(counts, WHOLE_NUMBERS, holders, {
    ...task,
    random: task.random.fork('counts'),
  });
  const observe = (frame: Frame, lengths: Float64Array): Observed => ({
    cells: [...space.encode(frame), spread(lengths, sequences)],
    sequences,
    entities,
  });
  const [real, shown] = [observe(data.real, counts), observe(data.shown, shownCounts)];
  const longest = shownCounts.reduce((most, count) => Math.max(most, count), 1);
  const layout = findLayout(lineage, real, space, encoded, data.gaps, longest);
  for (const { cells } of [real, shown])
    for (const at of layout.constants) cells[at] = spread(personValues(cells[at], sequences), sequences);
  const constraints = new Constraints(layout, space, rules);

  const places = placesIn(sequences, data.real.rows);
  const stepsAt = (rows: Int32Array): Steps => ({
    cells: real.cells.map((cells) => pick(cells, rows)),
    previous: real.cells.map((cells, at) =>
      pick(previousOf(cells, sequences, labelsFor(at, layout.series, real.cells)), rows),
    ),
  });
  const someRows = task.random.fork('totals').permutation(data.real.rows).subarray(0, MOST_ROWS.fast);
  const totals = findRunningTotals(stepsAt(someRows), constraints);
  const rowsFor = (isFirst: boolean, { random, effort }: Task): Int32Array =>
    random
      .fork('rows')
      .shuffle(sequences.order.filter((row) => isFirst === (places[row] === 0)))
      .subarray(0, SPARE_ROWS * MOST_ROWS[effort]);
  async function fitStage(isFirst: boolean, own: Task): Promise<Stage> {
    const stage = stages(own, { examples: 1, learning: 9 });
    const rows = rowsFor(isFirst, own);
    const order = drawingOrder(constraints, rules, totals, isFirst);
    const steps = stepsAt(rows);
    const plans = choosePlans(order, steps, constraints, encoded, totals);
    const design = designOf(plans, constraints, isFirst);
    const examples = await examplesOf(design, steps, shown, rows, constraints, stage.examples);
    return { plans, learner: await fitLearner(design, examples, method, stage.learning) };
  }

  const support = await findRowSupport(shown, space, {
    ...within(task, 0, 0),
    random: task.random.fork('support'),
  });
  const hasLater = countRepeaters(sequences, entities) >= CROWD;
  const stage = stages(task, {
    first: [sequences.count, 'Learning the first rows'],
    later: [hasLater ? data.real.rows - sequences.count : 0, 'Learning how rows follow one another'],
  });
  const first = await fitStage(true, { ...stage.first, random: task.random.fork('first') });
  const later = hasLater
    ? await fitStage(false, { ...stage.later, random: task.random.fork('later') })
    : undefined;
  if (!layout.traits?.length) return { layout, first, later, support };
  const own = { ...within(stage.later, 1, 1), random: task.random.fork('traits') };
  const design = traitDesignOf(constraints);
  const examples = await traitExamplesOf(design, shown, rowsFor(true, own), constraints, own);
  return { layout, first, later, support, traits: await fitRegressions(design, examples, own) };
}
