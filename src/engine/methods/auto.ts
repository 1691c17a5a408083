// The default of each list.
import { autoregressive } from './autoregressive';
import type { Imputer, Synthesizer } from './contract';
import { SETTINGS as IN_CONTEXT_SETTINGS } from './in-context/budget';
import { closerStackingSeconds, stackingSeconds, stageSeconds } from './stacking/budget';
import { fitStack } from './stacking/impute';

const card = {
  name: 'auto',
  title: 'Auto',
  useWhen:
    'you have no reason to choose. For gaps it blends what does best on your known cells; for a twin it runs the chain of networks.',
};

export const autoImputer: Imputer = {
  ...card,
  settings: IN_CONTEXT_SETTINGS,
  cost: stackingSeconds,
  seconds: closerStackingSeconds,
  fit: fitStack,
  fitShare: (size, effort) => 1 - stageSeconds(size, effort).predict / stackingSeconds(size, effort),
};

export const autoSynthesizer: Synthesizer = {
  ...autoregressive,
  ...card,
  ignoredSettings: IN_CONTEXT_SETTINGS,
};
