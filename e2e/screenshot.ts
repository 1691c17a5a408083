// The picture of the README: the example table, filled, with one cell explained.
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { button, expectOpen, fill, test, view } from './app';

test('takes the screenshot', async ({ page }) => {
  await button(page, 'Try an example').click();
  await expectOpen(page, 'hospital-stays.csv');
  await fill(page);
  // The interval is calibrated once the error has been measured.
  await expect(view(page)).toContainText('90% intervals hold');

  const title = view(page).locator('.panel h2');
  await expect(async () => {
    await button(view(page), 'Next filled cell').click();
    await expect(title).toContainText('weight_kg', { timeout: 1000 });
  }).toPass();
  await expect(view(page).locator('.panel .main-svg').first()).toBeVisible();
  await page.mouse.move(0, 0);
  await page.evaluate(() => scrollTo(0, 0));
  await page.screenshot({ path: join(import.meta.dirname, '../docs/screenshot.png') });
});
