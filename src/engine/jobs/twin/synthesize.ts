// Makes a synthetic twin of a table.
import { InputError } from '../../core/errors';
import { copyFrame, knownRows, takeRows, type Frame } from '../../core/frame';
import { Progress } from '../../core/progress';
import type { Random } from '../../core/random';
import { count } from '../../core/words';
import { rowsMeeting } from '../../rules/condition';
import { encode, headingsOf, type Encoded } from '../../rules/encoded';
import { spell } from '../../rules/rule';
import { withColumns, type Table } from '../../table';
import { findMethod, requireWhole, Run } from '../method';
import { chooseRules, reportRules } from '../rulebook';
import type { JobControl, SynthesizeOptions, Twin } from '../types';
import { named, warnIfTiny } from '../words';
import { readConditions } from './conditions';
import { Generator, type Plan } from './generator';
import { describeColumns, suppressRare } from './labels';
import { assignRoles, warnOfRoles } from './roles';
import { countFrom, moveRows, type Rows } from './rows';
import { makeStandIns } from './stand-ins';

const MOST = { rows: 1e7, cells: 2e8 };
const HOLD_BACK = { share: 0.1, most: 5000, leastRows: 20 };
/** With fewer matching rows than this, the twin's rows are mostly the method's extrapolation. */
const FEW_MATCHES = 10;

function splitRows(
  { frame }: Encoded,
  holdBack: boolean,
  random: Random,
): { seen: Int32Array; held: Int32Array } {
  const { share, most, leastRows } = HOLD_BACK;
  const all = countFrom(0, frame.rows);
  if (!holdBack || frame.rows < leastRows) return { seen: all, held: new Int32Array() };
  const wanted = Math.min(most, Math.round(share * frame.rows));
  // A sparse column keeps its first known cell, so that none is left with nothing to learn from.
  const sparse = frame.variables.map(knownRows).filter(({ length }) => length <= wanted);
  const needed = new Set(sparse.map(([first]) => first));
  const held = random
    .permutation(frame.rows)
    .filter((row) => !needed.has(row))
    .slice(0, wanted)
    .sort();
  const isHeld = new Set(held);
  return { seen: all.filter((row) => !isHeld.has(row)), held };
}

function explainShortfall({ rules, conditions, encoded }: Plan): string {
  const demands = [
    conditions.length ? `meet ${named(conditions.map(({ text }) => text))}` : '',
    rules.length ? `obey ${named(rules.map((rule) => spell(rule, encoded)))}` : '',
  ];
  return `${demands.filter(Boolean).join(' and ')}, within the range that a twin may show`;
}

function withFreshRows(old: Rows, places: ArrayLike<number>, fresh: Rows): Rows {
  const rows = {
    frame: copyFrame(old.frame),
    gaps: new Map([...old.gaps].map(([at, mask]) => [at, mask.slice()])),
  };
  moveRows(fresh, countFrom(0, fresh.frame.rows), rows, places);
  return rows;
}

export async function synthesize(table: Table, options: SynthesizeOptions & JobControl): Promise<Twin> {
  const {
    rows: wanted = table.rows,
    where = [],
    gaps = true,
    minCategoryRows = 1,
    holdBack = false,
  } = options;
  const method = findMethod('synthesize', options.method);
  const run = new Run(method, options);
  const { progress, warn } = run;
  requireWhole(
    'The number of rows',
    wanted,
    1,
    Math.min(MOST.rows, Math.floor(MOST.cells / table.columns.length)),
  );
  requireWhole('The least rows of a category', minCategoryRows, 1, 1e9);
  if (table.rows < 2) throw new InputError('The table has only one row, and a twin of it would be a copy.');

  const roles = assignRoles(table, options);
  const shown = [...roles.keys()].filter((at) => ['modelled', 'replaced'].includes(roles[at].treatment));
  if (shown.length === 0)
    throw new InputError('The table has no numbers, dates or categories to make a twin of.');
  const encoded = encode(
    table,
    (at) => roles[at].treatment === 'modelled',
    headingsOf(table, options.descriptions),
  );
  const conditions = readConditions(where, encoded);
  const entries = await chooseRules(encoded, options, progress.part(0, 0.03, 'Looking for rules'), warn);

  const allowed: Frame = suppressRare(encoded.frame, minCategoryRows);
  const { seen, held } = splitRows(
    { ...encoded, frame: allowed },
    holdBack,
    run.task('hold back', progress).random,
  );
  const plan: Plan = {
    encoded,
    rows: seen,
    frame: held.length ? takeRows(allowed, seen) : allowed,
    gapColumns: gaps ? shown.filter((at) => table.columns[at].missing > 0) : [],
    rules: entries.map(({ rule }) => rule),
    conditions,
    method,
  };
  const generator = await Generator.fit(
    plan,
    run.task('fit', progress.part(0.03, 0.3, 'Learning the table')),
  );
  const made = await generator.make(wanted, run.task('sample', progress.part(0.3, 1, 'Making rows')));

  const { rows } = made.frame;
  if (rows === 0) throw new InputError(`No row could be made to ${explainShortfall(plan)}.`);
  if (rows < wanted)
    warn(`Only ${count(rows, 'row')} could be made: hardly any that were drawn ${explainShortfall(plan)}.`);
  const matching = new Set(conditions.length ? rowsMeeting(encoded.frame, conditions) : []);
  const isMatch = (row: number): boolean => conditions.length === 0 || matching.has(row);
  if (conditions.length && matching.size < FEW_MATCHES) {
    warn(
      `The conditions are met by ${count(matching.size, 'row')} of the table, so the twin is largely extrapolated.`,
    );
  }
  if (held.length)
    warn(`To measure privacy, ${count(held.length, 'row')} of the table were held back from the method.`);
  warnIfTiny(table.rows, warn);
  warnOfRoles(table, roles, warn);

  const standIns = roles.map((role, at) =>
    role.treatment === 'replaced'
      ? makeStandIns(table.columns[at], role.kind, rows, run.task(`stand-ins ${at}`, progress).random)
      : undefined,
  );
  const tableFrom = ({ frame, gaps: masks }: Rows): Table =>
    withColumns(
      table,
      table.columns.map((column, at) => {
        const values = frame.variables[encoded.columns.indexOf(at)]?.values;
        const texts = standIns[at]?.map((text, row) => (masks.get(at)?.[row] ? '' : text));
        return column.withCells(values ?? texts ?? new Array<string>(rows).fill(''));
      }),
    );
  const columns = describeColumns(encoded, roles, made.frame, where.length === 0, warn);
  const summary = {
    method: generator.method,
    ...run.summary(),
    rows,
    heldBack: held.length,
    where: [...where],
  };

  const twinOf = (own: Rows, redraws: number): Twin => ({
    source: table,
    table: tableFrom(own),
    summary: {
      ...summary,
      columns: redraws ? describeColumns(encoded, roles, own.frame, where.length === 0) : columns,
      rules: reportRules(entries, encoded, own.frame),
      details: generator.synthesizer?.details,
    },
    seenRows: seen.filter(isMatch),
    heldBackRows: held.filter(isMatch),
    model: { frame: encoded.frame, columns: encoded.columns, task: run.task, synthetic: own.frame },
    async redraw(places, control) {
      const task = run.task(`redraw ${redraws}`, Progress.start(control).part(0, 1, 'Redrawing rows'));
      return twinOf(withFreshRows(own, places, await generator.make(places.length, task)), redraws + 1);
    },
  });
  return twinOf(made, 0);
}
