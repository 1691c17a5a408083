// The app, the command line, the benchmark and the contract tests are all driven by this list.
import { auto } from './auto';
import { context } from './context';
import type { Method } from './contract';
import { meanMethod } from './mean';
import { miav } from './miav';
import { spada } from './spada';
import { tabsds } from './tabsds';
import { trees } from './trees';

export const METHODS: readonly Method[] = [auto, context, trees, meanMethod, tabsds, miav, spada];
