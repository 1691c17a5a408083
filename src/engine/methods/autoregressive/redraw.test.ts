import { expect, it } from 'vitest';
import { useRuntime } from '../../backends/testing/runtimes';
import { blankFrame, type Frame } from '../../core/frame';
import { Progress } from '../../core/progress';
import { Random } from '../../core/random';
import { mean } from '../../core/statistics';
import { NO_FLAG } from '../common/absence';
import { findSupport } from '../common/support';
import { category, columnsOf, frameOf, numbers, taskFor } from '../testing/tasks';
import { fitColumn } from './column';
import { keepingSupport } from './redraw';
import { linkColumns } from './wiring';
import { autoregressive } from '.';

const runtime = useRuntime('cpu');

/** Only adults marry or earn, and only women are on maternity leave. */
function census(rows: number, seed: number): Frame {
  const random = new Random(seed);
  const age = Float64Array.from({ length: rows }, () => random.below(80));
  const ifAdult = (chance: number) => age.map((own) => Number(own >= 18 && random.uniform() < chance));
  const woman = age.map(() => random.below(2));
  return frameOf(
    numbers('age', age),
    category('married', 2, ifAdult(0.5)),
    numbers(
      'wage',
      ifAdult(0.6).map((earns) => earns * 4000 * random.uniform()),
    ),
    category('woman', 2, woman),
    category(
      'on leave',
      2,
      ifAdult(0.25).map((own, row) => own * woman[row]),
    ),
  );
}

async function constraintsOf(frame: Frame) {
  const information = frame.variables.map(() => new Float64Array(frame.variables.length).fill(1));
  const links = await linkColumns(
    frame,
    frame.variables.map(fitColumn),
    information,
    taskFor(autoregressive),
  );
  return findSupport(frame, links.sources, Progress.start());
}

it('draws no married or earning child and no man on maternity leave, and keeps the shares, also once saved', async () => {
  const real = census(200, 1);
  const task = () => ({ ...taskFor(autoregressive, { runtime: runtime() }), effort: 'balanced' as const });
  const model = await autoregressive.fit(real, task());
  const twin = await model.sample(3000, task());
  const [age, married, wage, woman, onLeave] = columnsOf(twin);
  expect(age.filter((own, row) => own < 16 && (married[row] || wage[row] > 100))).toHaveLength(0);
  expect(onLeave.filter((own, row) => own && !woman[row])).toHaveLength(0);
  for (const at of [1, 3, 4])
    expect(Math.abs(mean(twin.variables[at].values) - mean(real.variables[at].values))).toBeLessThan(0.03);
  const restored = autoregressive.restore!(model.save!(), blankFrame(real, 0));
  expect(await restored.sample(3000, task())).toEqual(twin);
});

it('draws an earlier cell again if the later one that it contradicts was given', async () => {
  const given = frameOf(
    category('married', 2, new Float64Array(200).fill(NaN)),
    numbers('age', new Float64Array(200).fill(6)),
  );
  const complete = keepingSupport(
    async (partial, { random }) => {
      const [married, age] = partial.variables;
      const values = married.values.map(() => Number(random.uniform() < 0.3));
      return frameOf({ ...married, values }, { ...age, values: age.values.slice() });
    },
    [{ columns: [1, 0], allows: (age, married) => age >= 18 || !married }],
    { order: Int32Array.of(0, 1), flags: Int32Array.of(NO_FLAG, NO_FLAG), sources: [], echoes: [] },
  );
  const [married, age] = columnsOf(await complete(given, taskFor(autoregressive)));
  expect([new Set(married), new Set(age)]).toEqual([new Set([0]), new Set([6])]);
});

it('seldom forbids anything among unrelated columns, though many of their pairs of labels are empty', async () => {
  let alarms = 0;
  for (let seed = 0; seed < 300; seed++) {
    const random = new Random(seed);
    const draw = (make: () => number) => Float64Array.from({ length: 200 }, make);
    const skewed = () => Math.floor(8 * random.uniform() ** 2);
    const { ranges, zeros } = await constraintsOf(
      frameOf(
        ...[0, 1, 2, 3, 4].map((at) => category(`label ${at}`, 8, draw(skewed))),
        numbers(
          'size',
          draw(() => random.normal()),
        ),
      ),
    );
    alarms += ranges.length + zeros.length;
  }
  // It is meant to happen in one table of twenty.
  expect(alarms / 300).toBeLessThan(0.08);
});

it('counts a person once, however many rows they have', async () => {
  // Of twelve people, three smoke and three others cycle, which luck explains.
  const entities = Int32Array.from({ length: 600 }, (_, row) => row % 12);
  const frame = frameOf(
    ...[0, 1].map((at) =>
      category(
        `habit ${at}`,
        2,
        Float64Array.from(entities, (person) => Number(person % 4 === at)),
      ),
    ),
  );
  expect((await constraintsOf(frame)).zeros).toHaveLength(1);
  expect((await constraintsOf({ ...frame, entities })).zeros).toEqual([]);
});
