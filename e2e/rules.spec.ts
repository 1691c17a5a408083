import { expect } from '@playwright/test';
import { Random } from '../src/engine/core/random';
import { download, expectAccessible, fill, openCsv, test, view } from './app';
import { fromCsv, toCsv } from './tables';

/** Only smokers have a count, and a few of theirs are missing. */
function survey() {
  const random = new Random(5);
  const rows = Array.from({ length: 90 }, (_, row) => {
    const smokes = random.uniform() < 0.5;
    return [20 + random.below(50), smokes ? 'yes' : 'no', smokes && row % 8 ? 1 + random.below(30) : ''];
  });
  return toCsv([['age', 'smoker', 'cigarettes'], ...rows]);
}

test('cells that do not apply stay empty until their pattern is switched off', async ({ page }) => {
  const emptyAmong = async () => {
    const rows = fromCsv((await download(page)).text).filter(([, , cigarettes]) => cigarettes === '');
    return [...new Set(rows.map(([, smoker]) => smoker))];
  };
  await openCsv(page, survey());
  const card = page.getByRole('region', { name: 'Does not apply' });
  await expect(card).toContainText('in 1 column');
  await expect(page.getByText('7 gaps in 1 column. 42 empty cells do not apply.')).toBeVisible();
  await expect(page.getByText('7 gaps (2.6%) · 42 cells not applicable')).toBeVisible();
  await expect(view(page)).toContainText(/The table has 7 gaps.*leaves out 42 empty cells/);
  await fill(page, 'mean');
  await expect(page.getByRole('region', { name: 'Rules' })).toContainText('none in force');
  await expect(view(page).getByText('1 does-not-apply pattern kept', { exact: true })).toBeVisible();
  await expect(view(page)).toContainText('“cigarettes” does not apply where smoker is “no”');
  expect(await emptyAmong()).toEqual(['no']);

  await card.locator('summary').click();
  await expectAccessible(page, '[aria-label="Does not apply"]');
  await card.getByRole('switch').uncheck();
  await expect(page.getByText('49 gaps in 1 column.')).toBeVisible();
  await expect(page.getByText('The table has 49 gaps')).toBeAttached();
  await fill(page, 'mean');
  expect(await emptyAmong()).toEqual([]);
  await expect(view(page)).toContainText("--skip-rule 'cigarettes if smoker=no'");
});
