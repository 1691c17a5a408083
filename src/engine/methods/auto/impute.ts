// Auto's imputer. Each variable gets the blend of sources that did best on its own hidden known cells.
import { inOrder } from '../../compute/crew';
import { blockRows, Context } from '../../context/context';
import { drawGaps, viewRows } from '../../context/draw';
import { drawingOrder } from '../../context/order';
import { type Frame, gapRows } from '../../core/frame';
import { GapSets } from '../../core/gap-sets';
import type { Progress } from '../../core/progress';
import { clamp, sum } from '../../core/statistics';
import { binFrame, type Binning, chooseBins, MOST_BINS } from '../../trees/bins';
import { describe } from '../context/impute';
import { runOf } from '../context/plan';
import type { CellDistribution, Choice, Estimates, Imputer, Task } from '../contract';
import { BlendedColumn, type Block, SOURCES } from './blend/column';
import { blankEstimates, fillBlock } from './blend/fill';
import { Lesson } from './blend/lesson';
import { FittedNetwork } from './blend/network';
import { blendSeconds, PLANS, treeSeconds } from './blend/plan';
import { withSurroundings } from './blend/row-order';
import { mixed } from './blend/weights';

/** Finer bins slow the search for splits, and the hint already carries the fine detail. */
const [ROWS_A_BIN, FEWEST_BINS, MOST_NUMBER_BINS] = [100, 16, 96];

export async function imputeByBlend(given: Frame, task: Task): Promise<Imputer> {
  const { frame, ordered } = withSurroundings(given, task.random.fork('order'));
  const fitting = task.progress.part(0, 0.05, 'Learning how the columns go together');
  const context = await Context.fit(frame, PLANS[task.effort].rows, task.random, fitting);
  const estimates = given.variables.map((variable) => blankEstimates(gapRows(variable)));
  const columns = estimates.flatMap(({ rows }, target) =>
    rows.length > 0 ? [new BlendedColumn(context, target, rows.length)] : [],
  );
  const blend = new Blend(frame, context, columns);
  const trialsEnd = 0.05 + 0.4 * Math.sqrt(context.hinted.rows / frame.rows);
  await blend.fit(within(task, task.progress.part(0.05, trialsEnd)));
  await blend.fill(estimates, within(task, task.progress.part(trialsEnd, 1, 'Filling gaps')));

  const choices = given.variables.map((): Choice | undefined => undefined);
  for (const { target, weights } of columns) {
    const parts = weights.map((weight, at) => ({ source: SOURCES[at], weight }));
    choices[target] = {
      blend: parts.filter(({ weight }) => weight > 0).sort((a, b) => b.weight - a.weight),
      ...(ordered.has(target) && { usesRowOrder: true }),
    };
  }
  return {
    estimates,
    choices,
    layers: runOf(task).depth.layers,
    // Only the in-context model has a joint distribution to draw from.
    async draw(drawing) {
      const order = drawingOrder(context.gaussian, []).filter((target) => target < given.variables.length);
      const chain = { steps: order.map((target) => ({ target })), freshDonors: false, matchShapes: false };
      const { rows, variables } = await drawGaps(context, frame, chain, runOf(drawing), drawing.random);
      return { rows, variables: variables.slice(0, given.variables.length) };
    },
    explain: (row, variable, explaining) => blend.explain(row, variable, explaining),
  };
}

const within = (task: Task, progress: Progress): Task => ({ ...task, progress });

class Blend {
  private readonly bins: Binning[];
  private readonly donors: Block;

  constructor(
    private readonly frame: Frame,
    private readonly context: Context,
    private readonly columns: BlendedColumn[],
  ) {
    const { hinted, sourceRows } = context;
    const most = clamp(Math.round(hinted.rows / ROWS_A_BIN), FEWEST_BINS, MOST_NUMBER_BINS);
    this.bins = hinted.frame.variables.map((own) =>
      chooseBins(own, own.kind === 'number' ? most : MOST_BINS),
    );
    const binned = binFrame(hinted.frame, this.bins);
    this.donors = { queries: hinted, binned, sourceRowOf: (row) => sourceRows[row] };
    context.donors = hinted.copy();
  }

  async fit(task: Task): Promise<void> {
    const { columns } = this;
    const { progress } = task;
    const start = PLANS[task.effort].fitsNetwork ? 0.3 : 0;
    const training = within(task, progress.part(0, start, 'Training a network'));
    const network = start > 0 ? await FittedNetwork.fit(this.context.hinted.frame, training) : undefined;
    await this.growTrees(network?.unseen, within(task, progress.part(start, 0.65, 'Growing trees')));
    await this.each(task, progress.part(0.65, 1, 'Trying each model on known cells'), async (column, own) => {
      if (network) await column.tryNetwork(network, within(own, own.progress.part(0, 0)));
      await column.tryContext(own);
    });
    for (const kind of ['number', 'category']) {
      const alike = columns.filter(({ axis }) => axis.kind === kind);
      const all = alike.flatMap(({ misses }) => misses ?? []);
      for (const column of alike) column.weigh(all, task);
      const ofNetwork = alike.flatMap(({ networkMisses }) => networkMisses ?? []);
      for (const column of alike) column.weighNetwork(ofNetwork);
    }
  }

  async fill(estimates: Required<Estimates>[], task: Task): Promise<void> {
    const { frame, context, donors } = this;
    const { earlyPasses, earlyCells } = PLANS[task.effort];
    const donorShare = context.hinted.rows / frame.rows;
    const donorGaps = donorShare * sum(this.columns.map(({ gaps }) => gaps));
    const passes = Math.min(earlyPasses, Math.floor(earlyCells / (donorGaps || 1)));
    const passShare = donorShare / (1 + passes * donorShare);
    for (let pass = 0; pass < passes; pass++) {
      const progress = task.progress.part(pass * passShare, (pass + 1) * passShare, 'Making first guesses');
      await this.each(task, progress, (column, own) => fillBlock(context, column, donors, own));
    }

    const last = task.progress.part(passes * passShare, 1);
    const size = donorShare === 1 ? frame.rows : blockRows(context.space);
    for (let first = 0; first < frame.rows; first += size) {
      const progress = last.part(first / frame.rows, (first + size) / frame.rows);
      const block = donorShare === 1 ? donors : await this.block(first, size, progress.part(0, 0.05));
      await this.each(task, progress.part(0.05, 1), (column, own) =>
        fillBlock(context, column, block, own, estimates[column.target]),
      );
    }
  }

  /** A number's spread and every cell's donors are the in-context model's. A class's chances are the blend's. */
  async explain(row: number, variable: number, task: Task): Promise<CellDistribution> {
    const column = this.columns.find(({ target }) => target === variable);
    if (!column) throw new RangeError(`Row ${row} of variable ${variable} is not a gap.`);
    const [block, rows] = [await this.block(row, 1, task.progress), Int32Array.of(0)];
    const described: CellDistribution[] = [];
    const inContext = await column.askContext(
      { queries: block.queries, rows, keyOf: () => row },
      task,
      (answer) => described.push(describe(answer, this.context.sourceRows)),
    );
    const cheap = column.askCheap(block, rows);
    if (!cheap || column.axis.kind === 'number') return described[0];
    const chances = mixed(
      [...cheap.answers, inContext, await column.askNetwork(block, rows, task)],
      column.weights,
    );
    return { ...described[0], weights: chances.map(([chance]) => chance) };
  }

  private async growTrees(triedFirst: Set<number> | undefined, task: Task): Promise<void> {
    const { context, columns, donors } = this;
    const hints = await context.hintEverywhere(task.progress.part(0, 0.1));
    const gapSets = new GapSets(hints.frame);
    const size = { rows: hints.rows, variables: hints.values.length, cellsToMake: sum(gapSets.counts) };
    const seconds = treeSeconds(size.rows, size.variables, PLANS[task.effort]);
    const crew = task.runtime.crew?.takes(seconds, blendSeconds(size, task.effort))
      ? task.runtime.crew
      : undefined;
    const stretch = (at: number): Progress =>
      task.progress.part(0.1, 1).part(at / columns.length, (at + 1) / columns.length);
    const grown = inOrder(columns.length, crew ? 2 * crew.size : 0, async (at) => {
      const { target } = columns[at];
      const lesson = new Lesson(
        context,
        hints,
        gapSets,
        target,
        task.random.fork(`trials ${target}`),
        triedFirst,
      );
      await columns[at].fitTrees(lesson, donors.binned, within(task, stretch(at)), crew);
    });
    for (const [at, column] of columns.entries()) {
      await (crew ? stretch(at).during(grown.next()) : grown.next());
      await stretch(at).reach(1);
      column.informDonors(donors);
    }
  }

  private async block(first: number, size: number, progress: Progress): Promise<Block> {
    const rows = viewRows(this.frame, first, first + size);
    const queries = await this.context.hint(rows, progress);
    return { queries, binned: binFrame(rows, this.bins), sourceRowOf: (row) => first + row };
  }

  private async each(
    task: Task,
    progress: Progress,
    work: (column: BlendedColumn, own: Task) => Promise<void>,
  ): Promise<void> {
    const { length } = this.columns;
    for (const [at, column] of this.columns.entries()) {
      await progress.reach(at / length);
      await work(column, within(task, progress.part(at / length, (at + 1) / length)));
    }
  }
}
