// Names how the twin is unlike the table, where the figures show a known kind of fault.
import type { Progress } from '../../core/progress';
import { sum } from '../../core/statistics';
import { count, listed, percent, quoted } from '../../core/words';
import { compareShares } from './figure';
import { impossiblePairs } from './label-pairs';
import { madePeople, rowsPerPerson, seenPeople } from './people';
import { droppedLevels, levelCounts } from './shape';
import { associationKept, type Pair } from './trend';
import type { Aligned } from './align';
import { beyondChance, excess } from './grading';
import type { ColumnFidelity, Finding } from './types';

/**
 * For each label of a category, whether the evidence may name it. Not if few people hold it, nor if the twin has
 * stand-ins for the column, as for doctors' names: the evidence travels with the twin.
 */
export function nameableLabels({ columns, samples }: Aligned, index: number): boolean[] {
  const [seen, made] = [samples.real, samples.twin].map(({ variables }) => levelCounts(variables[index]));
  const isReplaced = sum(made.filter((_, level) => seen[level] === 0)) > sum(made) / 2;
  return columns[index].isRare.map((isRare, level) => !isRare && (made[level] > 0 || !isReplaced));
}

function lostRelations({ columns, samples }: Aligned, pairs: Pair[]): Finding[] {
  const floor = Math.max(0.2, 4 / Math.sqrt(Math.min(seenPeople(samples).count, madePeople(samples).count)));
  const firm = pairs.filter((pair) => pair.firm >= floor);
  const kept = associationKept(firm);
  if (kept < 0.4) {
    const text = `The relations between columns are lost, as if each column had been shuffled: the twin keeps ${percent(Math.max(0, kept))} of their strength.`;
    return [{ kind: 'lost-relations', text, columns: [] }];
  }
  const loose = columns.filter((_, index) => {
    const own = firm.filter(({ first, second }) => first === index || second === index);
    return own.some((pair) => pair.firm >= 1.5 * floor) && associationKept(own) < 0.25;
  });
  if (loose.length === 0) return [];
  const names = listed(loose.map(({ name }) => quoted(name)));
  return [
    {
      kind: 'lost-relations',
      text: `The twin has lost how ${names} relate${loose.length === 1 ? 's' : ''} to the other columns, as if shuffled.`,
      columns: loose.map(({ name }) => name),
    },
  ];
}

function categoryFaults(aligned: Aligned, index: number): Finding[] {
  const { columns, samples } = aligned;
  const [real, twin] = [samples.real.variables[index], samples.twin.variables[index]];
  if (real.kind !== 'category') return [];
  const { name, labels, isRare } = columns[index];
  const [seen, made] = [levelCounts(real), levelCounts(twin)];
  const isNameable = nameableLabels(aligned, index);
  const spell = (levels: number[]): string =>
    levels.every((level) => isNameable[level])
      ? listed(levels.map((level) => quoted(labels[level])))
      : count(levels.length, 'label');
  const faults: Finding[] = [];
  const dropped = droppedLevels(real, twin, rowsPerPerson(samples)).filter((level) => !isRare[level]);
  if (dropped.length > 0) {
    const share = percent(sum(dropped.map((level) => seen[level])) / sum(seen));
    faults.push({
      kind: 'dropped-category',
      text: `The twin has dropped ${spell(dropped)} from ${quoted(name)}: ${share} of the real rows.`,
      columns: [name],
    });
  }
  const invented = [...made.keys()].filter((level) => seen[level] === 0 && made[level] > 0);
  // A fresh row has a new label about as often as a real row has one of its own (Good and Turing).
  const lone = seen.filter((rows) => rows === 1).length;
  const novel = compareShares(sum(invented.map((level) => made[level])), sum(made), lone, sum(seen));
  if (
    beyondChance({ ...novel, noise: novel.noise * Math.sqrt(rowsPerPerson(samples)) }) &&
    excess(novel) > 0.01
  ) {
    faults.push({
      kind: 'invented-category',
      text: `In ${quoted(name)}, ${percent(novel.value)} of the twin’s rows have labels that no real row has: ${spell(invented)}.`,
      columns: [name],
    });
  }
  return faults;
}

export async function fidelityFaults(
  aligned: Aligned,
  columns: ColumnFidelity[],
  pairs: Pair[],
  progress: Progress,
): Promise<Finding[]> {
  const lost = lostRelations(aligned, pairs);
  const isNameable = aligned.samples.real.variables.map(({ kind }, index) =>
    kind === 'category' ? nameableLabels(aligned, index) : [],
  );
  const faults = [
    ...(lost.length > 0 ? lost : await impossiblePairs(aligned, isNameable, progress)),
    ...columns.flatMap((_, index) => categoryFaults(aligned, index)),
  ];
  const misshapen = columns.filter((column) => column.verdict.grade === 'poor' && excess(column) > 0.2);
  if (misshapen.length > 0) {
    const names = listed(misshapen.map(({ name }) => quoted(name)));
    faults.push({
      kind: 'wrong-shape',
      text: `The twin’s values in ${names} are spread quite unlike the real ones.`,
      columns: misshapen.map(({ name }) => name),
    });
  }
  return faults;
}
