import { expect } from '@playwright/test';
import { button, expectAccessible, test } from './app';

test('the speed test gives figures to copy', async ({ page, context }) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  await page.getByRole('link', { name: 'Test this computer’s speed' }).click();
  const dialog = page.getByRole('dialog');
  await expect(dialog).toContainText('only the CPU is measured');
  await dialog.getByLabel('Size').selectOption('short');
  await button(dialog, 'Run the test').click();
  await button(dialog, 'Copy the figures').click();
  await expect(dialog.getByText('Copied.')).toBeVisible();
  await expect(dialog.getByRole('alert')).toBeHidden();
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  expect(copied.match(/\| CPU \|.* times \w+ \| Agree \|/g)).toHaveLength(2);
  expect(copied).toMatch(/\| In-context twin \| CPU \| 840 \| [\d.]+ \|/);
  await expectAccessible(page);

  await page.keyboard.press('Escape');
  await expect(dialog).toBeHidden();
  await expect.poll(() => page.workers()).toEqual([]);
});
