// Whether a model can tell the twin's rows from real ones.
import { type Frame, takeRows, type Variable } from '../../core/frame';
import type { Progress } from '../../core/progress';
import type { Random } from '../../core/random';
import { mean } from '../../core/statistics';
import { fitBooster } from '../../models/trees/booster';
import type { Groups } from '../../preprocess/entities/groups';
import { areaUnderCurve, type Figure, type Samples } from './figure';
import { ENOUGH_ROWS, isBelowChance, judge } from './grading';
import { heldPeople, madePeople, rowsPerPerson, seenPeople } from './people';
import type { Detection } from './types';

const FOLDS = 3;
/** With fewer on a side the trees cannot split, and every twin would pass. */
export const LEAST_PEOPLE = 30;
const MOST_ROWS = 20_000;
const MOST_CELLS = 800_000;
/** In a small table the cut into folds moves the score, so it is made several times. */
const SMALL_ROWS = 5000;
const SMALL_REPEATS = 3;

const LIMITS = {
  oneFile:
    'If the twin’s rows were balanced against each other, as Lacuna’s default ones are, the figure is too low, and one file cannot show by how much.',
  seenRows: 'It is tested on real rows that the generator saw, which makes it too low.',
  fewRows: 'With so few real rows to learn from, the trees find only large flaws.',
};

export interface Detected extends Figure {
  limits: Detection['limits'];
}

const hasMissing = ({ variables }: Frame): boolean => variables.some(({ values }) => values.includes(NaN));

/** Gives each row the gaps of a random real row, so that a twin is not found out for being complete. */
function borrowGaps(twin: Frame, real: Frame, random: Random): Frame {
  const lenders = Int32Array.from({ length: twin.rows }, () => random.below(real.rows));
  const variables = twin.variables.map((variable, index) => {
    const { values } = real.variables[index];
    return {
      ...variable,
      values: variable.values.map((value, row) => (Number.isNaN(values[lenders[row]]) ? NaN : value)),
    };
  });
  return { rows: twin.rows, variables };
}

function stack(top: Frame, bottom: Frame): Frame {
  const rows = top.rows + bottom.rows;
  const variables = top.variables.map((variable, index) => {
    const values = new Float64Array(rows);
    values.set(variable.values);
    values.set(bottom.variables[index].values, top.rows);
    return { ...variable, values };
  });
  return { rows, variables };
}

/** The rows that the trees learn from, fold by fold, and rows that have nothing to do with those. */
interface Side {
  dealt: Frame;
  folds: number[];
  independent?: Frame;
}

/** At most `most` random rows, and the fold of each. A person stays in one fold, or the trees would learn them by heart. */
function dealFolds(frame: Frame, { ofRow }: Groups, most: number, random: Random): Side {
  const rows = random.permutation(frame.rows).subarray(0, most);
  const folds = new Map<number, number>();
  for (const row of rows) if (!folds.has(ofRow[row])) folds.set(ofRow[row], folds.size % FOLDS);
  return { dealt: takeRows(frame, rows), folds: Array.from(rows, (row) => folds.get(ofRow[row]) ?? 0) };
}

/** For each fold, the AUC on its own rows, and that on independent rows where there are any. */
async function crossValidate(real: Side, twin: Side, progress: Progress): Promise<Figure[][]> {
  const figures: Figure[][] = [];
  for (let fold = 0; fold < FOLDS; fold++) {
    const part = ({ dealt, folds }: Side, isTested: boolean): Frame =>
      takeRows(
        dealt,
        [...folds.keys()].filter((row) => (folds[row] === fold) === isTested),
      );
    const [top, bottom] = [part(real, false), part(twin, false)];
    const values = new Float64Array(top.rows + bottom.rows).fill(1, top.rows);
    const isTwin: Variable = { name: 'twin', kind: 'category', levels: 2, values };
    const booster = await fitBooster(stack(top, bottom), isTwin, progress.step(fold, FOLDS));
    const score = (rows: Frame): Float64Array =>
      booster.probabilities(rows).filter((_, place) => place % 2 === 1);
    const [high, low] = [twin, real].map((side) => {
      const own = score(part(side, true));
      return [own, side.independent ? score(side.independent) : own];
    });
    figures.push([areaUnderCurve(high[0], low[0]), areaUnderCurve(high[1], low[1])]);
  }
  return figures;
}

/**
 * The AUC of boosted trees. Cross-validation understates it where one fold has too little of what another has too
 * much of: in a balanced twin, and in real rows that the generator was fitted to. So the trees are also tested on
 * a second draw and on held-out rows, and the higher figure counts.
 *
 * They learn from the held-out rows, unless those are so few that even a shuffled column would pass.
 */
export async function measureDetection(
  samples: Samples,
  random: Random,
  progress: Progress,
): Promise<Detected | undefined> {
  const [held, twinPeople] = [heldPeople(samples), madePeople(samples)];
  const isAmple =
    held.ofRow.length >= Math.min(ENOUGH_ROWS, samples.real.rows / 2) && held.count >= LEAST_PEOPLE;
  const unseen = isAmple ? samples.holdout : undefined;
  const [rivals, realPeople] = unseen ? [unseen, held] : [samples.real, seenPeople(samples)];
  if (Math.min(realPeople.count, twinPeople.count) < LEAST_PEOPLE) return undefined;
  const strangers = !unseen && held.count >= LEAST_PEOPLE ? samples.holdout : undefined;
  const limit = Math.min(MOST_ROWS, Math.ceil(MOST_CELLS / rivals.variables.length));
  const repeats = rivals.rows + samples.twin.rows <= SMALL_ROWS ? SMALL_REPEATS : 1;
  const figures: Figure[][] = [];
  for (let repeat = 0; repeat < repeats; repeat++) {
    const real = dealFolds(rivals, realPeople, limit, random);
    const { dealt, folds } = dealFolds(samples.twin, twinPeople, limit, random);
    const withGaps = (made: Frame): Frame =>
      hasMissing(dealt) ? made : borrowGaps(made, real.dealt, random);
    const twin = {
      dealt: withGaps(dealt),
      folds,
      independent: samples.secondDraw && withGaps(samples.secondDraw),
    };
    figures.push(
      ...(await crossValidate({ ...real, independent: strangers }, twin, progress.step(repeat, repeats))),
    );
  }
  const [folded, independent] = figures[0].map(({ noise }, test): Figure => {
    // The folds share training rows, so their mean is about as noisy as that of two independent ones.
    const trials = test === 1 && strangers ? 1 : 2;
    const value = mean(figures.map((own) => own[test].value));
    return { value, fresh: 0.5, noise: noise * Math.sqrt(rowsPerPerson(samples) / trials) };
  });
  return {
    ...(independent.value > folded.value ? independent : folded),
    limits: [
      ...(rivals.rows < ENOUGH_ROWS ? [LIMITS.fewRows] : []),
      ...(unseen || strangers ? [] : [LIMITS.seenRows]),
      ...(samples.secondDraw ? [] : [LIMITS.oneFile]),
    ],
  };
}

/** `what` the trees see: "rows" or "people". */
export function judgeDetection(figure: Detected, what: string): Detection {
  const { verdict } = judge(figure, [0.15, 0.35], {
    good: `A model can barely tell the twin’s ${what} from real ones.`,
    fair: `A model can often tell the twin’s ${what} from real ones.`,
    poor: `A model easily tells the twin’s ${what} from real ones.`,
  });
  const text = `So far under 0.5, it says nothing of realism: the twin follows these real ${what} more closely than fresh ones would.`;
  return { ...figure, verdict: isBelowChance(figure) ? { grade: 'unknown', text } : verdict };
}
