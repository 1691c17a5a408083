import { basename, join } from 'node:path';
import {
  calibratedIntervals,
  EFFORTS,
  estimateSeconds,
  describeBlend,
  evaluate,
  evaluateFill,
  evaluateTwin,
  fillReport,
  findColumn,
  impute,
  InputError,
  listCells,
  listMethods,
  proposeRules,
  redrawCloseRows,
  stackDraws,
  synthesize,
  twinReport,
  type FillSummary,
  type ImputeOptions,
  type JobControl,
  type SynthesizeOptions,
  type Table,
  type TwinSummary,
} from '../engine/index';
import { cacheFolder } from '../library/assets';
import { readDescriptions } from './descriptions';
import { DownloadError, ENCODER, fetchModel } from './encoder';
import { explain } from './files';
import type { Command } from './flags';
import { openNodeRuntime } from './runtime';
import { serveCommand } from './serve';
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
    seed: args.whole('seed', 0),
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
  options.descriptions = await readDescriptions(session, table);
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

function tell(
  { terminal }: Session,
  done: string,
  summary: FillSummary | TwinSummary,
  verdict?: { text: string },
): void {
  const { method, backend, seconds, rules, warnings } = summary;
  for (const warning of warnings) terminal.warn(warning);
  const shown = rules
    .slice(0, 8)
    .map(({ text, violations }) => text + (violations ? ` (broken in ${counted(violations, 'row')})` : ''));
  if (rules.length > shown.length) shown.push(`and ${rules.length - shown.length} more`);
  if (rules.length) terminal.note(`Rules enforced: ${shown.join('; ')}.`);
  const blend = 'filled' in summary && describeBlend(summary);
  if (blend) terminal.note(blend);
  terminal.note(
    `${done} with ${method} on ${backend === 'cpu' ? 'the CPU' : 'WebGPU'} in ${seconds.toFixed(1)} s.`,
  );
  if (verdict) terminal.note(verdict.text);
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
  const [draws, cells] = [args.whole('draws', 1), args.text('cells')];
  const write = session.openTable(args.text('output') ?? '-');
  const writeCells = cells === undefined ? undefined : session.openTable(cells);
  const report = session.openReports();
  const own = { columns: args.list('columns'), round: !args.has('no-round') };
  await runJob(session, 'impute', own, async (table, options) => {
    const fill = await impute(table, options);
    const { summary } = fill;
    const stacked = draws === undefined ? undefined : await stackDraws(fill, draws, control);
    await writeCells?.(listCells(fill, await calibratedIntervals(fill, control)));
    const evidence = report && (await evaluateFill(fill, { ...control, draws: stacked }));
    if (evidence) {
      const json = { ...summary, warnings: [...table.warnings, ...summary.warnings], evidence };
      await report(json, () => fillReport(fill, evidence, { file: basename(args.files[0]) }));
    }
    await write(stacked ?? fill.table);
    tell(session, `Filled ${counted(summary.filled, 'cell')}`, summary, evidence?.verdict);
  });
}

const evidenceOptions = ({ args, control }: Session): Parameters<typeof evaluateTwin>[1] => ({
  target: args.text('target'),
  showRows: args.has('show-rows'),
  ...control,
});

async function synthesizeCommand(session: Session): Promise<void> {
  const { args, control } = session;
  const write = session.openTable(args.text('output') ?? '-');
  const report = session.openReports();
  const own = {
    rows: args.whole('rows', 1),
    where: args.all('where'),
    gaps: !args.has('no-gaps'),
    minCategoryRows: args.whole('min-category', 1),
    keep: args.list('keep'),
    holdBack: Boolean(report),
  };
  await runJob(session, 'synthesize', own, async (table, options) => {
    // A mistyped target is refused before the work, not after it.
    for (const target of args.all('target')) findColumn(table, target);
    let twin = await synthesize(table, options);
    if (args.has('redraw-close')) ({ twin } = await redrawCloseRows(twin, control));
    const { summary } = twin;
    const evidence = report && (await evaluateTwin(twin, evidenceOptions(session)));
    if (evidence) {
      const warnings = [...table.warnings, ...summary.warnings];
      const json = { ...summary, warnings, exitDepth: null, unfilled: [], evidence };
      await report(json, () => twinReport(evidence, { file: basename(args.files[0]), summary }));
    }
    await write(twin.table);
    tell(session, `Made ${counted(summary.rows, 'row')}`, summary, evidence?.verdict);
  });
}

async function evaluateCommand(session: Session): Promise<void> {
  const { args } = session;
  const [file, twinFile] = args.files;
  const [seed, holdoutFile] = [args.whole('seed', 0), args.text('holdout')];
  const report = session.openReports();
  const real = await session.read(file);
  const twin = await session.read(twinFile, real);
  const holdout = holdoutFile === undefined ? undefined : await session.read(holdoutFile, real);
  const evidence = await evaluate(real, twin, { holdout, seed, ...evidenceOptions(session) });
  await report?.(evidence, () =>
    twinReport(evidence, { file: basename(file), twinFile: basename(twinFile) }),
  );
  // What the charts are drawn from is left to the report.
  const { shape, trend, detection, dcrShare, copies, utility, rows, verdict, faults, notes } = evidence;
  const target = evidence.usefulness?.target.name ?? null;
  const closest = evidence.privacy.closest ?? undefined;
  await session.printJson({
    shape,
    trend,
    detection,
    dcrShare,
    copies,
    utility,
    target,
    rows,
    verdict,
    faults,
    notes,
    closest,
  });
}

async function fetchEncoderCommand({ terminal }: Session): Promise<void> {
  const folder = join(cacheFolder(), 'models', 'minilm');
  const stage = `Downloading ${ENCODER.repository}`;
  try {
    const isNew = await fetchModel(ENCODER, folder, (fraction) => terminal.onProgress({ stage, fraction }));
    terminal.note(`The sentence encoder is ${isNew ? 'now' : 'already'} in ${folder}.`);
  } catch (error) {
    throw error instanceof DownloadError ? new InputError(error.message) : explain(error, 'write', folder);
  }
}

export const RUN: Record<Command, (session: Session) => Promise<void>> = {
  inspect: inspectCommand,
  impute: imputeCommand,
  synthesize: synthesizeCommand,
  evaluate: evaluateCommand,
  methods: (session) => session.printJson(listMethods()),
  serve: serveCommand,
  'fetch-encoder': fetchEncoderCommand,
};
