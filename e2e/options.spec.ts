import { expect } from '@playwright/test';
import { button, download, fill, makeTwin, openCsv, test, unfold, view } from './app';
import { animals, bookings, fromCsv, toCsv } from './tables';

const addsUp = ([, , , , room, meals, total]: string[]) => Number(room) + Number(meals) === Number(total);

test('found rules are kept until switched off, and a rule of one’s own is checked and kept', async ({
  page,
}) => {
  const rowsOut = async () => fromCsv((await download(page)).text).slice(1);
  await openCsv(page, bookings());
  const rules = await unfold(page, 'Rules');
  await expect(rules).toContainText('2 in force');
  await fill(page, 'mean');
  expect((await rowsOut()).every(addsUp)).toBe(true);

  await rules.getByRole('switch', { name: /total/ }).uncheck();
  await fill(page, 'mean');
  expect((await rowsOut()).every(addsUp)).toBe(false);

  const own = rules.getByLabel('A rule of your own');
  await own.fill('meals<=rooms');
  await own.press('Enter');
  await expect(rules.getByRole('alert')).toContainText('rooms');
  await own.fill('meals<=room');
  await own.press('Enter');
  const obeys = ([, , , , room, meals]: string[]) => Number(meals) <= Number(room);
  const exceptions = fromCsv(bookings())
    .slice(1)
    .filter((row) => !obeys(row)).length;
  await expect(rules).toContainText(`Broken by ${exceptions} of 120 rows.`);
  await makeTwin(page, 'tabsds');
  expect((await rowsOut()).every(obeys)).toBe(true);
});

test('a twin follows its row count, conditions and choice of gaps, and has new ids', async ({ page }) => {
  await openCsv(page, bookings());
  const card = await unfold(page, 'Make synthetic data');
  await expect(card).toContainText('booking_id is replaced or left empty');
  await card.getByLabel('Rows', { exact: true }).fill('75');
  await card.getByRole('switch', { name: 'Gaps like' }).uncheck();
  const condition = card.getByLabel('Only rows where');
  await condition.fill('city=Paris');
  await condition.press('Enter');
  await expect(card.getByRole('alert')).toContainText('Paris');
  await condition.fill('age>=65');
  await condition.press('Enter');
  await expect(card).toContainText(/Met by \d+ of your 120 rows/);

  await makeTwin(page, 'tabsds');
  const rows = fromCsv((await download(page)).text).slice(1);
  expect(rows).toHaveLength(75);
  expect(rows.filter((row) => Number(row[3]) < 65 || row.includes(''))).toEqual([]);
  expect(rows.filter(([id]) => bookings().includes(`${id},`))).toEqual([]);
  await expect(view(page).locator('.notice').first()).toContainText('booking_id');
});

test('a method’s own settings and the seed reach the engine, and the copy rate stands by the slider', async ({
  page,
}) => {
  const twin = async () => {
    await makeTwin(page, 'tabsds');
    return (await download(page)).text;
  };
  await openCsv(page, animals().csv);
  const first = await twin();
  expect(await twin()).toBe(first);
  const card = await unfold(page, 'Make synthetic data');
  await expect(card).toContainText('Use this when you want a faithful twin');

  await (await unfold(page, 'Settings')).getByLabel('Seed').fill('5');
  const reseeded = await twin();
  expect(reseeded).not.toBe(first);
  await card.getByRole('slider').press('Home');
  expect(await twin()).not.toBe(reseeded);
  await expect(card).toContainText(/Last twin: [\d.]+% copies/);
});

test('only the chosen columns are filled, as often as asked', async ({ page }) => {
  await openCsv(page, animals().csv, 'animals.csv');
  const card = await unfold(page, 'Fill gaps');
  await card.getByRole('checkbox', { name: 'species' }).uncheck();
  await card.getByRole('switch', { name: 'Multiple imputation' }).check();
  await card.getByLabel('Number of draws').fill('3');
  await fill(page, 'trees');

  const file = await download(page);
  expect(file.name).toBe('animals-draws.csv');
  const [header, ...rows] = fromCsv(file.text);
  expect(header.slice(0, 3)).toEqual(['.imp', '.id', 'species']);
  expect(rows).toHaveLength(180);
  expect(rows.filter((row) => row[2] === '')).toHaveLength(15);
  const weights = (copy: string) => rows.filter(([imp]) => imp === copy).map((row) => row[4]);
  expect(weights('1')).not.toContain('');
  expect(weights('1')).not.toEqual(weights('2'));

  await view(page).getByLabel('What to download').selectOption('cells');
  expect(fromCsv((await download(page)).text)).toHaveLength(11);
});

test('cells that stay empty are listed, and a table without gaps says so', async ({ page }) => {
  const rows = Array.from({ length: 30 }, (_, row) => [
    row === 2 ? '' : `person${row}@example.org`,
    row === 4 ? '' : row % 9,
  ]);
  await openCsv(page, toCsv([['email', 'visits'], ...rows]));
  await fill(page, 'mean');
  await expect(view(page).getByRole('heading', { name: '1 gap filled, 1 left' })).toBeVisible();
  await expect(view(page)).toContainText('email, row 3: names and other text are never guessed.');
  await download(page);

  await openCsv(page, toCsv(animals().truth), 'whole.csv');
  await expect(button(page, 'Fill gaps')).toBeDisabled();
  await expect(button(page, 'Fill gaps')).toHaveAccessibleDescription('This table has no gaps.');
});
