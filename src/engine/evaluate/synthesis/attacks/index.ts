// The three risks by which European regulators judge whether data are anonymous, for what an outsider is taken to know.
import { InputError } from '../../../core/errors';
import type { Progress } from '../../../core/progress';
import type { Random } from '../../../core/random';
import { normalQuantile } from '../../../core/statistics';
import { named, quoted } from '../../../core/words';
import { findColumn, type Table } from '../../../table';
import type { Aligned } from '../align';
import { FALSE_ALARM } from '../figure';
import { hasFailed, judgeByHoldout, type Limits, type Words } from '../grading';
import type { Attacks, Risk } from '../types';
import { matchPeople, MOST_TWIN_CELLS } from './matching';
import type { RiskFigure } from './risk';
import { singleOut } from './singling-out';

/** Columns by name. Whichever list is not given is all the other columns. With neither, each is secret in turn. */
export interface ThreatModel {
  /** What an outsider knows of a person. */
  known?: readonly string[];
  /** What they must not learn. */
  secret?: readonly string[];
}

const LIMITS = { singlingOut: [0.1, 0.3], linkability: [0.02, 0.1], inference: [0.1, 0.3] } as const;

interface Marked {
  known: number[];
  secret: number[];
}

/** The variables that were marked, or undefined if none was. */
export function readThreatModel(real: Table, { columns }: Aligned, model: ThreatModel): Marked | undefined {
  const [known, secret] = [model.known ?? [], model.secret ?? []].map((names) =>
    names.flatMap((name) => {
      const position = findColumn(real, name);
      const variables = [...columns.keys()].filter((variable) => columns[variable].column === position);
      if (variables.length > 0) return variables;
      throw new InputError(
        `${quoted(name)} cannot be marked as known or secret: the attacks use the numbers, dates and categories that the twin has, and no ids, codes or text.`,
      );
    }),
  );
  if (known.length + secret.length === 0) return undefined;
  const both = known.find((variable) => secret.includes(variable));
  if (both !== undefined)
    throw new InputError(`${quoted(columns[both].name)} cannot be both known and secret.`);
  const chosen = (own: number[], other: number[]): number[] =>
    [...columns.keys()].filter((variable) =>
      own.length ? own.includes(variable) : !other.includes(variable),
    );
  const marked = { known: chosen(known, secret), secret: chosen(secret, known) };
  if (marked.known.length === 0 || marked.secret.length === 0)
    throw new InputError('The attacks need at least one column that is known, and one that is secret.');
  return marked;
}

/** Dealt out in turn from the most varied, so that each half can point to a person. */
function halves({ samples }: Aligned): [number[], number[]] {
  const variety = samples.real.variables.map(({ values }) => new Set(values.subarray(0, 5000)).size);
  const order = [...variety.keys()].sort((a, b) => variety[b] - variety[a]);
  const half = (side: number): number[] =>
    order.filter((_, place) => place % 2 === side).sort((a, b) => a - b);
  return [half(0), half(1)];
}

/** The worst of many noisy figures is high by chance, so a narrow attack counts only if it stands out among them all. */
function standingOut<Narrow extends RiskFigure>(narrow: Narrow[]): Narrow[] {
  const errors = -normalQuantile(FALSE_ALARM / narrow.length);
  return narrow.filter(({ value, noise }) => value > errors * noise).sort((a, b) => b.value - a.value);
}

function judgeRisk(figure: RiskFigure, limits: Limits, columns: string[], words: Words): Risk {
  const { value, fresh, noise, interval, attack, control } = figure;
  const measure = judgeByHoldout({ value, fresh, noise }, limits, words);
  return { ...measure, interval, attack, control, columns: hasFailed(measure) ? columns : [] };
}

/** Null without a holdout: success means nothing unless it is set against success on strangers. */
export async function runAttacks(
  aligned: Aligned,
  marked: Marked | undefined,
  random: Random,
  progress: Progress,
): Promise<Attacks | null> {
  const { columns } = aligned;
  const { holdout } = aligned.samples;
  if (!holdout) return null;
  const samples = { ...aligned.samples, holdout };
  const namesOf = (variables: number[]): string[] => variables.map((variable) => columns[variable].name);
  const stage = progress.split({
    singling: [1, 'Trying to single people out'],
    matching: [1, 'Trying to link records and guess secrets'],
  });
  const known = marked?.known ?? [...columns.keys()];
  const { univariate, multivariate } = await singleOut(samples, known, random.fork('single'), stage.singling);
  const [worst] = [multivariate, ...standingOut([univariate])].sort((a, b) => b.value - a.value);
  const describing = namesOf(worst.variables.slice(0, 3));
  const attacks: Attacks = {
    known: marked ? namesOf(marked.known) : null,
    secret: marked ? namesOf(marked.secret) : null,
    singlingOut: judgeRisk(worst, LIMITS.singlingOut, describing, {
      good: 'The twin does not help to describe one of its people alone.',
      fair: `The twin helps somewhat to single a real person out, most of all by ${named(describing)}.`,
      poor: `The twin lets an outsider single real people out, most of all by ${named(describing)}.`,
    }),
    linkability: null,
    inference: null,
    parts: null,
    secrets: [],
    isSampled: samples.twin.rows > Math.ceil(MOST_TWIN_CELLS / columns.length),
  };
  if (columns.length < 2) return attacks;

  const parts: [number[], number[]] = marked ? [marked.known, marked.secret] : halves(aligned);
  const isDate = columns.map(({ real }) => real.type === 'date');
  const matching = { parts, isMarked: marked !== undefined, isDate };
  const risks = await matchPeople(samples, matching, random.fork('match'), stage.matching);
  const exposed = standingOut(risks.secrets);
  const [inference] = [risks.inference, ...exposed].sort((a, b) => b.value - a.value);
  const guessed = namesOf(exposed.map(({ variable }) => variable));
  const secrets = guessed.length > 0 ? named(guessed) : 'the secrets';
  const [first, second] = parts.map(namesOf);
  const linked = `a person’s ${named(first)} to their ${named(second)}`;
  return {
    ...attacks,
    linkability: judgeRisk(risks.linkability, LIMITS.linkability, [...first, ...second], {
      good: 'The twin does not help to join two parts of a person’s record.',
      fair: `The twin sometimes joins ${linked}.`,
      poor: `The twin joins ${linked}.`,
    }),
    inference: judgeRisk(inference, LIMITS.inference, guessed, {
      good: 'The twin tells no more of its people than of strangers like them.',
      fair: `The twin helps somewhat to guess ${secrets} of the people in the table.`,
      poor: `The twin gives away ${secrets} of the people in the table.`,
    }),
    parts: [first, second],
    secrets: risks.secrets
      .toSorted((a, b) => b.interval[0] - a.interval[0] || b.value - a.value)
      .map((secret) => {
        const { variable, value, interval, attack, control } = secret;
        return {
          name: columns[variable].name,
          value,
          interval,
          attack,
          control,
          standsOut: exposed.includes(secret),
        };
      }),
  };
}
