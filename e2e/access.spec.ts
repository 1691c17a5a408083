// The keyboard, screen readers, both colour schemes and small screens.
import { expect, type Locator, type Page } from '@playwright/test';
import {
  button,
  dropFile,
  expectAccessible,
  expectOpen,
  fill,
  makeTwin,
  openCsv,
  test,
  unfold,
  view,
} from './app';
import { animals, bookings } from './tables';

const screens = [
  { name: 'a laptop in the light', viewport: { width: 1366, height: 800 }, colorScheme: 'light' },
  { name: 'a phone in the dark', viewport: { width: 360, height: 740 }, colorScheme: 'dark' },
] as const;

for (const { name, ...screen } of screens) {
  test.describe(`on ${name}`, () => {
    test.use(screen);

    test('axe finds nothing, and nothing sticks out sideways', async ({ page }) => {
      async function check() {
        await expectAccessible(page);
        expect(
          await page.evaluate(() => document.documentElement.scrollWidth - innerWidth),
        ).toBeLessThanOrEqual(0);
      }
      await dropFile(page, 'empty.csv', '');
      await expect(page.getByRole('alert')).toBeVisible();
      await check();

      await openCsv(page, bookings().replace(/(B-1007,\w+,\w+),\d+/, '$1,-999'));
      for (const card of ['Fill gaps', 'Make synthetic data', 'Rules', 'Settings'] as const)
        await unfold(page, card);
      await page.getByRole('columnheader', { name: 'city' }).click();
      await check();

      await makeTwin(page, 'tabsds');
      await check();
      await fill(page, 'mean');
      await button(view(page), 'Next filled cell').click();
      await check();

      await dropFile(page, 'animals.csv', animals().csv);
      await expect(page.getByRole('dialog')).toBeVisible();
      await check();
    });
  });
}

test('on a phone with large text, questions come first, and panels and cells are in sight', async ({
  page,
}) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await openCsv(page, bookings().replace(/(B-1007,\w+,\w+),\d+/, '$1,-999'));
  const topOf = async (target: Locator) => (await target.boundingBox())!.y;
  expect(await topOf(button(page, '-999 marks a gap'))).toBeLessThan(await topOf(button(page, 'Fill gaps')));
  await page.getByRole('columnheader', { name: 'city' }).click();
  await expect(page.getByRole('region', { name: 'city' })).toBeInViewport({ ratio: 0.9 });

  await page.evaluate(() => (document.documentElement.style.fontSize = '32px'));
  const cut = (cells: HTMLElement[]) =>
    cells.filter((cell) => cell.scrollHeight > cell.clientHeight || cell.scrollWidth > cell.clientWidth)
      .length;
  await expect.poll(() => page.locator('.grid-cell').evaluateAll(cut)).toBe(0);
});

test('on a phone, a panel leaves its cell in sight, and a cell is drawn as it is written', async ({
  page,
}) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await openCsv(page, bookings());
  await fill(page, 'mean');
  // This leaves row 15 low in the grid, where the panel will open.
  await page.getByRole('grid').evaluate((grid) => grid.scrollTo(grid.scrollWidth, 200));
  await view(page).locator('[data-state=filled][role=gridcell]').first().click();
  await expect(view(page).locator('.panel h2')).toHaveText('total, row 15');
  const cell = view(page).locator('[data-cursor]');
  await expect(cell).toBeInViewport({ ratio: 0.9 });
  await expect(cell).toHaveCSS('font-variant-ligatures', 'no-contextual');

  const [sentence, own] = [
    view(page).locator('.panel .evidence p').first(),
    page.getByLabel('Your own value'),
  ];
  for (const part of [sentence, own]) await expect(part).toBeInViewport({ ratio: 0.9 });
  expect((await sentence.boundingBox())!.y).toBeLessThan((await own.boundingBox())!.y);
});

test('on a phone, the tabs stay in one row, with the chosen one in sight', async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await openCsv(page, bookings());
  await fill(page, 'mean');
  const tabs = page.getByRole('tab');
  expect(await tabs.evaluateAll((all) => new Set(all.map((tab) => tab.getBoundingClientRect().y)).size)).toBe(
    1,
  );
  await tabs.nth(1).press('End');
  await expect(tabs.last()).toBeInViewport({ ratio: 0.95 });
});

async function tabTo(page: Page, target: Locator) {
  for (let presses = 0; presses < 30; presses++) {
    if (await target.evaluate((element) => element === document.activeElement)) return;
    await page.keyboard.press('Tab');
  }
  await expect(target).toBeFocused();
}

test('the keyboard alone leads from the first screen to a download', async ({ page }) => {
  await tabTo(page, button(page, 'Try an example'));
  await page.keyboard.press('Enter');
  await expectOpen(page, 'hospital-stays.csv');

  await tabTo(page, button(page, 'Fill gaps'));
  await page.keyboard.press('Enter');
  await expect(page.getByRole('heading', { name: /^\d+ gaps filled$/ })).toBeFocused({ timeout: 200_000 });

  await tabTo(page, button(view(page), 'Download'));
  const saved = page.waitForEvent('download');
  await page.keyboard.press('Enter');
  expect((await saved).suggestedFilename()).toBe('hospital-stays-filled.csv');

  const grid = view(page).getByRole('grid');
  await tabTo(page, grid);
  for (const key of ['ArrowDown', 'ArrowDown', 'ArrowRight', 'Home']) await page.keyboard.press(key);
  await expect(page.locator(`[id="${await grid.getAttribute('aria-activedescendant')}"]`)).toHaveText(
    'S-24002',
  );
});
