import { context } from '../context';
import type { Method } from '../contract';
import { blendSeconds } from './blend/plan';
import { imputeByBlend } from './impute';

/** The default. It fills gaps with a blend, and makes twins with the in-context model. */
export const auto: Method = {
  ...context,
  name: 'auto',
  title: 'Auto',
  useWhen: 'you have no reason to choose. It blends, column by column, what does best on your known cells.',
  cost: (size, effort, job) => (job === 'synthesize' ? context.cost : blendSeconds)(size, effort),
  impute: imputeByBlend,
};
