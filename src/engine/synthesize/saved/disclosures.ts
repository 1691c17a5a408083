// What a saved generator holds of the real data, for whoever is about to pass it on.
import { listed, named, quoted } from '../../core/words';
import { describeSupport } from '../../methods/common/support';
import { columnOf } from '../../preprocess/encode';
import { spell } from '../../rules/rule';
import type { Fitted } from '../fit/fit';
import { modelsOf } from '../fit/model';

const FORMAT_1 = [
  'It is of format 1, whose labels stand in the order of their first rows and whose dates keep one real cell, so the first row can be read from it. Where a formula links columns, their values can be matched into rows.',
  'Its twins can show labels, codes and dates that one person holds. Guard it as you guard the table, and save it anew from the table.',
];

const OF_SEQUENCES = [
  'regressions and trees of each row on the rows before it',
  'smoothed quantiles of the changes between rows and of the counts of rows',
  'which values never follow which',
];

export function describeDisclosures({
  encoded,
  learnt,
  entries,
  recipes,
  roles,
  protection,
}: Fitted): string[] {
  const keyOf = (column: number): string => encoded.table.columns[column].key;
  const ofKind = (kind: string): string[] =>
    learnt.frame.variables.flatMap((own, at) =>
      own.kind === kind && roles[encoded.columns[at]].treatment === 'modelled'
        ? [columnOf(encoded, at).key]
        : [],
    );
  const rules = (kind: string): string[] =>
    entries.flatMap(({ rule }) => (rule.kind === kind ? [spell(rule, encoded)] : []));
  const codes = (part: 'series' | 'shapes' | 'madeUp' | 'fine'): string[] =>
    recipes.flatMap((recipe, at) => {
      const role = roles[at];
      const isInvented = role.treatment === 'replaced' && !['code', 'phone'].includes(role.kind);
      return recipe && part in recipe && !(part === 'series' && isInvented) ? [keyOf(at)] : [];
    });
  const about = (names: readonly string[], sentence: (list: string) => string): string[] =>
    names.length ? [sentence(named(names))] : [];
  const pools = [...learnt.preprocessor.groupers].flatMap(([at, { examples }]) => {
    const clues =
      examples?.clues.map(({ variable }) => learnt.preprocessor.whole.variables[variable].name) ?? [];
    const name = quoted(columnOf(encoded, Math.min(at, encoded.columns.length - 1)).key);
    return about(
      clues,
      (list) => `Which ${list} each rare label of ${name} occurs with, numbers only roughly.`,
    );
  });
  const { gaps, sequences } = learnt;
  const held = new Set([
    ...modelsOf(learnt).flatMap(({ holds }) => holds ?? ['what the method learnt from the rows']),
    ...(sequences ? [...OF_SEQUENCES, ...describeSupport(sequences.support)] : []),
  ]);

  return [
    'The names and spellings of the columns, the number of rows, and the rules and warnings of the job.',
    ...about(ofKind('category'), (list) =>
      protection && protection.minCategoryRows > 1
        ? `The labels of ${list} that at least ${protection.minCategoryRows} people hold, unless the column was kept whole, and how many rows have each.`
        : `Every label of ${list}, however rare, and how many rows have each.`,
    ),
    ...about(ofKind('number'), (list) =>
      protection
        ? `The values of ${list} that several people share, and smoothed quantiles in place of the others.`
        : `Every value of ${list}, extremes included.`,
    ),
    ...about(rules('lookup'), (list) => `Which value goes with which in ${list}.`),
    ...about(rules('order'), (list) => `The smallest differences in ${list}.`),
    ...pools,
    ...(gaps.layout.learnt.length + gaps.layout.others.length > 0
      ? ['Which columns have gaps together.']
      : []),
    ...about(
      codes('series'),
      (list) => `${protection ? 'A round number above the' : 'The'} highest serial number of ${list}.`,
    ),
    ...about(
      codes('fine'),
      (list) => `The leading parts of ${list} that many people share, and the shapes of their endings.`,
    ),
    ...about(
      [...codes('madeUp'), ...codes('fine')],
      (list) => `A filter that can show that a guess at ${list} is not in the table.`,
    ),
    ...about(
      codes('shapes'),
      (list) => `The shapes of ${list}, and a filter that can show that a guessed code is not in the table.`,
    ),
    ...about(
      learnt.texts.map(({ column }) => keyOf(column)),
      (list) => `A fingerprint of each text of ${list}, against which a guessed text can be checked.`,
    ),
    ...(held.size > 0 ? [`The model: ${listed([...held], Infinity)}.`] : []),
    ...(protection
      ? [
          'It holds no row of the table, but tells more than a twin does, and a model can remember what it was trained on. Share it only with those you trust.',
        ]
      : FORMAT_1),
  ];
}
