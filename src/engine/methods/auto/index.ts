import { chain } from '../chain';
import { context } from '../context';
import type { Method } from '../contract';
import { blendSeconds } from './blend/plan';
import { imputeByBlend } from './impute';

/** The default. It fills gaps with a blend, and makes twins with the chain of networks. */
export const auto: Method = {
  ...context,
  name: 'auto',
  title: 'Auto',
  useWhen:
    'you have no reason to choose. For gaps it blends what does best on your known cells; for a twin it runs the chain of networks.',
  cost: (size, effort, job) => (job === 'synthesize' ? chain.cost : blendSeconds)(size, effort),
  impute: imputeByBlend,
  synthesize: chain.synthesize,
  restore: chain.restore,
};
