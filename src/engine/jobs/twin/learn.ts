// Fits the method, and learns all else that drawing needs. If the result can be saved, it keeps no real row.
import { takeRows, type Frame, type Heading } from '../../core/frame';
import { within } from '../../core/progress';
import type { Synthesizer, Task } from '../../methods/contract';
import { rowsMeeting, type Condition } from '../../rules/condition';
import type { Encoded } from '../../rules/encoded';
import { learnLesson, type Lesson } from '../../rules/lesson';
import type { Rule } from '../../rules/rule';
import { withFallback, type MethodFor } from '../method';
import { Profile } from '../profile';
import { findSpans } from '../spans';
import { View } from '../view';
import { closestRows } from './conditions';
import { Disguise, drawBounds } from './disguise';
import { Fingerprints, takePrints } from './fingerprints';
import { learnGaps, type GapPattern } from './gaps';
import type { TextColumn } from './texts';

export interface Plan {
  encoded: Encoded;
  /** The rows of the table that may be learnt from, and their values. */
  rows: Int32Array;
  frame: Frame;
  /** The columns of the table whose gaps the twin reproduces, and those that the method writes. */
  gapColumns: number[];
  textColumns: Omit<TextColumn, 'real'>[];
  rules: readonly Rule[];
  conditions: readonly Condition[];
  method: MethodFor<'synthesize'>;
}

export interface Learnt {
  /** The method that answered. */
  method: MethodFor<'synthesize'>;
  settings: Task['settings'];
  /** Absent if nothing varies. */
  synthesizer?: Synthesizer;
  /** If set, each variable of `frame` and `view` is sorted by itself, so that their rows are nobody's. */
  isSavable: boolean;
  frame: Frame;
  /** Of the rows that the method learnt from, with the gap indicators after the real variables. */
  view: View;
  gaps: GapPattern;
  disguises: (Disguise | undefined)[];
  lessons: Map<Rule, Lesson>;
  texts: TextColumn[];
}

type Fit = Pick<Learnt, 'method' | 'settings' | 'synthesizer' | 'view' | 'gaps'>;

/** With so many matching rows, a method learns them best by seeing no others. */
const AMPLE_MATCHES = 1000;
/** A method that cannot complete rows is fitted to at least this many, the closest if too few match. */
const LEAST_FIT_ROWS = 50;

/** A projected frame with its texts. A method is promised a variable, so texts alone get a constant. */
export function withTexts(frame: Frame, texts: readonly { heading: Heading; values?: string[] }[]): Frame {
  if (texts.length === 0) return frame;
  const { rows, variables } = frame;
  return {
    rows,
    variables: variables.length
      ? variables
      : [{ name: 'constant', kind: 'category', levels: 1, values: new Float64Array(rows) }],
    texts: texts.map(({ heading, values = new Array<string>(rows).fill('') }) => ({ ...heading, values })),
  };
}

function realTexts({ encoded }: Plan, column: number, rows: Int32Array): string[] {
  const { isGap, text } = encoded.table.columns[column];
  return Array.from(rows, (row) => (isGap(row) ? '' : text(row).trim()));
}

async function fitTo(plan: Plan, subset: Int32Array | undefined, task: Task): Promise<Fit> {
  const { encoded, method } = plan;
  const frame = subset ? takeRows(plan.frame, subset) : plan.frame;
  const rows = subset?.map((row) => plan.rows[row]) ?? plan.rows;
  const { gaps, indicators } = learnGaps(
    encoded.table,
    plan.gapColumns,
    rows,
    frame,
    task.random.fork('gaps'),
  );
  const whole = { rows: frame.rows, variables: [...frame.variables, ...indicators] };
  const view = new View(whole, findSpans(frame, plan.rules, encoded));
  const texts = plan.textColumns.map(({ heading, column }) => ({
    heading,
    values: realTexts(plan, column, rows),
  }));
  const given = withTexts(view.frame, texts);
  if (given.variables.length === 0) return { method, settings: task.settings, view, gaps };
  view.warnOfPools(task);
  const { result: synthesizer, ...answered } = await withFallback(
    'synthesize',
    method,
    task,
    (own, ownTask) => own.synthesize(own.text ? given : view.frame, ownTask),
  );
  return { ...answered, synthesizer, view, gaps };
}

async function fitMethod(plan: Plan, task: Task): Promise<Fit> {
  const { frame, conditions } = plan;
  const fit = (rows: Int32Array | undefined, from: number, to: number): Promise<Fit> =>
    fitTo(plan, rows, within(task, from, to));
  if (conditions.length === 0) return fit(undefined, 0, 1);
  const matching = rowsMeeting(frame, conditions);
  if (matching.length >= AMPLE_MATCHES) return fit(matching, 0, 1);
  const general = await fit(undefined, 0, 0.9);
  if (general.synthesizer?.complete || frame.rows <= LEAST_FIT_ROWS) return general;
  return fit(closestRows(frame, conditions, LEAST_FIT_ROWS, task.random.fork('closest')), 0.9, 1);
}

/** A lookup would hand on a number that one row holds, along with that row's label. */
export function withoutLoneTargets(
  frame: Frame,
  rules: readonly Rule[],
  disguises: Learnt['disguises'],
): Frame {
  const variables = frame.variables.map((variable, at) => {
    const disguise = rules.some((rule) => rule.kind === 'lookup' && rule.to === at) && disguises[at];
    return disguise
      ? { ...variable, values: variable.values.map((value) => (disguise.isLone(value) ? NaN : value)) }
      : variable;
  });
  return { rows: frame.rows, variables };
}

export async function learn(plan: Plan, task: Task): Promise<Learnt> {
  const { frame, rules, encoded } = plan;
  const { random, progress } = task;
  const disguises: Learnt['disguises'] = [];
  for (const [at, variable] of frame.variables.entries()) {
    await progress.reach(0);
    if (variable.kind === 'category') continue;
    const profile = new Profile(variable, encoded.grids[at]);
    disguises[at] = new Disguise(profile, drawBounds(profile, random.fork(at)));
  }
  const fit = await fitMethod(plan, task);
  const texts: TextColumn[] = [];
  for (const own of fit.method.text ? plan.textColumns : []) {
    const prints = await takePrints(realTexts(plan, own.column, plan.rows), progress.part(1, 1));
    texts.push({ ...own, real: new Fingerprints(prints) });
  }
  const teaching = withoutLoneTargets(frame, rules, disguises);
  const lessons = new Map(rules.map((rule) => [rule, learnLesson(rule, teaching)]));
  const learnt = { ...fit, frame, disguises, lessons, texts, isSavable: false };
  if (plan.conditions.length || !fit.method.restore || (fit.synthesizer && !fit.synthesizer.save))
    return learnt;

  // Drawing from what would be saved, even if nothing is, makes a reopened generator give the same rows.
  const view = fit.view.withoutRows(random.fork('pools'));
  const variables = view.whole.variables.slice(0, frame.variables.length);
  return { ...learnt, view, frame: { rows: frame.rows, variables }, isSavable: true };
}
