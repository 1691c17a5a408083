// Nothing is lost, and nothing is mixed up.
import { expect, type Page } from '@playwright/test';
import { button, download, dropFile, expectOpen, fill, openCsv, test, unfold, view } from './app';
import { animals, fromCsv, readings } from './tables';

const activity = (page: Page) => page.getByRole('region', { name: 'Work in progress' });

/** A job that would take minutes. */
async function startLongJob(page: Page) {
  await openCsv(page, readings(3000, 12), 'readings.csv');
  const card = await unfold(page, 'Fill gaps');
  await card.getByLabel('Method', { exact: true }).selectOption('trees');
  await card.getByRole('switch', { name: 'Multiple imputation' }).check();
  await card.getByLabel('Number of draws').fill('100');
  await button(page, 'Fill gaps').click();
  await expect(activity(page).getByRole('progressbar')).toHaveAttribute('aria-valuenow');
}

test('a long job shows its time left, leaves the grid usable, and stops when cancelled', async ({ page }) => {
  await startLongJob(page);
  await expect(activity(page)).toContainText(' left');
  await page.getByRole('grid').press('Control+End');
  await expect(page.getByRole('row', { name: /^3,000 .*\d\.\d\d/ })).toBeVisible();

  const [worker] = page.workers();
  await button(page, 'Cancel').click();
  await expect(page.getByText('Cancelled.')).toBeVisible();
  await expect(page.getByRole('tab', { name: 'Filled' })).toBeHidden();
  // The same worker goes on, so the job itself heeded the cancel.
  await page.getByRole('switch', { name: 'Multiple imputation' }).uncheck();
  await fill(page, 'mean');
  expect(page.workers()).toContain(worker);
});

test('a worker that does not heed a cancel is replaced, with the table still open', async ({ page }) => {
  await startLongJob(page);
  const [worker] = page.workers();
  const closed = worker.waitForEvent('close', { timeout: 60_000 });
  await worker.evaluate('setTimeout(() => { for (;;); }), undefined');
  await button(page, 'Cancel').click();
  await expect(page.getByText('The work had to be stopped by force.')).toBeVisible();
  await closed;

  await page.getByRole('switch', { name: 'Multiple imputation' }).uncheck();
  await fill(page, 'mean');
  expect(fromCsv((await download(page)).text)).toHaveLength(3001);
});

test('a crashed worker restarts with the table as the user had typed it', async ({ page }) => {
  await openCsv(page, animals().csv);
  const age = view(page).getByRole('columnheader', { name: 'age' });
  await age.click();
  await page.getByLabel('Type', { exact: true }).selectOption('category');
  await expect(age).toContainText('category');

  await page.workers()[0].evaluate('setTimeout(() => { throw new Error("out of memory"); }), undefined');
  await expect(page.getByText('The engine crashed and was started again.')).toBeVisible();
  await expect(age).toContainText('category');
  await fill(page, 'mean');
  expect(fromCsv((await download(page)).text).flat()).not.toContain('');
});

test('a second drop during a job ends that job', async ({ page }) => {
  await startLongJob(page);
  const [first] = page.workers();
  await openCsv(page, animals().csv, 'animals.csv');
  await expect(activity(page)).toBeHidden();
  await expect.poll(() => page.workers()).not.toContain(first);
  await expect(page.getByRole('tab', { name: 'Filled' })).toBeHidden();

  await fill(page, 'mean');
  const file = await download(page);
  expect(file.name).toBe('animals-filled.csv');
  expect(fromCsv(file.text)[0]).toEqual(animals().cells[0]);
});

test('a result that was not downloaded is not given up without a question', async ({ page }) => {
  await openCsv(page, animals().csv, 'animals.csv');
  await fill(page, 'mean');

  await dropFile(page, 'readings.csv', readings(20, 3));
  await button(page.getByRole('dialog'), 'Keep my result').click();
  await expectOpen(page, 'animals.csv');

  const asked = page.waitForEvent('dialog');
  await page.close({ runBeforeUnload: true });
  expect((await asked).type()).toBe('beforeunload');
  await (await asked).dismiss();

  await download(page);
  page.on('dialog', () => expect('no question once it is downloaded').toBeUndefined());
  await page.reload();
  await expect(button(page, 'Try an example')).toBeVisible();
});
