import { expect } from '@playwright/test';
import { button, openCsv, test, unfold, view } from './app';
import { dispatches, fillAndCheck, makeTwinAndCheck, openAnimals } from './both-jobs';
import { readings } from './tables';

test('without WebGPU, both jobs run on the CPU and nothing leaves the origin', async ({ page }) => {
  const requested: string[] = [];
  page.context().on('request', (request) => requested.push(request.url()));
  await openAnimals(page);
  await expect(page.getByRole('region', { name: 'Settings' })).toContainText(/Runs on the CPU\. .*WebGPU/);

  await fillAndCheck(page);
  await view(page).getByText('What Auto chose').click();
  await expect(view(page).getByText(/^weight: [a-z -]+ \d+%/)).toBeVisible();
  await makeTwinAndCheck(page);
  await expect(view(page)).toContainText(/Auto \(Chain of networks\), in .* s on the CPU/);
  expect(await dispatches(page)).toEqual({});
  // The worker's requests are seen too, so the watch on other origins covers it.
  expect(requested.some((url) => url.endsWith('.onnx'))).toBe(true);

  const settings = await unfold(page, 'Settings');
  await settings.getByLabel('Back end').selectOption('webgpu');
  await expect(settings.locator('.field-error')).toContainText('WebGPU');
});

test('a long job is shared among threads, one for each core', async ({ page }) => {
  const cores = await page.evaluate(() => navigator.hardwareConcurrency);
  const workers = 1 + (cores > 1 ? Math.min(cores, 4) : 0);
  await openCsv(page, readings(30_000, 6, 0.3));
  await (await unfold(page, 'Fill gaps')).getByLabel('Method', { exact: true }).selectOption('context');
  await button(page, 'Fill gaps').click();
  await expect.poll(() => page.workers().length).toBe(workers);

  // A thread that lost its messages would hold the job up, and one that failed would be gone.
  const bar = page.getByRole('progressbar', { name: 'Filling gaps' });
  const done = async () => Number(await bar.getAttribute('aria-valuenow'));
  await expect.poll(done).toBeGreaterThan((await done()) + 2);
  expect(page.workers()).toHaveLength(workers);
});
