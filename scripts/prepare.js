// npm runs this before it packs, links or installs from git, and also when it sets up a checkout.
// That last needs no build, and is the first step of an install from git, which would then build twice.
import { realpathSync } from 'node:fs';
import { join, relative } from 'node:path';

const { npm_command: command, npm_config_global: global, INIT_CWD: from = '.' } = process.env;
const isWithin = !relative(join(import.meta.dirname, '..'), realpathSync(from)).startsWith('..');
const isSetUp = isWithin && ['ci', 'install', 'update'].includes(command) && global !== 'true';

if (!isSetUp) await (await import('./build.js')).build(['app', 'library']);
