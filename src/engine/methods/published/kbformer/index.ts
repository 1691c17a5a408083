// KBFormer (Kitouni, Nolte, Hensman and Mitra, 2023): a Transformer over a record's fields restores masked ones.
import * as z from 'zod/mini';
import { nested, parseStored, whole } from '../../../core/schema';
import type { Frame } from '../../../core/frame';
import { Random } from '../../../core/random';
import type { Stored } from '../../../core/stored';
import { findFlags, restoreFlags } from '../../common/absence';
import { transformerSeconds } from '../../common/cost';
import type { GenerativeModel, ImputationModel, Imputer, Method, Synthesizer, Task } from '../../contract';
import { generativeModelOf } from '../../neural/any-order/generator';
import { trainingSeconds } from '../../neural/budget';
import { Encoding } from '../../neural/encoding';
import { glimpseOf } from '../../neural/missing';
import { imputationModelOf } from './impute';
import { buildNetwork, type Network } from './network';
import { readerOf } from './reader';
import { samplerOf } from './sample';
import { BUDGET, train } from './train';
import { FEWEST_ROWS, Vocabulary } from './vocabulary';

/** Drawing a cell takes one pass over all the tokens of its row. */
const SECONDS_A_TOKEN = 5e-6;
const MOST_COMPONENTS = 64;
/** A field is reported as too long once this share of its texts is cut. */
const MOST_CUT = 0.1;

const SAVED = z.object({
  scales: nested,
  flags: nested,
  vocabulary: z.optional(nested),
  components: whole(1, MOST_COMPONENTS),
  isFlat: z.boolean(),
  weights: nested,
});

const card: Method = {
  name: 'kbformer',
  title: 'KBFormer',
  useWhen: 'your records are nested or hold short texts, or you want a generator to save, and can wait.',
  trains: true,
  settings: [
    {
      key: 'leap',
      label: 'Fields at a time',
      help: 'How many fields of a record are drawn from one pass. They cannot depend on each other.',
      kind: 'number',
      default: 1,
      min: 1,
      max: 100,
      step: 1,
      ends: ['More faithful', 'Quicker'],
    },
    {
      key: 'components',
      label: 'Mixture components',
      help: "How many Gaussians make up each number's distribution.",
      kind: 'number',
      default: 16,
      min: 1,
      max: MOST_COMPONENTS,
      step: 1,
    },
    {
      key: 'masking',
      label: 'Masking rates',
      help: 'Always masking half of the fields in training is an ablation.',
      kind: 'choice',
      default: 'all',
      choices: ['all', 'half'],
    },
    {
      key: 'paths',
      label: 'Positions from paths',
      help: 'Fields with a common parent share part of their position. Off, each has its own.',
      kind: 'switch',
      default: true,
    },
  ],
  cost: (size, effort) =>
    trainingSeconds(BUDGET, size, effort) + SECONDS_A_TOKEN * size.cellsToMake * size.variables,
};

export const kbformerImputer: Imputer = {
  ...card,
  async fit(frame, task) {
    const network = networkFor(frame, task);
    const freeze = (): ImputationModel => imputationModelOf(network);
    await train(network, frame, task, glimpseOf(frame, freeze, task));
    return freeze();
  },
  fitShare: () => 0.9,
  // One pass answers all of a row's gaps.
  seconds: (shape, effort) =>
    trainingSeconds(BUDGET, shape, effort) +
    Math.min(shape.rows, shape.cellsToMake) * transformerSeconds(shape.variables),
};

export const kbformerSynthesizer: Synthesizer = {
  ...card,
  completes: true,
  text: true,
  seconds: (shape, effort) =>
    trainingSeconds(BUDGET, shape, effort) + shape.cellsToMake * transformerSeconds(shape.variables),
  async fit(frame, task) {
    const network = networkFor(frame, task);
    for (const { name, values } of frame.texts ?? []) {
      const cut = values.filter((text) => network.vocabulary?.isCut(text)).length;
      if (cut > MOST_CUT * values.filter(Boolean).length) {
        task.warn(`KBFormer writes only short texts, so it learnt just the first words of “${name}”.`);
      }
    }
    await train(network, frame, task);
    return generatorOf(network, frame);
  },

  restore(stored, like) {
    const { scales, flags, vocabulary, components, isFlat, weights } = parseStored(
      SAVED,
      stored,
      'the network',
    );
    const design = {
      encoding: Encoding.restore(scales, like),
      flags: restoreFlags(flags, like),
      vocabulary: like.texts?.length ? Vocabulary.restore(vocabulary) : undefined,
      components,
      isFlat,
    };
    const network = buildNetwork(like, design, new Random(0));
    network.weights.load(weights);
    return generatorOf(network, like);
  },
};

function networkFor(frame: Frame, { settings, random }: Task): Network {
  const encoding = Encoding.fit(frame, 'quantile');
  const design = {
    encoding,
    flags: findFlags(frame, encoding.order),
    vocabulary: frame.texts?.length ? Vocabulary.fit(frame.texts) : undefined,
    components: Math.round(Number(settings.components)),
    isFlat: !settings.paths,
  };
  return buildNetwork(frame, design, random);
}

function generatorOf(network: Network, like: Frame): GenerativeModel {
  const { encoding, flags, vocabulary, components, isFlat, weights } = network;
  const save = (): Stored => ({
    scales: encoding.save(),
    flags,
    vocabulary: vocabulary?.save(),
    components,
    isFlat,
    weights: weights.save(),
  });
  const holds = vocabulary
    ? [`the letters of the texts, and words that at least ${FEWEST_ROWS} rows use`]
    : [];
  return generativeModelOf(like, samplerOf(network, readerOf(network)), save, holds);
}
