import { expect, it } from 'vitest';
import { Random } from '../../core/random';
import { synthesize } from '../../synthesize/synthesize';
import type { SynthesizeOptions } from '../../synthesize/types';
import { compareGenerators } from './compare';
import { evaluateTwin, redrawCloseRows } from './own-twin';
import { checkLeaks } from './quick-check';
import { people, runtime, tableFrom } from './testing/people';

const rows = people(280, 1);
const table = await tableFrom(rows);
const twinOf = (options: SynthesizeOptions) =>
  synthesize(table, { method: 'spada', holdBack: true, runtime, ...options });

it('judges a twin against its held-back rows, and numbers the closest rows as the table does', async () => {
  const { rows: sizes, privacy, notes } = await evaluateTwin(await twinOf({}), { showRows: true });
  expect(sizes).toEqual({ real: 252, holdout: 28, synthetic: 280 });
  expect(notes[0]).toContain('28 were held out');
  expect(privacy.closest!.pairs).toHaveLength(5);
  for (const { realRow, real } of privacy.closest!.pairs)
    expect(real).toEqual(Object.values(rows[realRow]).map(String));
});

it('compares a conditional twin with the real rows that meet the condition', async () => {
  const { faults, notes } = await evaluateTwin(await twinOf({ where: ['travel=car'], rows: 100 }));
  expect(faults).toEqual([]);
  expect(notes[0]).toMatch(/that meet travel=car\. They include \d+ of the 28 rows held back/);
});

it('does not blame a twin for a condition that no real row meets', async () => {
  const { faults, verdict, notes } = await evaluateTwin(
    await twinOf({ where: ['age=69', 'travel=ferry', 'height>=178'], rows: 20 }),
  );
  expect([faults, verdict.grade]).toEqual([[], 'unknown']);
  expect(notes[0]).toContain('the 28 rows held back from the method included');
  expect(notes.join()).not.toContain('No real rows were held out');
});

it('redraws the near copies and no other row', async () => {
  const twin = await twinOf({ method: 'tabsds', settings: { bins: 14 } });
  const before = await evaluateTwin(twin);
  const { twin: redrawn, found, left } = await redrawCloseRows(twin);
  expect(found).toBe(Math.round(before.privacy.nearCopies.value * 280));
  expect(found).toBeGreaterThan(10);
  expect(left).toBeLessThan(found / 5);
  expect((await evaluateTwin(redrawn)).privacy.nearCopies.value).toBe(left / 280);
  const [income, newIncome] = [twin, redrawn].map((made) => made.table.columns[3].values);
  expect(income.filter((value, row) => value !== newIncome[row]).length).toBeLessThanOrEqual(found);
  expect(redrawn.summary.warnings.at(-1)).toContain(`Redrew ${found} rows`);
});

it('gives a copying method its remedy, with and without the full evidence', async () => {
  const copy = { ...(await twinOf({ holdBack: false })), table };
  for (const { faults } of [await evaluateTwin(copy), await checkLeaks(copy)])
    expect(faults).toMatchObject([{ kind: 'copy', remedy: { options: { method: 'auto' } } }]);
});

it('ranks generators, and names a method that cannot make twins', async () => {
  const fractions: number[] = [];
  const onProgress = ({ fraction }: { fraction: number }) => fractions.push(fraction);
  const { methods, declined, verdict } = await compareGenerators(table, {
    methods: ['tabsds', 'spada', 'trees'],
    runtime,
    onProgress,
  });
  expect(methods.map(({ rank }) => rank)).toEqual([1, 2]);
  expect(methods[0].dcrShare?.fresh).toBe(0.5);
  expect(verdict.text).toContain(methods[0].title);
  expect(declined.map(({ method }) => method)).toEqual(['trees']);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
});

it('compares methods with the job’s own rules and settings', async () => {
  const reasonWith = async (options: object) =>
    (await compareGenerators(table, { methods: ['tabsds'], runtime, ...options })).declined[0].reason;
  expect(await reasonWith({ rules: ['shoe>3'] })).toContain('“shoe”, which is not a column');
  expect(await reasonWith({ settings: { tabsds: { depth: 3 } } })).toContain('no setting “depth”');
});

it('does not take a set of common options for a rare label that was handed on', async () => {
  const options = ['nuts', 'pollen', 'dust', 'latex', 'milk', 'soy'];
  const random = new Random(1);
  const source = await tableFrom(
    rows.map(({ age }) => ({ age, allergies: options.filter(() => random.below(2)).join(';') || 'dust' })),
  );
  const twin = await synthesize(source, { method: 'spada', runtime });
  expect(source.columns[1].kind).toBe('choices');
  expect((await checkLeaks(twin)).concerns).toEqual([]);
});
