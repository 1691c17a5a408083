// The main path, which each back end has to pass.
import { expect, type Page } from '@playwright/test';
import { download, fill, makeTwin, openCsv, unfold, view } from './app';
import { animals, fromCsv } from './tables';

const { csv, cells, truth } = animals();
const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

export const openAnimals = (page: Page) => openCsv(page, csv, 'animals.csv');

export async function fillAndCheck(page: Page, method?: string) {
  await fill(page, method);
  await expect(view(page).getByRole('heading', { name: '15 gaps filled' })).toBeVisible();
  await expect(view(page).getByRole('gridcell', { name: '(filled)' }).first()).toBeVisible();

  const file = await download(page);
  expect(file.name).toBe('animals-filled.csv');
  const filled = fromCsv(file.text);
  const known = filled.map((line, row) =>
    line.map((cell, column) => (cells[row][column] === '' ? '' : cell)),
  );
  expect(known).toEqual(cells);

  const rowsWithGap = (column: number) => [...cells.keys()].filter((row) => cells[row][column] === '');
  for (const row of rowsWithGap(0)) expect(filled[row][0]).toBe(truth[row][0]);
  for (const row of rowsWithGap(2)) expect(filled[row][2]).toMatch(/^\d+\.\d\d$/);
  // The column's mean would be off by about 6.
  expect(
    mean(rowsWithGap(2).map((row) => Math.abs(Number(filled[row][2]) - Number(truth[row][2])))),
  ).toBeLessThan(2);
}

/** Few, since the software adapter is slow. */
const TWIN_ROWS = 20;

export async function makeTwinAndCheck(page: Page, method?: string) {
  await (
    await unfold(page, 'Make synthetic data')
  )
    .getByLabel('Rows', { exact: true })
    .fill(String(TWIN_ROWS));
  await makeTwin(page, method);
  const file = await download(page);
  expect(file.name).toBe('animals-synthetic.csv');
  const [header, ...rows] = fromCsv(file.text);
  expect(header).toEqual(cells[0]);
  expect(rows).toHaveLength(TWIN_ROWS);
  for (const row of rows)
    expect(row.join()).toMatch(/^(dog|cat|),\d+\.\d,(\d+\.\d\d)?,\d+,(black|brown|white)$/);

  const real = new Set(truth.map((row) => row.join()));
  expect(rows.filter((row) => real.has(row.join())).length).toBeLessThan(3);
  const heightOf = (species: string) =>
    mean(rows.filter((row) => row[0] === species).map((row) => Number(row[1])));
  expect(heightOf('dog') - heightOf('cat')).toBeGreaterThan(15);
}

/** `Runtime.dispatches`, as the result in view reports it. */
export async function dispatches(page: Page) {
  await view(page).getByText('About this run').click();
  const rows = view(page).getByRole('table').filter({ hasText: 'WebGPU kernel' }).locator('tbody tr');
  const lines = (await rows.allInnerTexts()).map((line) => line.trim().split(/\s+/));
  return Object.fromEntries(lines.map(([kernel, times]) => [kernel, Number(times.replaceAll(',', ''))]));
}
