// `npm test`: installs what is missing, runs the unit and browser tests, and ends on one line of totals.
import './install.js';
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ensureBrowser } from './browser.js';

const root = join(import.meta.dirname, '..');
const report = join(root, '.cache', 'test-report.json');
const env = { ...process.env, LACUNA_CHROMIUM: await ensureBrowser(), PLAYWRIGHT_JSON_OUTPUT_FILE: report };

/** A runner that fails without a failed test, as on a crash, still counts as one failure. */
function run(command, count) {
  rmSync(report, { force: true });
  const { status } = spawnSync(command, { cwd: root, env, shell: true, stdio: 'inherit' });
  try {
    const [passed, total] = count(JSON.parse(readFileSync(report, 'utf8')));
    return { passed, failed: Math.max(total - passed, status === 0 ? 0 : 1) };
  } catch {
    return { passed: 0, failed: 1 };
  }
}

const unit = run(
  `npx vitest run --reporter=default --reporter=json --outputFile.json="${report}"`,
  (json) => [json.numPassedTests, json.numTotalTests],
);
const browser = run('npx playwright test --reporter=list,json', ({ stats }) => [
  stats.expected,
  stats.expected + stats.unexpected + stats.flaky + stats.skipped,
]);
const failed = unit.failed + browser.failed;
console.log(`${unit.passed + browser.passed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
