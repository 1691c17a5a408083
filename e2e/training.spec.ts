import { expect } from '@playwright/test';
import { button, download, expectAccessible, openCsv, test, unfold, view } from './app';
import { fromCsv, readings } from './tables';

test('a network says how long it takes, shows its loss and estimates, and can be stopped early', async ({
  page,
}) => {
  await openCsv(page, readings(2000, 8, 0.005));
  await (await unfold(page, 'Settings')).getByLabel('Effort').selectOption('best');
  const card = await unfold(page, 'Fill gaps');
  await expect(card.locator('optgroup[label*="train"] [value=simpdm]')).toBeAttached();
  await card.getByLabel('Method', { exact: true }).selectOption('simpdm');
  await expect(card).toContainText(/SimpDM takes about \d+ /);
  await button(page, 'Fill gaps').click();

  const activity = page.getByRole('region', { name: 'Work in progress' });
  // Two points or more, of which the last is drawn below the first.
  const curve = activity.locator('[data-series=training][points]');
  await expect(curve).toHaveAttribute('points', / /);
  const heights = (await curve.getAttribute('points'))!
    .split(' ')
    .map((point) => Number(point.split(',')[1]));
  expect(heights.at(-1)).toBeGreaterThan(heights[0]);
  await expect(activity.getByRole('listitem').first()).toHaveText(/^sensor_\d, row [\d,]+\s*\d\d\.\d\d$/);
  await expectAccessible(page, '.activity');

  await button(activity, 'Stop and use what you have').click();
  await expect(view(page)).toContainText('with its training stopped early');
  expect(fromCsv((await download(page)).text).flat()).not.toContain('');
});
