// Multiple imputation by chained equations. Each draw is a chain of its own, which visits the variables with gaps
// in turn, fits each to the others as they now stand, and draws first the model's parameters and then the cells.
import { type Frame, pick } from '../../core/frame';
import { stages, stepOf } from '../../core/progress';
import { mean, sum } from '../../core/statistics';
import type { Effort, JobShape, Task } from '../../methods/contract';
import { CompatibleDraws } from './compatible';
import type { Equation, FitConditional } from './conditional';
import { canCurve, type Curvature, fitCurvature } from './curvature';
import { MultilevelDraws } from './multilevel';
import { type ChainPlan, MOST_PREDICTORS, MOST_ROWS, planChain, type Ruled, type Substantive } from './plan';
import { ChainState } from './state';
import { findWorkingAnalysis } from './working-analysis';

const ROUNDS: Record<Effort, number> = { fast: 5, balanced: 6, best: 18 };
/** Trees and compatible draws wait for a table that the plain regressions have roughly settled. */
const PLAIN_ROUNDS = 2;
/** A chain forgets its start more slowly where much of a column is missing, and then runs twice as long. */
const SLOW_SHARE = 0.3;
/** The last two are for each row, each time that a variable is visited. */
const SECONDS = { trees: 0.03, row: 1.2e-6, predictor: 9e-8 };

/** Rough seconds on one core for one chain. */
export function chainedSeconds({ rows, levels, incomplete }: JobShape, effort: Effort): number {
  const rounds = ROUNDS[effort] * (incomplete.some(({ gaps }) => gaps > SLOW_SHARE * rows) ? 2 : 1);
  const visited = sum(incomplete.map(({ gaps }) => gaps + Math.min(rows - gaps, MOST_ROWS)));
  const features = sum(levels.map((own) => Math.max(1, own - 1)));
  // A short table has room for fewer predictors.
  const predictors = Math.min(features, MOST_PREDICTORS, rows / 20);
  return SECONDS.trees + (SECONDS.row + SECONDS.predictor * predictors) * rounds * visited;
}

/**
 * For each variable with gaps, one figure a round: the mean of its drawn cells, in standard deviations of the known
 * ones. For a category it is the share of the commonest class.
 */
export type Traces = Map<number, number[]>;

class Chain {
  readonly state: ChainState;
  readonly compatible?: CompatibleDraws;
  readonly traces: Traces = new Map();
  readonly curvatures = new Map<number, Curvature>();
  private readonly multilevel?: MultilevelDraws;
  private readonly models: FitConditional[];

  /** A chain that has run its plain rounds, on which to try what the others should do. */
  static async pilot(
    frame: Frame,
    substantive: Substantive | undefined,
    ruled: Ruled,
    task: Task,
  ): Promise<Chain> {
    const stage = stages(task, { planning: 1, running: 2 });
    const chain = new Chain(await planChain(frame, substantive, ruled, stage.planning));
    await chain.run(PLAIN_ROUNDS, true, stage.running);
    return chain;
  }

  constructor(private readonly plan: ChainPlan) {
    this.state = new ChainState(plan);
    this.multilevel = plan.levels && new MultilevelDraws(this.state, plan.levels);
    this.compatible = plan.substantive && new CompatibleDraws(this.state, plan.substantive, this.multilevel);
    this.models = plan.codings.map(({ newModel }) => newModel());
  }

  linearPredictors({ variable, predictors, omitted = [] }: Equation): Float64Array[] {
    const { state, compatible } = this;
    return [
      state.ones,
      ...state.predictorsOf(predictors),
      ...(compatible?.termsWithout(variable, ...omitted) ?? []),
    ];
  }

  async run(rounds: number, isPlain: boolean, task: Task): Promise<void> {
    const { equations } = this.plan;
    for (let visit = 0; visit < rounds * equations.length; visit++) {
      const [equation, own] = [
        equations[visit % equations.length],
        stepOf(task, visit, rounds * equations.length),
      ];
      await own.progress.reach(0);
      const { variable, parts = [equation] } = equation;
      for (const [at, part] of parts.entries()) {
        // A model starts from its last fit, which suits only the same predictors.
        const model = part.omitted?.length ? this.plan.codings[variable].newModel() : this.models[variable];
        if (!isPlain && this.compatible?.governs(variable))
          await this.compatible.draw(part, model, stepOf(own, at, parts.length));
        else this.draw(part, model, own);
      }
      this.record(equation);
    }
  }

  private draw(equation: Equation, fit: FitConditional, { random }: Task): void {
    const { variable, known, gaps, omitted } = equation;
    // The trees have seen every predictor.
    const curved = omitted?.length ? [] : (this.curvatures.get(variable)?.() ?? []);
    const predictors = [...this.linearPredictors(equation), ...curved];
    if (this.multilevel?.draw(equation, predictors, fit, random)) return;
    const conditional = fit(this.state.examples(variable, predictors, known), random);
    this.state.write(variable, gaps, conditional.samplerFor(predictors.map((all) => pick(all, gaps))));
  }

  private record({ variable, gaps }: Equation): void {
    const { classes } = this.plan.codings[variable];
    const { targets } = this.state.examples(variable, [], gaps);
    const figure = mean(classes ? targets.map((k) => Number(k === 0)) : targets);
    this.traces.set(variable, [...(this.traces.get(variable) ?? []), figure]);
  }
}

export class ChainedEquations {
  /** The equations in which trees beat the plain regression on rows that they had not seen. */
  readonly curved: Equation[] = [];

  static async fit(
    frame: Frame,
    substantive: Substantive | undefined,
    ruled: Ruled,
    task: Task,
  ): Promise<ChainedEquations> {
    const stage = stages(task, { first: 2, searching: 1, second: 2, trying: 7 });
    let pilot = await Chain.pilot(frame, substantive, ruled, stage.first);
    const working = !substantive && (await findWorkingAnalysis(pilot.state, stage.searching));
    if (working) pilot = await Chain.pilot(frame, working, ruled, stage.second);
    const { plan } = pilot.state;
    const fitted = new ChainedEquations(plan);
    for (const [at, equation] of plan.equations.entries()) {
      if (await fitted.treesWin(pilot, equation, stepOf(stage.trying, at, plan.equations.length)))
        fitted.curved.push(equation);
    }
    return fitted;
  }

  private constructor(private readonly plan: ChainPlan) {}

  /** Whether a variable's draws may lie beyond its known range. */
  isOpen(variable: number): boolean {
    return this.plan.substantive?.inputs.some((own) => own.variable === variable && own.range) ?? false;
  }

  async draw(task: Task): Promise<{ frame: Frame; traces: Traces }> {
    const { plan, curved } = this;
    const chain = new Chain(plan);
    const isSlow = plan.equations.some(({ gaps }) => gaps.length > SLOW_SHARE * plan.frame.rows);
    const rounds = ROUNDS[task.effort] * (isSlow ? 2 : 1) - PLAIN_ROUNDS;
    const trees = (4 * curved.length) / plan.equations.length || 0;
    const stage = stages(task, { plain: PLAIN_ROUNDS, trees, rest: rounds });
    await chain.run(PLAIN_ROUNDS, true, stage.plain);
    for (const [at, equation] of curved.entries())
      chain.curvatures.set(
        equation.variable,
        await this.curve(chain, equation, stepOf(stage.trees, at, curved.length)),
      );
    await chain.run(rounds, false, stage.rest);
    return { frame: chain.state.frame, traces: chain.traces };
  }

  private curve(chain: Chain, equation: Equation, task: Task): Promise<Curvature> {
    return fitCurvature(chain.state, equation, chain.linearPredictors(equation), task);
  }

  private async treesWin(chain: Chain, equation: Equation, task: Task): Promise<boolean> {
    const { variable, known } = equation;
    if (!canCurve(chain.state, equation) || chain.compatible?.governs(variable)) return false;
    const linear = chain.linearPredictors(equation);
    const curved = (await this.curve(chain, equation, task))();
    const [without, withTrees] = [linear, [...linear, ...curved]].map((predictors) => {
      const fit = this.plan.codings[variable].newModel();
      return fit(chain.state.examples(variable, predictors, known), task.random).logLikelihood;
    });
    // The two halves' trees differ by chance along every predictor, which alone wins about that much deviance.
    return 2 * (withTrees - without) > curved.length * (linear.length + Math.log(known.length));
  }
}
