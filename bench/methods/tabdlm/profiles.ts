// A table after the description of ProfileBio in the TabDLM paper: an age, a salary, five categories and a
// biography that states them all. The wording is ours. Phrases differ in length, so no word has a fixed place.
import type { Random } from '../../../src/engine/core/random';
import { clamp } from '../../../src/engine/core/statistics';

export type Profile = Record<string, string>;
type Band = [end: number, phrase: string];

const JOBS_BY_DEGREE = {
  associate: ['nurse', 'electrician', 'retail manager'],
  bachelor: ['nurse', 'teacher', 'software developer', 'accountant'],
  master: ['teacher', 'software developer', 'data analyst', 'architect'],
  doctoral: ['data analyst', 'research scientist', 'physician'],
};
const CATEGORIES = {
  sex: ['female', 'male'],
  state: ['California', 'New York', 'Texas', 'Florida', 'Illinois', 'Oregon', 'North Carolina', 'Georgia'],
  college: ['Stanford University', 'Yale', 'Rice University', 'Caltech', 'Santa Monica College', 'Purdue'],
  degree: Object.keys(JOBS_BY_DEGREE),
  occupation: [...new Set(Object.values(JOBS_BY_DEGREE).flat())],
};
const BANDS: Record<'age' | 'salary', Band[]> = {
  age: [
    [25, 'just starting out'],
    [30, 'building a career'],
    [40, 'well established'],
    [50, 'in the middle of working life'],
    [60, 'highly experienced'],
    [Infinity, 'close to retirement'],
  ],
  salary: [
    [110, 'modest'],
    [150, 'comfortable'],
    [Infinity, 'very high'],
  ],
};
/** The paper's allowance at the edges of a band. */
const SLACK = 0.05;

const phraseFor = (bands: Band[], value: number): string => bands.find(([end]) => value <= end)?.[1] ?? '';
const withArticle = (noun: string): string => `${/^[aeiou]/.test(noun) ? 'an' : 'a'} ${noun}`;

function biography({ sex, state, college, degree, occupation }: Profile, stage: string, pay: string): string {
  const they = sex === 'female' ? 'She' : 'He';
  return (
    `This ${sex} professional is ${stage}. ${they} was born in ${state} and studied at ${college}, ` +
    `earning ${withArticle(degree)} degree. ${they} works as ${withArticle(occupation)} on a ${pay} income.`
  );
}

export function drawProfile(random: Random): Profile {
  const pick = (choices: string[]): string => choices[random.below(choices.length)];
  const level = random.weighted([2, 4, 3, 1]);
  const age = 21 + random.below(45);
  const salary = Math.round(clamp(70 + 22 * level + 1.1 * (age - 21) + 18 * random.normal(), 40, 250));
  const cells = {
    age: String(age),
    salary: String(salary),
    sex: pick(CATEGORIES.sex),
    state: pick(CATEGORIES.state),
    college: pick(CATEGORIES.college),
    degree: CATEGORIES.degree[level],
    occupation: pick(Object.values(JOBS_BY_DEGREE)[level]),
  };
  return {
    ...cells,
    biography: biography(cells, phraseFor(BANDS.age, age), phraseFor(BANDS.salary, salary)),
  };
}

const allowedPhrases = (profile: Profile, column: keyof typeof BANDS): string[] =>
  [1 - SLACK, 1, 1 + SLACK].map((factor) => phraseFor(BANDS[column], factor * Number(profile[column])));

/** For each column, whether the biography has the right phrase for it and no other. */
export function agreements(profile: Profile): Record<string, boolean> {
  const says = (choices: string[], allowed: string[]): boolean => {
    const said = choices.filter((choice) => new RegExp(`\\b${choice}\\b`).test(profile.biography));
    return said.length === 1 && allowed.includes(said[0]);
  };
  const ofNumbers = (['age', 'salary'] as const).map((column) => [
    column,
    says(
      BANDS[column].map(([, phrase]) => phrase),
      allowedPhrases(profile, column),
    ),
  ]);
  const ofCategories = Object.entries(CATEGORIES).map(([column, choices]) => [
    column,
    says(choices, [profile[column]]),
  ]);
  return Object.fromEntries([...ofNumbers, ...ofCategories]);
}

/** The paper's match rate is the share of rows for which this holds. */
export const agrees = (profile: Profile): boolean => Object.values(agreements(profile)).every(Boolean);

/** Stricter: every word and sign is as the template has it. */
export const isFlawless = (profile: Profile): boolean =>
  allowedPhrases(profile, 'age').some((stage) =>
    allowedPhrases(profile, 'salary').some((pay) => profile.biography === biography(profile, stage, pay)),
  );
