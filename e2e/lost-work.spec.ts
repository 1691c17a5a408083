import { expect } from '@playwright/test';
import { button, download, fill, openCsv, test, unfold, view } from './app';

const CSV = [
  'a,b,c',
  ...Array.from({ length: 40 }, (_, row) => `${row % 9},${row === 0 ? '' : row * 1.5},${row % 4}`),
].join('\n');

test('a stray paste asks before it replaces the table', async ({ page }) => {
  await openCsv(page, CSV);
  await page.evaluate(() => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', 'x\ty\n1\t2\n3\t4\n');
    document.body.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
  });
  await button(page, 'Keep my table').click();
  await expect(page.getByText('40 rows · 3 columns')).toBeVisible();
});

test('a refused number stops the job, and the command follows the format and the shell', async ({ page }) => {
  await openCsv(page, CSV);
  const drawing = (await unfold(page, 'Fill gaps')).getByRole('switch', { name: /imputation|draws/i });
  await drawing.click();
  const draws = page.getByRole('spinbutton', { name: 'Number of draws' });
  await draws.pressSequentially('2000');
  await button(page, 'Fill gaps').click();
  await expect(draws).toBeFocused();
  await expect(page.getByText('Enter a whole number')).toBeVisible();

  await drawing.click();
  await fill(page, 'mean');
  await view(page).getByLabel('Format').selectOption('xlsx');
  await view(page).getByText('About this run').click();
  await view(page).getByLabel('Shell').selectOption('cmd');
  await expect(view(page).locator('.command')).toContainText('-o table-filled.xlsx');
});

test('a correction outlasts a fill of other columns', async ({ page }) => {
  await openCsv(page, CSV.replace('\n3,4.5,', '\n,4.5,'));
  await fill(page, 'mean');
  await button(view(page), 'Next filled cell').click();
  await page.getByLabel('Your own value').fill('7.5');
  await (await unfold(page, 'Fill gaps')).getByRole('checkbox', { name: /^b/ }).uncheck();
  await fill(page);
  expect((await download(page)).text.split('\n')[1]).toBe('0,7.5,0');
});

test('a rule, a marker and a correction count though they are only typed', async ({ page }) => {
  await openCsv(page, CSV);
  const rule = (await unfold(page, 'Rules')).getByLabel('A rule of your own');
  await rule.fill('d>=50');
  await button(page, 'Fill gaps').click();
  await expect(rule).toBeFocused();
  await expect(rule).toHaveAttribute('aria-invalid', 'true');

  await rule.fill('b>=50');
  await (await unfold(page, 'Fill gaps')).getByLabel('Method', { exact: true }).selectOption('mean');
  await page.getByRole('columnheader', { name: /^b/ }).click();
  await page.getByLabel('Another marker').fill('1.5');
  await button(page, 'Fill gaps').click({ force: true });
  await expect(page.getByRole('heading', { name: '2 gaps filled' })).toBeVisible();

  await button(view(page), 'Next filled cell').click();
  await page.getByLabel('Your own value').fill('-5');
  const [, first, second] = (await download(page)).text.split('\n').map((line) => Number(line.split(',')[1]));
  expect(first).toBe(-5);
  expect(second).toBeGreaterThanOrEqual(50);
  await expect(page.getByText('Check your “-5')).toBeVisible();
});
