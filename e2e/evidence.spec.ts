import { expect, type Locator, type Page } from '@playwright/test';
import { button, download, expectAccessible, fill, makeTwin, openCsv, test, unfold, view } from './app';
import { animals, readings } from './tables';

const section = (page: Page, name: string | RegExp) => view(page).getByRole('region', { name, exact: true });

async function expectChart(within: Locator) {
  const chart = within.getByRole('img').first();
  await chart.scrollIntoViewIfNeeded();
  await expect(chart.locator('.main-svg').first()).toBeVisible();
  return chart;
}

/** A part of the evidence, unfolded. */
async function opened(page: Page, name: string) {
  await section(page, name).locator('summary').first().click();
  return section(page, name);
}

async function pick(page: Page, label: string, name: string, content: string) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(page, label).click()]);
  await chooser.setFiles({ name, mimeType: 'text/csv', buffer: Buffer.from(content) });
}

test('measures a fill, explains a cell, and keeps markup as text', async ({ page, context }) => {
  const markup = '<a href=away>dog</a>';
  await openCsv(page, animals(240).csv.replaceAll('dog', markup));
  await expectChart(section(page, 'Where the gaps are'));
  await (await unfold(page, 'Fill gaps')).getByRole('switch', { name: 'Multiple imputation' }).check();
  await fill(page, 'context');

  const trust = section(page, 'How far to trust the filled cells');
  await expect(trust.getByRole('row', { name: /^weight/ })).toContainText('Good');
  await expect(section(page, 'Pooled draws')).toContainText('Mean of weight');
  await expectChart(await opened(page, 'Exit depths'));
  const predictions = await opened(page, 'Predictions against the truth');
  await expectChart(predictions);
  await expect(predictions.locator('svg text', { hasText: '<a href=away>' }).first()).toBeVisible();
  await expect(view(page).locator('svg a, .modebar-btn')).toHaveCount(0);

  await button(view(page), 'Next filled cell').click();
  const cell = section(page, /, row \d+/);
  await expect(cell).toContainText('Exit depth');
  await expect(cell.getByRole('columnheader', { name: 'Weight' })).toBeVisible();
  await expectAccessible(page);

  const { name, text } = await download(page, button(trust, 'Report (HTML)'));
  expect(name).toBe('table-filled-report.html');
  await context.setOffline(true);
  const report = await context.newPage();
  await report.setContent(text);
  await expect(report.locator('svg text', { hasText: '<a href=away>' }).first()).toBeVisible();
  await expect(report.locator('a, script')).toHaveCount(0);
});

test('judges a twin, redraws its close rows, and puts real rows in the report only when asked', async ({
  page,
}) => {
  await openCsv(page, animals(400).csv);
  await makeTwin(page, 'tabsds');
  const trust = section(page, 'The evidence');
  await expect(await opened(page, 'What the figures rest on')).toContainText('40 were held out');

  const bar = (await expectChart(await opened(page, 'Privacy'))).locator('.point path').first();
  const lightColour = await bar.evaluate(({ style }) => style.fill);
  await page.emulateMedia({ colorScheme: 'dark' });
  await expect(bar).not.toHaveCSS('fill', lightColour);

  const pairs = await opened(page, 'Pairs of columns');
  await pairs.getByLabel('Another pair: across').selectOption({ label: 'age' });
  await pairs.getByLabel('Another pair: up').selectOption({ label: 'species' });
  await expect(pairs.getByRole('heading', { name: 'Twin: species by age' })).toBeVisible();
  await (await opened(page, 'Utility')).getByLabel('Column to predict').selectOption('weight');
  await expect(section(page, 'Utility').getByRole('columnheader', { name: 'R²' })).toBeVisible();
  await expectAccessible(page);

  expect((await download(page, button(trust, 'Report (HTML)'))).text).not.toContain('Real row ');
  await trust.getByLabel('Include the closest pairs').check();
  expect((await download(page, button(trust, 'Report (HTML)'))).text).toContain('Real row ');

  await button(trust, 'Redraw rows that are too close').click();
  await expect(view(page)).toContainText(/Redrew \d+ rows/);
  const { evidence } = JSON.parse((await download(page, button(trust, 'Figures (JSON)'))).text);
  expect(evidence.privacy).toMatchObject({ nearCopies: { value: 0 }, closest: null });
});

test('finds out a copy that another tool calls a twin', async ({ page }) => {
  const [header, ...rows] = readings(300, 5).trim().split('\n');
  const [seen, unseen] = [rows.slice(0, 200), rows.slice(200)].map((part) => [header, ...part].join('\n'));
  await openCsv(page, seen);
  await page.getByRole('tab', { name: 'Check a twin' }).click();
  await pick(page, 'Choose the twin', 'other.csv', 'a,b\n1,2\n3,4\n');
  await expect(view(page).getByRole('alert')).toContainText('other.csv');
  await pick(page, 'Choose held-out rows', 'unseen.csv', unseen);
  await pick(page, 'Choose the twin', 'copy.csv', seen);
  await expect(section(page, 'How far to trust this twin')).toContainText('The twin copies real rows');
  const attacks = await opened(page, 'Attacks');
  await expect(attacks).toContainText('The twin shows who was in the table.');

  await attacks.getByText('Say what an outsider knows').click();
  await attacks.getByRole('combobox').last().selectOption('secret');
  await button(attacks, 'Run the attacks again').click();
  await expect(attacks).toContainText(`seeks their “${header.split(',').at(-1)}”`);
  await expectAccessible(page);
});

test('compares methods for both jobs', async ({ page }) => {
  await openCsv(page, animals(200).csv);
  await page.getByRole('tab', { name: 'Compare' }).click();
  const networks = view(page).getByRole('group', { name: 'train a network' }).getByRole('checkbox');
  await expect(networks.first()).toBeVisible();
  await expect(networks.and(page.locator(':checked'))).toHaveCount(0);
  await expect(view(page)).toContainText(/\d methods: [\w ]+ seconds\./);
  await view(page).getByLabel('Hide known cells').selectOption('mar');
  await button(page, 'Run the comparison').click();
  const imputers = section(page, 'Which method fills this table best');
  await expect(imputers.getByRole('rowheader').last()).toContainText(/mean/i);
  await expectChart(imputers);
  await button(imputers, 'Use Boosted trees').click();
  await expect((await unfold(page, 'Fill gaps')).getByLabel('Method', { exact: true })).toHaveValue('trees');
  await expect(imputers).not.toContainText('changed since');
  await page.getByRole('checkbox', { name: /^species/ }).uncheck();
  await expect(imputers).toContainText('changed since this comparison');

  await view(page).getByLabel('Job').selectOption('twin');
  await button(page, 'Run the comparison').click();
  await expect(await expectChart(section(page, 'Which method makes the best twin'))).toContainText('TabSDS');
  await expectAccessible(page);
});
