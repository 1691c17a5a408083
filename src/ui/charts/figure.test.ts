import { expect, it } from 'vitest';
import type { Chart } from '../../engine/index';
import { toFigure } from './figure';
import type { Palette } from './palette';

const palette = new Proxy({}, { get: () => '#123456' }) as Palette;
const link = '<a href="/away">x</a>';
const axis = { title: link, labels: [link], ticks: [link], slanted: false };
const scale = { title: link, values: [1], range: [0, 2] as [number, number] };

it.each<Chart>([
  { kind: 'bars', title: link, x: axis, series: [{ name: link, role: 'real', values: [1] }] },
  { kind: 'heat', title: link, x: axis, y: axis, values: [[1]], max: 1, colour: 'made', unit: 'share' },
  { kind: 'points', title: link, x: scale, y: scale, names: [link], ideal: {} },
])('hands Plotly no markup in a chart of $kind', (chart) => {
  const figure = JSON.stringify(toFigure(chart, palette));
  expect(figure).toContain('&lt;a href');
  expect(figure).not.toContain('<');
});
