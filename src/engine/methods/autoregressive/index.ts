// Lacuna's own generator: each column is drawn from a small network of the columns before it, and the twin is a
// balanced sample of such rows, which favours those that boosted trees cannot tell from real ones.
import * as z from 'zod/mini';
import { nested, parseStored, whole } from '../../core/schema';
import { blankFrame, type Frame, sampleRows } from '../../core/frame';
import { stages } from '../../core/progress';
import type { Stored } from '../../core/stored';
import { pairwiseInformation } from '../common/dependence';
import {
  constraintsOf,
  describeSupport,
  findSupport,
  restoreSupport,
  SAVED_SUPPORT,
  type Support,
} from '../common/support';
import type { GenerativeModel, Synthesizer, Task } from '../contract';
import type { Complete } from '../neural/from-draws';
import type { Chain } from './chain';
import { type Column, fitColumn, restoreColumn } from './column';
import { chainSeconds } from './cost';
import { drawerFor } from './draw';
import { tabulate } from './examples';
import { interactingSources } from './interactions';
import { Networks } from './networks';
import { keepingSupport } from './redraw';
import { LEAST_YIELD, rejectionRows, RejectionSampler } from './rejection-sampler';
import { type Balance, balanceFor, SAVED_BALANCE, sampleChain } from './sample';
import { trainNetworks } from './train';
import { Trend } from './trend';
import { checkLinks, linkColumns, Wiring } from './wiring';

/** Bounds the memory of training: a larger table is sampled. */
const MOST_FEATURES = 4e7;

async function fitModel(table: Frame, task: Task): Promise<GenerativeModel> {
  const columns = table.variables.map(fitColumn);
  // Given rows are completed, and never chosen among.
  const chooses = task.settings.sieve !== false && !task.targets;
  const stage = stages(task, {
    information: 1,
    links: 1,
    interactions: 1,
    examples: 2,
    training: 65,
    support: 2,
    rejection: [chooses ? 30 : 0, 'Learning which rows look real'],
  });
  const information = await pairwiseInformation(table, stage.information);
  const wiring = new Wiring(columns, await linkColumns(table, columns, information, stage.links));
  const interacting = await interactingSources(table, wiring.links.order, stage.interactions);
  const frame = sampleRows(table, Math.floor(MOST_FEATURES / wiring.features), task.random.fork('sample'));
  const tabulated = await tabulate(frame, wiring, stage.examples.progress);
  const networks = await trainNetworks(
    tabulated,
    wiring,
    { information, interacting },
    stage.training,
    frame.entities,
  );
  const support = await findSupport(frame, wiring.links.sources, stage.support.progress);
  const chain = { wiring, trends: tabulated.trends, networks, support };
  const like = blankFrame(table, 0);
  const complete = completerFor(chain, like);
  const sieve = chooses ? await fitRejectionSampler(frame, columns, complete, stage.rejection) : undefined;
  const balance =
    chooses && task.settings.balance !== false ? balanceFor(table.rows, task.effort) : undefined;
  return generator(like, { ...chain, sieve, balance }, complete);
}

async function fitRejectionSampler(
  frame: Frame,
  columns: Column[],
  complete: Complete,
  task: Task,
): Promise<RejectionSampler | undefined> {
  const rows = rejectionRows(frame.rows, columns.length);
  if (rows.real === 0) return undefined;
  const some = sampleRows(frame, rows.real, task.random.fork('real'));
  const stage = stages(task, { real: 1, drawn: 2, trial: 3, classifier: 4 });
  const frames = {
    real: { ...(await complete(some, stage.real)), entities: some.entities },
    drawn: await complete(blankFrame(frame, rows.drawn), stage.drawn),
    trial: await complete(blankFrame(frame, rows.trial), stage.trial),
  };
  return RejectionSampler.fit(columns, frames, LEAST_YIELD[task.effort], stage.classifier.progress);
}

interface Parts extends Chain {
  support: Support;
  sieve?: RejectionSampler;
  balance?: Balance;
}

function completerFor(parts: Parts, like: Frame): Complete {
  return keepingSupport(drawerFor(parts), constraintsOf(parts.support, like.variables), parts.wiring.links);
}

function generator(
  like: Frame,
  { wiring, trends, networks, support, sieve, balance }: Parts,
  complete: Complete,
): GenerativeModel {
  return {
    sample: (rows, task) =>
      sampleChain(blankFrame(like, rows), { columns: wiring.columns, complete, sieve, balance }, task),
    // The rejection sampler is left out here, since it may pass hardly any row that meets a rare condition.
    complete,
    save: () => ({
      columns: wiring.columns.map((column) => column.save()),
      links: { ...wiring.links },
      trends: trends.map((trend) => trend.save()),
      width: networks.width,
      weights: networks.weights.save(),
      ...support,
      sieve: sieve?.save(),
      balance,
    }),
    holds: [
      'the weights of networks and trees trained on the rows',
      'about 1,000 quantiles of each of these numbers',
      ...describeSupport(support),
    ],
  };
}

const SAVED = z.object({
  columns: z.array(nested),
  links: nested,
  trends: z.array(nested),
  width: whole(1, 256),
  weights: nested,
  sieve: z.nullish(nested),
  ...SAVED_SUPPORT.shape,
  /** Older files have none. */
  balance: z.nullish(SAVED_BALANCE),
});

function restore(stored: Stored, like: Frame): GenerativeModel {
  const saved = parseStored(SAVED, stored, 'the chain');
  const columns = like.variables.map((variable, at) => restoreColumn(saved.columns[at], variable));
  const wiring = new Wiring(columns, checkLinks(saved.links, columns.length));
  const trends = columns.map((_, at) => Trend.restore(saved.trends[at], wiring.features));
  const networks = new Networks(wiring, saved.width);
  networks.weights.load(saved.weights);
  const sieve = saved.sieve ? RejectionSampler.restore(saved.sieve, columns) : undefined;
  const support = restoreSupport(saved, columns.length);
  const parts = { wiring, trends, networks, support, sieve, balance: saved.balance ?? undefined };
  return generator(like, parts, completerFor(parts, like));
}

export const autoregressive: Synthesizer = {
  name: 'chain',
  title: 'Chain of networks',
  useWhen: 'you want a twin that is both realistic and far from the real rows. Auto runs it.',
  settings: [
    {
      key: 'sieve',
      label: 'Sieve the rows',
      help: 'Draws more rows than needed, and keeps those that look most real.',
      kind: 'switch',
      default: true,
    },
    {
      key: 'balance',
      label: 'Balance the sieved rows',
      help: 'Keeps means and slopes steadier than independent draws would. No single row becomes more realistic.',
      kind: 'switch',
      default: true,
    },
  ],
  trains: true,
  cost: chainSeconds,
  fit: fitModel,
  completes: true,
  restore,
};
