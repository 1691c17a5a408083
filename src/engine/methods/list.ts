// The app, the command line, the benchmark and the contract tests are all driven by this list.
import { auto } from './auto';
import { cacti } from './cacti';
import { chain } from './chain';
import { context } from './context';
import type { Method } from './contract';
import { eggGae } from './egg-gae';
import { kbformer } from './kbformer';
import { meanMethod } from './mean';
import { miav } from './miav';
import { misshdd } from './misshdd';
import { npt } from './npt';
import { refidiff } from './refidiff';
import { simpdm } from './simpdm';
import { spada } from './spada';
import { spadaFlow } from './spada/flow';
import { tabdlm } from './tabdlm';
import { tabdar } from './tabdar';
import { tabsds } from './tabsds';
import { trees } from './trees';

export const METHODS: readonly Method[] = [
  auto,
  context,
  chain,
  trees,
  meanMethod,
  cacti,
  npt,
  eggGae,
  simpdm,
  misshdd,
  refidiff,
  tabdar,
  kbformer,
  tabsds,
  miav,
  spada,
  spadaFlow,
  tabdlm,
];
