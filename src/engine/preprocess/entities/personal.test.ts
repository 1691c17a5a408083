import { expect, it } from 'vitest';
import { made } from '../../testing/tables';
import { personalKind } from './personal';

it.each([
  ['Propriétaire', ['Maëlys Roux', 'Gwenn Faure', 'Loïc Morel'], 'name'],
  ['Reçu de', ['Léa Roux', 'Chloé Faure', 'Noé Morel', 'Gwenn Roux'], 'name'],
  ['Signataire', ['ROUX Hélène', 'FAURE Jean-Pierre', 'MOREL Loïc'], 'name'],
  ['Unterschrift', ['Weiß, Jürgen', 'Koch, Käthe', 'Vogt, Wiebke'], 'name'],
  ['owner', ['First Owner', 'Second Owner', 'Third Owner'], undefined],
  ['Parroquia', ['San José', 'Santa María', 'San Pedro'], undefined],
  ['cépage', ['Pinot Noir', 'Chenin Blanc', 'Petit Verdot'], undefined],
])('tells whether the labels that repeat under %s are names', async (heading, labels, kind) => {
  const table = await made(60, (_, row) => ({ [heading]: labels[row % labels.length], paid: row % 7 }));
  expect(personalKind(table.columns[0])).toBe(kind);
});
