// The app, the command line, the benchmark and the contract tests are all driven by this list.
import type { Method } from './contract';
import { meanMethod } from './mean';
import { spada } from './spada';
import { tabsds } from './tabsds';

export const METHODS: readonly Method[] = [meanMethod, tabsds, spada];
