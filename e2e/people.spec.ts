import { expect } from '@playwright/test';
import { button, download, expectAccessible, makeTwin, openCsv, test, unfold } from './app';

/** Forty codes with six rows each. One of them has a rare plan. */
const visits = (heading: string) =>
  `${heading},plan,spend\n` +
  Array.from({ length: 240 }, (_, row) => {
    const who = (row * 7) % 40;
    return `K${1000 + 37 * who},${who === 0 ? 'hospice' : ['basic', 'plus'][who % 2]},${(row * 53) % 97}\n`;
  }).join('');

test('follows each person through the time that is chosen', async ({ page }) => {
  const rows = Array.from(
    { length: 240 },
    (_, row) => `${100 + (row >> 2)},${2001 + (row % 4)},${4 - (row % 4)},${(row * row * 53) % 97}\n`,
  );
  await openCsv(page, `patient,year,dose,spend\n${rows.join('')}`);
  await expect(page.getByText(/count as one person’s, in the order of “year”/)).toBeVisible();
  const card = await unfold(page, 'Make synthetic data');
  const time = card.getByLabel('What orders a person’s rows');
  await time.selectOption({ label: 'By “dose”' });
  await expect(page.getByText(/in the order of “dose”/)).toBeVisible();
  await makeTwin(page);
  const twin = (await download(page)).text
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
  expect(new Set(twin.map(([patient]) => patient)).size).toBe(60);
  expect(twin.slice(0, 4).map(([, year]) => year)).toEqual(['2001', '2002', '2003', '2004']);

  await card.getByLabel('Whose each row is').selectOption({ label: 'Each row is a different person' });
  await expect(time).toBeHidden();
});

test('asks whose the rows are, protects them meanwhile, and takes the answer', async ({ page }) => {
  await openCsv(page, visits('ref_id'));
  await expect(page.getByRole('group', { name: /Are rows with the same “ref_id”/ })).toBeVisible();
  await expect(await unfold(page, 'Fill gaps')).toContainText('Automatic: each row by itself');
  await expectAccessible(page);
  await makeTwin(page);
  expect((await download(page)).text).not.toMatch(/hospice|K1037/);
  const card = await unfold(page, 'Make synthetic data');
  await expect(card).toContainText('Left out of plan: “hospice”');

  await page.getByRole('tab', { name: 'Your table' }).click();
  await button(page, 'Yes, one person’s').click();
  await expect(
    page.getByText('Rows with the same “ref_id” count as one person’s: 40 in all. A twin'),
  ).toBeVisible();
  await card.getByLabel('Whose each row is').selectOption({ label: 'Each row is a different person' });
  await makeTwin(page, 'tabsds');
  await expect(card).not.toContainText('hospice');
});
