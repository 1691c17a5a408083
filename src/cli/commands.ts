import {
  EFFORTS,
  estimateSeconds,
  impute,
  listCells,
  listMethods,
  proposeRules,
  stackDraws,
  synthesize,
  type FillSummary,
  type ImputeOptions,
  type JobControl,
  type SynthesizeOptions,
  type Table,
  type TwinSummary,
} from '../engine/index';
import type { Command } from './flags';
import { openNodeRuntime } from './runtime';
import type { Session } from './session';

type JobOptions = ImputeOptions & SynthesizeOptions;

/** A shorter job is over before its estimate has been read. */
const WORTH_AN_ESTIMATE = 10;

const counted = (amount: number, noun: string): string =>
  `${amount.toLocaleString('en')} ${noun}${amount === 1 ? '' : 's'}`;

async function jobOptions(session: Session): Promise<JobOptions> {
  const { args } = session;
  const method = args.text('method') ?? 'auto';
  const settings = Object.fromEntries(args.pairs('set'));
  const graph = args.text('graph');
  if (graph !== undefined) settings.graph = await session.readText(graph);
  const declared = listMethods().find(({ name }) => name === method)?.settings;
  if (args.has('no-early-exit') && declared?.some(({ key }) => key === 'earlyExit'))
    settings.earlyExit = 'false';
  return {
    method,
    settings,
    seed: args.whole('seed'),
    effort: args.choice('effort', EFFORTS),
    rules: args.all('rule'),
    skipRules: args.all('skip-rule'),
    findRules: !args.has('no-find-rules'),
  };
}

/** Reads the table and runs the work on it, with a runtime that is closed whatever happens. */
async function runJob(
  session: Session,
  job: 'impute' | 'synthesize',
  own: JobOptions,
  work: (table: Table, options: JobOptions & JobControl) => Promise<void>,
): Promise<void> {
  const options = { ...(await jobOptions(session)), ...own };
  const backend = session.args.choice('backend', ['auto', 'webgpu', 'cpu']);
  const table = await session.read(session.args.files[0]);
  const seconds = estimateSeconds(table, job, options);
  const runtime = await openNodeRuntime(backend ?? 'auto');
  try {
    if (seconds > WORTH_AN_ESTIMATE && runtime.backend === 'cpu') {
      session.terminal.note(`This may take about ${counted(Number(seconds.toPrecision(1)), 'second')}.`);
    }
    await work(table, { ...options, ...session.control, runtime });
  } finally {
    await runtime.close();
  }
}

function tell({ terminal }: Session, done: string, summary: FillSummary | TwinSummary): void {
  const { method, backend, seconds, rules, warnings } = summary;
  for (const warning of warnings) terminal.warn(warning);
  const shown = rules
    .slice(0, 8)
    .map(({ text, violations }) => text + (violations ? ` (broken in ${counted(violations, 'row')})` : ''));
  if (rules.length > shown.length) shown.push(`and ${rules.length - shown.length} more`);
  if (rules.length) terminal.note(`Rules enforced: ${shown.join('; ')}.`);
  terminal.note(
    `${done} with ${method} on ${backend === 'cpu' ? 'the CPU' : 'WebGPU'} in ${seconds.toFixed(1)} s.`,
  );
}

async function inspectCommand(session: Session): Promise<void> {
  const table = await session.read(session.args.files[0]);
  const { rows, warnings, questions, layout } = table;
  const columns = table.columns.map(
    ({ name, key, type, missing, looksLike, levels, markers, suspectedMarkers }) => ({
      name,
      type,
      missing,
      key: key === name ? undefined : key,
      looksLike,
      categories: levels.length || undefined,
      markers: markers.length ? markers : undefined,
      suspectedMarkers: suspectedMarkers.length ? suspectedMarkers : undefined,
    }),
  );
  const rules = await proposeRules(table, session.control);
  await session.printJson({
    rows,
    columns,
    warnings,
    questions,
    rules,
    format: layout.format,
    sheets: layout.sheets,
  });
}

async function imputeCommand(session: Session): Promise<void> {
  const { args, control } = session;
  const [draws, cells] = [args.whole('draws'), args.text('cells')];
  const write = session.openTable(args.text('output') ?? '-');
  const writeCells = cells === undefined ? undefined : session.openTable(cells);
  const report = session.openReports();
  const own = { columns: args.list('columns'), round: !args.has('no-round') };
  await runJob(session, 'impute', own, async (table, options) => {
    const fill = await impute(table, options);
    const result = draws === undefined ? fill.table : await stackDraws(fill, draws, control);
    await writeCells?.(listCells(fill));
    await report?.({ ...fill.summary, warnings: [...table.warnings, ...fill.summary.warnings] }, () => '');
    await write(result);
    tell(session, `Filled ${counted(fill.summary.filled, 'cell')}`, fill.summary);
  });
}

async function synthesizeCommand(session: Session): Promise<void> {
  const { args } = session;
  const write = session.openTable(args.text('output') ?? '-');
  const report = session.openReports();
  const own = {
    rows: args.whole('rows'),
    where: args.all('where'),
    gaps: !args.has('no-gaps'),
    minCategoryRows: args.whole('min-category'),
    keep: args.list('keep'),
    holdBack: Boolean(report),
  };
  await runJob(session, 'synthesize', own, async (table, options) => {
    const twin = await synthesize(table, options);
    await report?.({ ...twin.summary, exitDepth: null, unfilled: [] }, () => '');
    await write(twin.table);
    tell(session, `Made ${counted(twin.table.rows, 'row')}`, twin.summary);
  });
}

export const RUN: Partial<Record<Command, (session: Session) => Promise<void>>> = {
  inspect: inspectCommand,
  impute: imputeCommand,
  synthesize: synthesizeCommand,
  methods: (session) => session.printJson(listMethods()),
};
