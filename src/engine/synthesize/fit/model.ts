// Fits the method, and learns all else that drawing needs. If the result can be saved, it keeps no real row.
import { takeRows, type Frame, type Heading } from '../../core/frame';
import { Random } from '../../core/random';
import { count, percent, quoted } from '../../core/words';
import { withFallback } from '../../job/methods';
import type { GenerativeModel, Synthesizer, Task } from '../../methods/contract';
import type { Encoded } from '../../preprocess/encode';
import { Preprocessor } from '../../preprocess/preprocessor';
import { Profile } from '../../preprocess/profile';
import { findSpans } from '../../preprocess/spans';
import { rowsMeeting, type Condition } from '../../rules/condition';
import { orderedPairs, type Rule } from '../../rules/rule';
import { fitRuleStatistics, type RuleStatistics } from '../../rules/statistics';
import type { Table } from '../../table';
import { Fingerprints, takePrints } from '../disclosure/fingerprints';
import { boundsOf, Perturbation } from '../disclosure/perturbation';
import { smoothRareNumbers } from '../disclosure/smoothing';
import type { TextColumn } from '../disclosure/texts';
import { withoutRareWords } from '../disclosure/words';
import { closestRows } from '../sample/closest-rows';
import { MOST_DRAWS_A_ROW } from '../sample/conditions';
import type { Lineage } from '../sequences/lineage';
import { fitSequences, methodModelsOf, type SequenceModel } from '../sequences/model';
import { fitMissingness, type MissingnessModel } from './missingness';

export interface TrainingData {
  encoded: Encoded;
  /** As it was given. In the encoded one, a withheld label looks like a gap. */
  table: Table;
  /** The rows of the table that may be learnt from, and their values. */
  rows: Int32Array;
  frame: Frame;
  /** The columns of the table whose gaps the twin reproduces, and those that the method writes. */
  incompleteColumns: number[];
  textColumns: (Omit<TextColumn, 'real'> & { least: number })[];
  rules: readonly Rule[];
  conditions: readonly Condition[];
  method: Synthesizer;
  /** Set if the twin's people are to have several rows. */
  lineage?: Lineage;
}

export interface Learnt {
  /** The method that answered. */
  method: Synthesizer;
  settings: Task['settings'];
  /** Absent if nothing varies, or if there are `sequences`. */
  model?: GenerativeModel;
  sequences?: SequenceModel;
  /** If set, each variable of `frame` and `view` is sorted by itself, so that their rows are nobody's. */
  isSavable: boolean;
  frame: Frame;
  /** Of the rows that the method learnt from, with the gap indicators after the real variables. */
  preprocessor: Preprocessor;
  gaps: MissingnessModel;
  perturbations: (Perturbation | undefined)[];
  ruleStatistics: Map<Rule, RuleStatistics>;
  texts: TextColumn[];
}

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

/** For each text column, what a method may know of its text in each row of the frame. */
async function sharedTexts(
  { encoded, textColumns, rows, frame }: TrainingData,
  { progress, warn }: Task,
): Promise<string[][]> {
  const columns: string[][] = [];
  for (const { column, least } of textColumns) {
    const { isGap, text, key } = encoded.table.columns[column];
    const real = Array.from(rows, (row) => (isGap(row) ? '' : text(row).trim()));
    const { texts, share } = await withoutRareWords(real, least, frame.entities, progress.part(0, 0));
    if (share > 0)
      warn(
        `The method did not see the words of ${quoted(key)} that fewer than ${count(least)} people use: ${percent(share)} of its words. Keep the column to have them learnt too.`,
      );
    columns.push(texts);
  }
  return columns;
}

/** A note that one person has on each of their rows points to them as much as if they had it once. */
function oncePerPerson(texts: string[], entities: Frame['entities']): string[] {
  const seen = new Set<string>();
  return entities
    ? texts.filter((text, row) => seen.size < seen.add(`${entities[row]} ${text}`).size)
    : texts;
}

/** The rows that the method is fitted to. Undefined for all, as long as rejection can meet the conditions. */
function rowsToFit(
  { frame, conditions, method, lineage }: TrainingData,
  random: Random,
): Int32Array | undefined {
  if (conditions.length === 0 || lineage) return undefined;
  const matching = rowsMeeting(frame, conditions);
  if (matching.length * MOST_DRAWS_A_ROW >= frame.rows) return undefined;
  if (matching.length >= AMPLE_MATCHES) return matching;
  if (method.completes || frame.rows <= LEAST_FIT_ROWS) return undefined;
  return closestRows(frame, conditions, LEAST_FIT_ROWS, random);
}

/** The way from those rows to what the method sees, and that frame with its texts. */
function preprocess(
  data: TrainingData,
  shared: readonly string[][],
  random: Random,
): Pick<Learnt, 'preprocessor' | 'gaps'> & { given: Frame } {
  const { encoded } = data;
  const subset = rowsToFit(data, random.fork('closest'));
  const frame = subset ? takeRows(data.frame, subset) : data.frame;
  const rows = subset?.map((row) => data.rows[row]) ?? data.rows;
  const { gaps, indicators } = fitMissingness(
    data.table,
    data.incompleteColumns,
    rows,
    frame,
    random.fork('gaps'),
  );
  const whole = { rows: frame.rows, variables: [...frame.variables, ...indicators] };
  const spans = data.lineage ? [] : findSpans(frame, orderedPairs(data.rules), encoded);
  const preprocessor = new Preprocessor(whole, spans);
  const texts = data.textColumns.map(({ heading }, at) => ({
    heading,
    values: subset ? Array.from(subset, (row) => shared[at][row]) : shared[at],
  }));
  return { preprocessor, gaps, given: { ...withTexts(preprocessor.frame, texts), entities: frame.entities } };
}

/** In a generator of format 1, a lookup would hand on a number that one row holds, along with that row's label. */
export function withoutLoneTargets(
  frame: Frame,
  rules: readonly Rule[],
  perturbations: Learnt['perturbations'],
): Frame {
  const variables = frame.variables.map((variable, at) => {
    const perturbation = rules.some((rule) => rule.kind === 'lookup' && rule.to === at) && perturbations[at];
    return perturbation
      ? { ...variable, values: variable.values.map((value) => (perturbation.isLone(value) ? NaN : value)) }
      : variable;
  });
  return { rows: frame.rows, variables };
}

/** Those that the method fitted. */
export const modelsOf = ({ model, sequences }: Pick<Learnt, 'model' | 'sequences'>): GenerativeModel[] =>
  sequences ? methodModelsOf(sequences) : model ? [model] : [];

export async function learn(real: TrainingData, task: Task): Promise<Learnt> {
  const { rules, encoded } = real;
  const { random, progress } = task;
  const spans = findSpans(real.frame, orderedPairs(rules), encoded);
  const smoothing = { random: random.fork('smoothing'), progress: progress.part(0, 0) };
  const frame = await smoothRareNumbers(real.frame, encoded.grids, spans, smoothing);
  const data = { ...real, frame };
  const perturbations: Learnt['perturbations'] = [];
  for (const [at, variable] of frame.variables.entries()) {
    await progress.reach(0);
    if (variable.kind === 'category') continue;
    const profile = new Profile(variable, encoded.grids[at]);
    perturbations[at] = new Perturbation(profile, boundsOf(profile));
  }
  const shared = await sharedTexts(data, task);
  const { preprocessor, gaps, given } = preprocess(data, shared, random);
  const { lineage } = real;
  const shown = preprocessor.whole;
  const unsmoothed = {
    ...shown,
    variables: shown.variables.map((own, at) => real.frame.variables[at] ?? own),
  };
  const sequences =
    lineage &&
    (await fitSequences(
      { ...real, lineage, real: unsmoothed, shown, entities: frame.entities, perturbations, gaps },
      task,
    ));
  if (!sequences) preprocessor.warnOfGroupedLevels(task.warn);
  const {
    result: model,
    method,
    settings,
  } = await withFallback('synthesize', data.method, task, async (own, ownTask) =>
    given.variables.length > 0 && !sequences
      ? own.fit(own.text ? given : { ...preprocessor.frame, entities: given.entities }, ownTask)
      : undefined,
  );
  const texts: TextColumn[] = [];
  for (const [at, { column, heading }] of method.text ? data.textColumns.entries() : []) {
    const prints = await takePrints(oncePerPerson(shared[at], frame.entities), progress.part(1, 1));
    texts.push({ column, heading, real: new Fingerprints(prints) });
  }
  const ruleStatistics = new Map(rules.map((rule) => [rule, fitRuleStatistics(rule, frame)]));
  const learnt = {
    method,
    settings,
    model,
    sequences,
    preprocessor,
    gaps,
    frame,
    perturbations,
    ruleStatistics,
    texts,
    isSavable: false,
  };
  if (data.conditions.length || !method.restore || !modelsOf(learnt).every((own) => own.save)) return learnt;

  // Drawing from what would be saved, even if nothing is, makes a reopened generator give the same rows.
  const rowless = preprocessor.withoutRows(random.fork('pools'));
  const variables = rowless.whole.variables.slice(0, frame.variables.length);
  return { ...learnt, preprocessor: rowless, frame: { rows: frame.rows, variables }, isSavable: true };
}
