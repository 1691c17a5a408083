// A top private table's row with all that hangs from it, summed up in one row and judged as one person.
import { takeRows, type Frame } from '../../core/frame';
import type { Progress } from '../../core/progress';
import type { Random } from '../../core/random';
import { sequencesOf } from '../../preprocess/panel';
import { detectPeople, measureWholePrivacy } from '../synthesis/whole-people';
import { averagesOf, RANGE, summarize } from '../synthesis/whole-people/summaries';
import { onBoth, type Both, type Family, type Member } from './family';
import type { UnitEvidence } from './types';

export const hangingFrom = ({ members }: Family, { name }: Member): Member[] =>
  members.filter((member) => member.unit === name && member.name !== name);

function flatten(family: Family, member: Member): Both<Frame> {
  const summaries = family.members.flatMap((child) => {
    const link = child.belongsTo;
    if (link?.parent.table !== member.name || child.unit !== member.unit) return [];
    const below = flatten(family, child);
    const statistics = below.real.variables.map((variable) => [
      ...averagesOf(variable),
      ...(variable.kind === 'number' ? [RANGE] : []),
    ]);
    return onBoth((side) =>
      summarize(below[side], sequencesOf(family.follow([link], side), member.frames[side].rows), statistics),
    );
  });
  return onBoth((side) => ({
    rows: member.frames[side].rows,
    variables: [member.frames, ...summaries].flatMap((frames) => frames[side].variables),
  }));
}

export async function judgeUnit(
  { family, second }: { family: Family; second?: Family },
  top: Member,
  random: Random,
  progress: Progress,
): Promise<UnitEvidence> {
  const { real, twin } = flatten(family, top);
  const { seenRows, heldBackRows } = top.own;
  const holdout = heldBackRows.length > 0 ? takeRows(real, heldBackRows) : undefined;
  const secondDraw = second && flatten(second, second.member(top.name)).twin;
  const samples = { real: takeRows(real, seenRows), twin, holdout, secondDraw };
  const detection = await detectPeople(samples, random.fork('detection'), progress.step(0, 2));
  const { privacy, findings } = await measureWholePrivacy(
    samples,
    random.fork('privacy'),
    progress.step(1, 2),
  );
  const below = hangingFrom(family, top).map(({ name }) => name);
  return { table: top.name, below, detection, privacy, faults: findings };
}
