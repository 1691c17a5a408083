// Random completions of the rows that a pipeline was fitted to, in the columns' own terms and obeying the rules.
import type { Design } from '../../analysis/design';
import { InputError } from '../../core/errors';
import { copyIncomplete, type Frame, hasMissing, knownValues, missingRows, takeRows } from '../../core/frame';
import { type Progress, stages } from '../../core/progress';
import { clamp } from '../../core/statistics';
import { quoted } from '../../core/words';
import { encoderFor } from '../../job/encoded';
import type { Effort, JobShape, Method, Task } from '../../methods/contract';
import { inverseOf, sortPanel } from '../../methods/longitudinal/layout';
import { columnOf } from '../../preprocess/encode';
import { Preprocessor } from '../../preprocess/preprocessor';
import { type ImputationPipeline, layoutOf, withAuxiliaries } from '../fit';
import { tiesOf } from './blocks';
import { ChainedEquations, chainedSeconds, type Traces } from './chain';
import { openRange } from './open-range';
import type { Substantive } from './plan';
import { drawAfterRefit } from './refit';

/** The methods whose draws come from chained equations, which alone are made for inference. */
export const drawsByChain = (method: string): boolean => method === 'auto' || method === 'trees';

export const drawsWarning = (method: string): string | undefined =>
  drawsByChain(method)
    ? undefined
    : `The draws of ${quoted(method)} are not fit for inference: they can flatten relations, and so bias a pooled analysis. Auto’s are made for it.`;

/** Rough seconds for one draw. Any method but the chained ones is fitted again. */
export const drawSeconds = (
  method: Pick<Method, 'name' | 'cost'>,
  shape: JobShape,
  effort: Effort,
): number => (drawsByChain(method.name) ? chainedSeconds(shape, effort) : method.cost(shape, effort));

export class Completions {
  /** Of each copy that has been drawn, by the variables of the table's frame. */
  readonly traces = new Map<number, Traces>();
  private readonly preprocessor: Preprocessor;
  private readonly substantive?: Substantive;
  private chained?: ChainedEquations;

  constructor(
    private readonly pipeline: ImputationPipeline,
    readonly design: Design | undefined,
    private readonly taskFor: (label: string, progress: Progress) => Task,
  ) {
    this.preprocessor = pipeline.preprocessor;
    if (!design || !drawsByChain(pipeline.spec.method.name)) return;
    const variables = design.inputs.map((position) => pipeline.spec.encoded.columns.indexOf(position));
    // The analysis reads a column's own values, and not the length of a span.
    const { whole, spans } = pipeline.preprocessor;
    const others = spans.filter(({ start, end }) => !variables.includes(start) && !variables.includes(end));
    if (others.length < spans.length) this.preprocessor = new Preprocessor(whole, others);
    const { slots, groupers, omissions } = this.preprocessor;
    const inputs = variables.map((at, place) => {
      if (omissions[at])
        throw new InputError(
          `The analysis cannot use ${quoted(whole.variables[at].name)}, which is ${omissions[at]}.`,
        );
      const kept = groupers.get(at)?.kept;
      const range = this.openRangeOf(design, place, at);
      return { variable: slots[at], range, toOwn: (value: number) => (kept ? (kept[value] ?? NaN) : value) };
    });
    this.substantive = { design, inputs };
  }

  /** The same `copy` gives the same frame. */
  async draw(copy: number, progress: Progress): Promise<Frame> {
    const { pipeline, preprocessor } = this;
    const { deduced } = pipeline.fitted;
    const task = { ...this.taskFor(`draw ${copy}`, progress), settings: pipeline.settings };
    const { random } = task;
    const stage = stages(task, { drawing: 19, finishing: 1 });
    const answer = await this.answer(copy, stage.drawing);
    const drawn = copyIncomplete(deduced);
    for (const [at, variable] of drawn.variables.entries()) {
      if (!preprocessor.omissions[at]) continue;
      const known = knownValues(deduced.variables[at]);
      for (const row of missingRows(variable)) variable.values[row] = known[random.below(known.length)];
    }
    const isOpen = deduced.variables.map((_, at) => {
      const { type, encoding } = columnOf(pipeline.spec.encoded, at);
      const isPlain = type === 'number' && !encoding && !preprocessor.isInSpan(at);
      return isPlain && this.chained?.isOpen(preprocessor.slots[at]);
    });
    const round = (at: number, value: number): number => {
      const inRange = clamp(value, ...pipeline.ranges[at]);
      return isOpen[at] && value !== inRange
        ? value
        : (pipeline.profileOf(at)?.snap(value, random) ?? inRange);
    };
    await preprocessor.inverse(answer, drawn, round, stage.finishing);
    await pipeline.settle(drawn, deduced, { random }, stage.finishing.progress);
    return drawn;
  }

  /** For a number that enters the analysis other than as a main effect, and whose terms have values out there. */
  private openRangeOf(
    { regressors, inputs }: Design,
    place: number,
    at: number,
  ): [number, number] | undefined {
    const { spec, fitted, ranges } = this.pipeline;
    const terms = regressors.filter(({ isMainEffect, reads }) => !isMainEffect && reads.includes(place));
    if (terms.length === 0 || columnOf(spec.encoded, at).type !== 'number') return undefined;
    const cells = Float64Array.from(inputs, (position) => ranges[spec.encoded.columns.indexOf(position)][1]);
    const [low, high] = openRange(fitted.deduced.variables[at]).map((end, side) => {
      cells[place] = end;
      return terms.every(({ of }) => Number.isFinite(of(cells))) ? end : ranges[at][side];
    });
    return [low, high];
  }

  private async answer(copy: number, task: Task): Promise<Frame> {
    const { slots } = this.preprocessor;
    const { fitted, spec, people } = this.pipeline;
    const frame = withAuxiliaries(this.preprocessor.frame, fitted.given, spec);
    if (!frame.variables.some(hasMissing)) return frame;
    if (!drawsByChain(this.pipeline.spec.method.name))
      return drawAfterRefit(this.pipeline.method, frame, task);
    const stage = stages(task, { fitting: Number(!this.chained), drawing: 1 });
    // Kinds are encoded as for any method, but the analysis reads its columns' own values.
    const analysed = this.substantive?.inputs.map(({ variable }) => variable) ?? [];
    const variables = frame.variables.map((own, slot) =>
      analysed.includes(slot) ? { ...own, encoding: undefined } : own,
    );
    const encoder = encoderFor({ ...frame, variables });
    const indicators = [...variables.keys()].slice(this.preprocessor.frame.variables.length);
    const fitting = this.taskFor('chain', stage.fitting.progress);
    const encoded = encoder?.encode(frame) ?? frame;
    const layout = people && layoutOf(people, this.preprocessor, { ...frame, variables });
    const levels = layout && sortPanel(encoded, layout);
    this.chained ??= await ChainedEquations.fit(
      levels?.frame ?? encoded,
      this.substantive,
      { ties: tiesOf(spec.rules, slots), indicators, levels },
      fitting,
    );
    const { frame: sorted, traces } = await this.chained.draw(stage.drawing);
    const drawn = layout ? takeRows(sorted, inverseOf(layout.sequences.order)) : sorted;
    this.traces.set(copy, new Map([...traces].map(([slot, trace]) => [slots.indexOf(slot), trace])));
    return encoder?.decode(drawn, task.random, frame) ?? drawn;
  }
}
