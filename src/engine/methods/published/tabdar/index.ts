// TabDAR (2024): a masked Transformer fills a row cell by cell in any order, with a diffusion head for numbers.
import * as z from 'zod/mini';
import { nested, parseStored } from '../../../core/schema';
import type { Frame } from '../../../core/frame';
import { Random } from '../../../core/random';
import type { Stored } from '../../../core/stored';
import { findFlags, restoreFlags } from '../../common/absence';
import { transformerSeconds } from '../../common/cost';
import type { GenerativeModel, ImputationModel, Imputer, Method, Synthesizer, Task } from '../../contract';
import { generativeModelOf } from '../../neural/any-order/generator';
import { trainingSeconds } from '../../neural/budget';
import { Encoding } from '../../neural/encoding';
import { modelFromDraws } from '../../neural/from-draws';
import { glimpseOf } from '../../neural/missing';
import { HEADS, type HeadKind } from './head';
import { buildNetwork, type Network } from './network';
import { samplerOf } from './sample';
import { BUDGET, train } from './train';

/** Drawing a cell takes one pass over all the tokens of its row. */
const SECONDS_A_TOKEN = 5e-6;

const USUAL_DRAWS = 16;

const isHead = (name: unknown): name is HeadKind => typeof name === 'string' && Object.hasOwn(HEADS, name);
const SAVED = z.object({ head: z.custom<HeadKind>(isHead), scales: nested, flags: nested, weights: nested });

const card: Method = {
  name: 'tabdar',
  title: 'TabDAR',
  useWhen:
    'you want a twin that keeps its distance from the real rows, or a generator to save, and can wait.',
  trains: true,
  settings: [
    {
      key: 'draws',
      label: 'Draws',
      help: 'A gap is filled with the mean, or the commonest label, of this many draws.',
      kind: 'number',
      default: USUAL_DRAWS,
      min: 1,
      max: 100,
      step: 1,
      ends: ['Quicker', 'Steadier'],
    },
    {
      key: 'head',
      label: 'Numbers from',
      help: 'A head trained on squared error is an ablation: it gives only means.',
      kind: 'choice',
      default: 'diffusion',
      choices: Object.keys(HEADS),
    },
    {
      key: 'order',
      label: 'Order of cells',
      help: 'The others are ablations: one order for training and drawing, or all cells from one pass.',
      kind: 'choice',
      default: 'random',
      choices: ['random', 'fixed', 'at-once'],
    },
  ],
  cost: (size, effort) =>
    trainingSeconds(BUDGET, size, effort) + SECONDS_A_TOKEN * size.cellsToMake * size.variables,
};

const secondsFor =
  (draws: number): Method['seconds'] =>
  (shape, effort) =>
    trainingSeconds(BUDGET, shape, effort) + draws * shape.cellsToMake * transformerSeconds(shape.variables);

export const tabdarImputer: Imputer = {
  ...card,
  async fit(frame, task) {
    const network = networkFor(frame, task);
    const freeze = (): ImputationModel =>
      modelFromDraws(samplerOf(network), Math.round(Number(task.settings.draws)));
    await train(network, frame, task, glimpseOf(frame, freeze, task));
    return freeze();
  },
  fitShare: () => 0.6,
  seconds: secondsFor(USUAL_DRAWS),
};

export const tabdarSynthesizer: Synthesizer = {
  ...card,
  completes: true,
  seconds: secondsFor(1),
  async fit(frame, task) {
    const network = networkFor(frame, task);
    await train(network, frame, task);
    return generatorOf(network, frame);
  },

  restore(stored, like) {
    const { head, scales, flags, weights } = parseStored(SAVED, stored, 'the network');
    const design = {
      encoding: Encoding.restore(scales, like),
      flags: restoreFlags(flags, like),
      headKind: head,
    };
    const network = buildNetwork(design, new Random(0));
    network.weights.load(weights);
    return generatorOf(network, like);
  },
};

function networkFor(frame: Frame, { settings, random }: Task): Network {
  const encoding = Encoding.fit(frame, 'quantile');
  return buildNetwork(
    { encoding, flags: findFlags(frame, encoding.order), headKind: settings.head as HeadKind },
    random,
  );
}

function generatorOf(network: Network, like: Frame): GenerativeModel {
  const { encoding, flags, headKind, weights } = network;
  const save = (): Stored => ({ head: headKind, scales: encoding.save(), flags, weights: weights.save() });
  return generativeModelOf(like, samplerOf(network), save, []);
}
