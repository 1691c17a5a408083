import { expect } from '@playwright/test';
import { button, download, dropFile, expectAccessible, fill, openCsv, test, unfold, view } from './app';

/** Pain falls with the dose, and `relief` follows from the pain. */
function trial(rows: number, first = 0): string[] {
  return Array.from({ length: rows }, (_, at) => {
    const row = first + at;
    const [dose, arm] = [((row * 37) % 101) / 10, row % 2];
    const pain = 60 - 3 * dose - 8 * arm + ((row * row * 7) % 13);
    return [row % 5 ? dose : '', ['placebo', 'drug'][arm], pain.toFixed(1), pain < 47 ? 'yes' : 'no'].join();
  });
}
const CSV = ['dose,arm,pain,relief', ...trial(150)].join('\n');
const NEW_ROWS = ['dose,arm,pain', ...trial(12, 200).map((line) => line.replace(/,\w+$/, ''))].join('\n');

test('an analysis is pooled, shifted, and downloaded for R', async ({ page }) => {
  await openCsv(page, CSV);
  const card = await unfold(page, 'Fill gaps');
  await expect(card.getByLabel('Your analysis')).toHaveCount(0);
  await card.getByText('Multiple imputation').click();
  await card.getByLabel('Your analysis').fill('pain ~ dose + group');
  await expect(card.getByRole('alert')).toContainText('no column');
  await card.getByLabel('Your analysis').fill('pain ~ dose * arm');
  await expect(card).toContainText('A linear regression with 4 coefficients');
  await fill(page, 'trees');

  const analysis = page.getByRole('region', { name: 'Your analysis' });
  await expect(analysis.getByRole('row', { name: /^dose / })).toContainText(/-[23]\.?\d* \(/);
  await analysis.getByLabel('If the gaps are not at random').selectOption('dose');
  await expect(page.getByRole('region', { name: 'If the gaps are not at random' })).toContainText('2 SD');
  await expect(page.getByRole('region', { name: 'Have the chains settled?' })).toContainText('Settled');
  await expectAccessible(page);

  await view(page).getByLabel('What to download').selectOption('mids');
  const lines = (await download(page)).text.trim().split('\n');
  expect([lines.length, lines[1].slice(0, 5)]).toEqual([1 + 6 * 150, '0,1,,']);

  await button(view(page), 'Next filled cell').click();
  await expect(page.getByRole('region', { name: 'dose, row 1' })).toContainText(
    /Filled with \d.*The line marks/,
  );
  await view(page).getByLabel('What to download').selectOption('cells');
  expect((await download(page)).text).toMatch(/^\.id,column,.*\n1,dose,/);
});

test('a prediction opens at its first predicted row', async ({ page }) => {
  await openCsv(page, `${CSV.trimEnd()}\n${trial(1, 200)[0].replace(/[^,]*$/, '')}\n`);
  await (await unfold(page, 'Fill gaps')).getByLabel('Method', { exact: true }).selectOption('mean');
  await page.getByRole('tab', { name: 'Predict a column' }).click();
  await button(page, /^Predict its/).click();
  await expect(view(page).locator('[data-cursor]')).toContainText('(filled)');
});

test('a column is predicted for a dropped file, and the saved imputer does the same', async ({ page }) => {
  await openCsv(page, CSV);
  await (await unfold(page, 'Fill gaps')).getByLabel('Method', { exact: true }).selectOption('trees');
  await page.getByRole('tab', { name: 'Predict a column' }).click();
  await expect(page.getByLabel('Column to predict')).toHaveValue('relief');
  await dropFile(page, 'new.csv', NEW_ROWS);
  await expect(page.getByRole('heading', { name: '12 cells predicted in new.csv' })).toBeFocused({
    timeout: 100_000,
  });
  await expect(page.getByRole('region', { name: 'How far to trust' })).toContainText('Categories right', {
    timeout: 100_000,
  });
  await expectAccessible(page);
  const predicted = await download(page);
  expect(
    predicted.text
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(',')[3]),
  ).toEqual(trial(12, 200).map((line) => line.split(',')[3]));
  await view(page).getByLabel('What to download').selectOption('probabilities');
  expect((await download(page)).text).toMatch(/^\.id,column,label,probability\n1,relief,/);

  await button(page, 'Save the imputer').click();
  await expect(page.getByRole('dialog')).toContainText('The real rows: all 150');
  const saved = await download(page, button(page, 'Save the file'));
  await dropFile(page, saved.name, saved.bytes);
  await expect(page.getByText('A saved imputer')).toBeVisible();
  await dropFile(page, 'new.csv', NEW_ROWS);
  await expect(page.getByRole('heading', { name: '12 gaps filled in new.csv' })).toBeFocused({
    timeout: 100_000,
  });
  expect((await download(page, button(page, 'Download'))).text).toBe(predicted.text);
  await expectAccessible(page);
});
