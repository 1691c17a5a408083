import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Frame, knownValues, takeRows, type Variable } from '../../src/engine/core/frame';
import { Random } from '../../src/engine/core/random';
import { type Column, readTable } from '../../src/engine/table';
import { logUniform } from './prior';

export type Split = 'train' | 'validation';

/** One table in ten is held out, chosen by its name. */
export const splitOf = (file: string): Split =>
  new Random(0).fork(file).below(10) === 0 ? 'validation' : 'train';

export async function loadCorpus(folder: string, split: Split): Promise<Frame[]> {
  const frames: Frame[] = [];
  for (const name of readdirSync(folder).sort()) {
    if (!name.endsWith('.csv.gz') || splitOf(name) !== split) continue;
    const { rows, columns } = await readTable(readFileSync(join(folder, name)), { name });
    const variables = columns
      .filter(({ values, missing }) => values.length > 0 && missing < 0.7 * rows)
      .map(variableOf)
      .filter((variable) => new Set(knownValues(variable)).size > 1);
    if (variables.length > 1) frames.push({ rows, variables });
  }
  return frames;
}

function variableOf({ name, type, levels, values }: Column): Variable {
  return { name, kind: type === 'category' ? 'category' : 'number', levels: levels.length, values };
}

/** Another view of the same table: some of its rows and columns, and codes read as classes or not. */
export function vary(frame: Frame, random: Random): Frame {
  const width = random.uniform() < 0.05 ? 2 : Math.round(logUniform(random, 5, 45));
  const variables = random.shuffle([...frame.variables]).slice(0, width);
  const wanted = random.uniform() < 0.2 ? Math.round(logUniform(random, 20, frame.rows)) : frame.rows;
  const rows = random.permutation(frame.rows).subarray(0, wanted);
  const sample = takeRows({ ...frame, variables }, rows);
  return { ...sample, variables: sample.variables.map((variable) => respell(variable, random)) };
}

function respell(variable: Variable, random: Random): Variable {
  if (variable.kind === 'category') return variable;
  const distinct = [...new Set(knownValues(variable))];
  if (random.uniform() < (distinct.length === 2 ? 0.75 : distinct.length <= 12 ? 0.35 : 0)) {
    const values = variable.values.map((value) => (Number.isNaN(value) ? NaN : distinct.indexOf(value)));
    return { ...variable, kind: 'category', levels: distinct.length, values };
  }
  return random.uniform() < 0.15 ? { ...variable, values: variable.values.map((value) => -value) } : variable;
}
