// Real people's rows as examples of a design. Copies and changes are read off the real cells, which smoothing would
// set apart, and are then smoothed themselves.
import { pick, type Variable } from '../../core/frame';
import type { Task } from '../../methods/contract';
import { NO_GRID, type Grid } from '../../preprocess/encode';
import { CROWD } from '../../preprocess/entities/holders';
import { rowsOf } from '../../preprocess/panel';
import { smoothRareNumbers } from '../disclosure/smoothing';
import type { Constraints } from './constraints';
import type { Design, Input, Questions } from './design';
import type { Observed } from './layout';
import type { Examples } from './learners';
import { echoOf, isSame, metricOf, type Plan, type Steps } from './plans';
import { readTrait } from './traits';

export async function smoothed(
  values: Float64Array,
  grid: Grid,
  entities: Int32Array | undefined,
  task: Task,
): Promise<Float64Array> {
  const variables: Variable[] = [{ name: '', kind: 'number', levels: 0, values }];
  const quiet = { random: task.random, progress: task.progress.part(0, 0) };
  return (await smoothRareNumbers({ rows: values.length, variables, entities }, [grid], [], quiet))
    .variables[0].values;
}

/** Walks through each person's rows as drawing will, and reads the inputs at these `rows`. */
async function readInputs(
  inputs: readonly Input[],
  { cells, sequences }: Observed,
  rows: Int32Array,
  constraints: Constraints,
  { progress }: Task,
): Promise<Float64Array[]> {
  const read = inputs.map(() => new Float64Array(rows.length));
  const places = new Int32Array(cells[0].length).fill(-1);
  rows.forEach((row, at) => (places[row] = at));
  for (let who = 0; who < sequences.count; who++) {
    if (who % 256 === 0) await progress.reach(who / sequences.count);
    const own = rowsOf(sequences, who);
    const person = constraints.newPerson();
    person.realCount = own.length;
    person.traits = constraints.layout.traits?.map((trait) => readTrait(trait, cells, own)) ?? [];
    for (const row of own.subarray(0, own.findLastIndex((row) => places[row] >= 0) + 1)) {
      cells.forEach((values, at) => (person.cells[at] = values[row]));
      if (places[row] >= 0) inputs.forEach((input, at) => (read[at][places[row]] = input.read(person)));
      person.advance(person.cells);
    }
  }
  return read;
}

function changesOf(plan: Plan, { cells, previous }: Steps, constraints: Constraints): [Float64Array, Grid] {
  const { variable, base = variable, isLagged, isRatio } = plan;
  const { forth } = metricOf(plan, constraints);
  const { layout, clock, space } = constraints;
  // A day may be measured from a timestamp.
  const finest = Math.min(space.gridOf(variable).step, space.gridOf(base).step);
  const step = isRatio
    ? 0
    : clock && variable === layout.time?.variable && base === variable
      ? clock.step
      : finest;
  const grid: Grid = step > 0 ? { step, round: (change) => Math.round(change / step) * step + 0 } : NO_GRID;
  const from = isLagged || base === variable ? previous[base] : cells[base];
  return [cells[variable].map((cell, row) => grid.round(forth(cell) - forth(from[row]))), grid];
}

function echoesOf({ variable, echoes }: Plan, { cells, previous }: Steps): Float64Array {
  return cells[variable].map((cell, row) => {
    const values = echoes.map((echo) => echoOf(echo, previous[variable][row], (at) => cells[at][row]));
    if (echoes.length > 0 && (Number.isNaN(cell) || values.every(Number.isNaN))) return NaN;
    return 1 + values.findIndex((value) => isSame(value, cell));
  });
}

/** `rows` are people's first ones. */
export async function traitExamplesOf(
  { inputs, targets }: Questions,
  shown: Observed,
  rows: Int32Array,
  constraints: Constraints,
  task: Task,
): Promise<Examples> {
  const read = await readInputs(inputs, shown, rows, constraints, task);
  const variables = inputs.map(({ name, kind, levels }, at) => ({ name, kind, levels, values: read[at] }));
  return {
    inputs: variables,
    targets: targets.map(({ sees }) => variables[sees]),
    entities: rows.map((row) => shown.entities[row]),
  };
}

/** `real` has the real cells of these `rows`, and `shown` has the smoothed cells of all rows. */
export async function examplesOf(
  design: Design,
  real: Steps,
  shown: Observed,
  rows: Int32Array,
  constraints: Constraints,
  task: Task,
): Promise<Examples> {
  const entities = rows.map((row) => shown.entities[row]);
  const read = await readInputs(design.inputs, shown, rows, constraints, task);
  const changes = new Map<Plan, Float64Array>();
  for (const [at, { changeOf }] of design.inputs.entries()) {
    if (!changeOf) continue;
    const own = { ...task, random: task.random.fork(at) };
    changes.set(
      changeOf,
      (read[at] = await smoothed(...changesOf(changeOf, real, constraints), entities, own)),
    );
  }

  const targets = design.targets.map(({ plan, part, name, kind, levels }): Variable => {
    const [echoes, change] = [echoesOf(plan, real), changes.get(plan)];
    const fresh = (cells: Float64Array): Float64Array =>
      cells.map((cell, row) => (echoes[row] > 0 ? NaN : cell));
    if (part === 'echo') return { name, kind, levels, values: echoes };
    if (part === 'change' && change) return { name, kind, levels, values: fresh(change) };
    const values = fresh(pick(shown.cells[plan.variable], rows));
    if (!change) return { name, kind, levels, values };
    // Only for the rows that have nothing to change from.
    const rest = values.map((cell, row) => (Number.isNaN(change[row]) ? cell : NaN));
    return {
      name,
      kind,
      levels,
      values: rest.filter(Number.isFinite).length < CROWD ? rest.fill(NaN) : rest,
    };
  });
  const inputs = design.inputs.map(({ name, kind, levels }, at) => ({
    name,
    kind,
    levels,
    values: read[at],
  }));
  return { inputs, targets, entities };
}
