// What learns a design's targets: sequential regressions, or a method that can complete rows.
import { InputError } from '../../core/errors';
import { blankFrame, type Frame, type Variable } from '../../core/frame';
import { stepOf } from '../../core/progress';
import { count, quoted } from '../../core/words';
import { DEFAULT_METHOD } from '../../job/methods';
import type { GenerativeModel, Synthesizer, Task } from '../../methods/contract';
import { MOST_LEVELS } from '../../preprocess/rare-levels';
import type { Design, Input, Questions } from './design';
import type { Person } from './person';
import { drawerOf, fitRegression, type Draw, type Regression } from './regression';
import { coderOf, fitCoding, type Coding, type Predictor } from './regression/predictors';

export type Regressions = { codings: Coding[]; regressions: (Regression | null)[] };
/** The method's variables are these of the given inputs, and then these targets. */
export type Delegated = { inputs: number[]; targets: number[]; model: GenerativeModel };
export type Learner = Regressions | Delegated;

/** The cells of a design's inputs and targets. A target is a gap where it does not apply. */
export interface Examples {
  inputs: Variable[];
  targets: Variable[];
  entities: Int32Array;
}

/** How to draw each target, once the cells before it are drawn. Undefined for one that was never known. */
export type Drawers = (target: number) => Draw | undefined;

/** Each call starts on a row for each of these people. */
export type Asker = (people: readonly Person[], task: Task) => Promise<Drawers>;

/** From so many people, the default method's networks draw their first rows better than regressions do. */
const AMPLE_PEOPLE = 2000;

export async function fitRegressions(
  { targets }: Questions,
  examples: Examples,
  task: Task,
): Promise<Regressions> {
  const codings = examples.inputs.map(fitCoding);
  const predictors = codings.map((coding, at) => coderOf(coding)(examples.inputs[at].values));
  const regressions: Regressions['regressions'] = [];
  for (const [at, { sees }] of targets.entries()) {
    const own = { ...stepOf(task, at, targets.length), random: task.random.fork(at) };
    const regression = await fitRegression(
      examples.targets[at],
      predictors.slice(0, sees),
      examples.entities,
      own,
    );
    regressions.push(regression ?? null);
  }
  return { codings, regressions };
}

/** The frame of a method's model, without rows. */
export function likeOf(design: Design, { inputs, targets }: Omit<Delegated, 'model'>): Frame {
  const described = [...inputs.map((at) => design.inputs[at]), ...targets.map((at) => design.targets[at])];
  return {
    rows: 0,
    variables: described.map(({ name, kind, levels, path }) => ({
      name,
      kind,
      levels,
      ...(path && { path }),
      values: new Float64Array(),
    })),
  };
}

async function delegate(
  design: Design,
  examples: Examples,
  method: Synthesizer,
  task: Task,
): Promise<Learner> {
  const known = (variables: Variable[]): number[] =>
    [...variables.keys()].filter((at) => variables[at].values.some((value) => !Number.isNaN(value)));
  const [inputs, targets] = [known(examples.inputs.slice(0, design.given)), known(examples.targets)];
  if (targets.length === 0) return fitRegressions(design, examples, task);
  const cells = [...inputs.map((at) => examples.inputs[at]), ...targets.map((at) => examples.targets[at])];
  const variables = likeOf(design, { inputs, targets }).variables.map((like, at) => ({
    ...like,
    values: cells[at].values,
  }));
  const { entities } = examples;
  const frame = {
    rows: entities.length,
    variables,
    ...(new Set(entities).size < entities.length && { entities }),
  };
  const asked = inputs.length > 0 && { targets: targets.map((_, at) => inputs.length + at) };
  return { inputs, targets, model: await method.fit(frame, { ...task, ...asked }) };
}

export async function fitLearner(
  design: Design,
  examples: Examples,
  method: Synthesizer,
  task: Task,
): Promise<Learner> {
  const isFine = [...design.inputs, ...design.targets].some(({ levels }) => levels > MOST_LEVELS);
  if (method.name === DEFAULT_METHOD) {
    if (design.given > 0 || isFine || examples.entities.length < AMPLE_PEOPLE)
      return fitRegressions(design, examples, task);
    return delegate(design, examples, method, task).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      return fitRegressions(design, examples, task);
    });
  }
  if (!isFine && (design.given === 0 || method.completes)) return delegate(design, examples, method, task);
  const name = quoted(method.name);
  task.warn(
    isFine
      ? `A column has over ${count(MOST_LEVELS)} labels, so sequential regressions drew the rows in place of ${name}.`
      : `The method ${name} cannot draw given known columns, so sequential regressions drew the rows that follow another or belong to one.`,
  );
  return fitRegressions(design, examples, task);
}

function readAll({ read }: Input, people: readonly Person[]): Float64Array {
  const cells = new Float64Array(people.length);
  people.forEach((person, row) => (cells[row] = read(person)));
  return cells;
}

export function askerOf(learner: Learner, design: Design): Asker {
  if ('model' in learner) {
    const { inputs, targets, model } = learner;
    return async (people, task) => {
      const partial = blankFrame(likeOf(design, learner), people.length);
      inputs.forEach((input, at) => partial.variables[at].values.set(readAll(design.inputs[input], people)));
      const answer = await (inputs.length > 0 && model.complete
        ? model.complete(partial, task)
        : model.sample(people.length, task));
      return (target) =>
        targets.includes(target)
          ? (row) => answer.variables[inputs.length + targets.indexOf(target)].values[row]
          : undefined;
    };
  }
  return regressionAskerOf(learner, design);
}

export function regressionAskerOf(learner: Regressions, design: Questions): Asker {
  const coders = learner.codings.map(coderOf);
  return async (people) => {
    const predictors: Predictor[] = [];
    return (target) => {
      for (let at = predictors.length; at < design.targets[target].sees; at++)
        predictors.push(coders[at](readAll(design.inputs[at], people)));
      const regression = learner.regressions[target];
      return regression ? drawerOf(regression, predictors, people.length) : undefined;
    };
  };
}
