import { context } from '../context';
import type { Method } from '../contract';

/** The default. Today it is the in-context model. */
export const auto: Method = {
  ...context,
  name: 'auto',
  title: 'Auto',
  useWhen: 'you have no reason to choose. It runs the in-context model.',
};
