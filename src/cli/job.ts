// What "impute" and "synthesize" share: their options, their runtime and their closing words.
import {
  describeStacking,
  EFFORTS,
  estimateSeconds,
  listMethods,
  type FillSummary,
  type ImputeOptions,
  type JobControl,
  type SynthesizeOptions,
  type Table,
  type TwinSummary,
} from '../engine/index';
import { readDescriptions } from './descriptions';
import { openNodeRuntime } from './runtime';
import type { Session } from './session';

type JobOptions = ImputeOptions & SynthesizeOptions;

/** A shorter job is over before its estimate has been read. */
const WORTH_AN_ESTIMATE = 10;

export const counted = (amount: number, noun: string): string =>
  `${amount.toLocaleString('en')} ${noun}${amount === 1 ? '' : 's'}`;

function roughDuration(seconds: number): string {
  if (seconds < 90) return counted(5 * Math.round(seconds / 5), 'second');
  return seconds < 5400
    ? counted(Math.round(seconds / 60), 'minute')
    : counted(Math.round(seconds / 3600), 'hour');
}

export async function jobOptions(session: Session): Promise<JobOptions> {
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
    leaveEmpty: args.all('leave-empty'),
    fillAll: args.has('fill-all'),
    findRules: !args.has('no-find-rules'),
  };
}

/** Runs the work with a runtime that is closed whatever happens. */
export async function withRuntime(
  session: Session,
  work: (control: JobControl) => Promise<void>,
): Promise<void> {
  const backend = session.args.choice('backend', ['auto', 'webgpu', 'cpu']);
  const runtime = await openNodeRuntime(backend, undefined, session.threads);
  try {
    await work({ ...session.control, runtime });
  } finally {
    await runtime.close();
  }
}

/** Reads the table, and runs the work on it with the options of the flags. */
export async function runJob(
  session: Session,
  job: 'impute' | 'synthesize',
  own: JobOptions,
  afterwards: { draws?: number; evidence: boolean },
  work: (table: Table, options: JobOptions & JobControl) => Promise<void>,
): Promise<void> {
  const options = { ...(await jobOptions(session)), ...own };
  const table = await session.read(session.args.files[0]);
  options.descriptions = await readDescriptions(session, table);
  const seconds = estimateSeconds(table, job, { ...options, ...afterwards });
  await withRuntime(session, (control) => {
    if (seconds > WORTH_AN_ESTIMATE && control.runtime.backend === 'cpu') {
      session.terminal.note(`This may take about ${roughDuration(seconds)} on one core.`);
    }
    return work(table, { ...options, ...control });
  });
  // After a long job, the warnings of its start are out of sight.
  const { length } = table.doubts ?? [];
  if (length > 0)
    session.terminal.note(
      `The result rests on ${counted(length, 'assumption')} about the file, given above.`,
    );
}

export function tell(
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
  const blend = 'filled' in summary && describeStacking(summary);
  if (blend) terminal.note(blend);
  terminal.note(
    `${done} with ${method} on ${backend === 'cpu' ? 'the CPU' : 'WebGPU'} in ${seconds.toFixed(1)} s.`,
  );
  if (verdict) terminal.note(verdict.text);
}
