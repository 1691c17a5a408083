// Runs Python with the packages of a requirements file: `node scripts/python.js REQUIREMENTS [ARGUMENTS]`.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';

const root = join(import.meta.dirname, '..');
const venv = join(root, '.venv');
const isWindows = process.platform === 'win32';
const inVenv = (name) => join(venv, isWindows ? `Scripts/${name}.exe` : `bin/${name}`);

function setUp(command, args, advice) {
  // Set-up talks on standard error, since standard output may be a command's results.
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2] });
  if (status !== 0) {
    throw new Error(`${advice}, or set LACUNA_PYTHON to an interpreter that has the packages.`);
  }
}

/**
 * The path of an interpreter that has the packages of `requirements` (a path from the project's root).
 * Makes .venv on first use, and installs again only when that file has changed.
 */
export function python(requirements) {
  if (process.env.LACUNA_PYTHON) return process.env.LACUNA_PYTHON;
  const file = resolve(root, requirements);
  const wanted = readFileSync(file, 'utf8');
  // pip is the last thing that venv writes, so an interrupted attempt is made again.
  if (!existsSync(inVenv('pip')) || !existsSync(inVenv('python'))) {
    const advice = 'Could not make .venv. Install Python 3.11 or later with its venv module';
    setUp(isWindows ? 'python' : 'python3', ['-m', 'venv', '--clear', venv], advice);
  }
  const receipt = join(venv, relative(root, file).replace(/\W+/g, '-'));
  if (!existsSync(receipt) || readFileSync(receipt, 'utf8') !== wanted) {
    console.error(`Installing ${requirements} into .venv`);
    const install = ['-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', '-r', file];
    setUp(inVenv('python'), install, `Could not install ${requirements}. Mend what pip reports above`);
    writeFileSync(receipt, wanted);
  }
  return inVenv('python');
}

function main([requirements, ...args]) {
  try {
    if (!requirements) throw new Error('Usage: node scripts/python.js REQUIREMENTS [ARGUMENTS]');
    const { status, error } = spawnSync(python(requirements), args, { stdio: 'inherit' });
    if (error) throw new Error(`Could not start Python: ${error.message}`);
    return status ?? 1;
  } catch (error) {
    console.error(error.message);
    return 1;
  }
}

if (process.argv[1] && realpathSync(process.argv[1]) === import.meta.filename) {
  process.exitCode = main(process.argv.slice(2));
}
