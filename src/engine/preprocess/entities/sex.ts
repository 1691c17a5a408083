// What the labels of a column say of a person's sex, be they words, initials or titles.
import type { Column } from '../../table';

export const SEXES = ['female', 'male'] as const;
export type Sex = (typeof SEXES)[number];

const FEMALE =
  /^(f|w|v|k|ж|female|woman|girl|weiblich|frau|femme|f[eé]minin|mujer|fem[ei]nino|femmina|donna|vrouw|kvinna|kvinde|kobieta|kadın|жен(ский)?|女性?|여성?|mrs|ms|miss|mme|mlle|sra)\.?$/i;
const MALE =
  /^(m|h|м|male|man|boy|männlich|mann|herr|homme|masculino?|hombre|maschio|uomo|mand|mężczyzna|erkek|муж(ской)?|男性?|남성?|mr|sr)\.?$/i;

/** For each label, or undefined unless there are labels for both sexes. */
export function sexesOf(labels: readonly string[]): (Sex | undefined)[] | undefined {
  const has = (initial: string): boolean => labels.some((label) => label.trim().toLowerCase() === initial);
  // Beside H for hombre, M stands for mujer. Beside K for kadın, E stands for erkek, and not for east.
  const [hasHombre, hasKadin] = [has('h'), has('k')];
  const sexes = labels.map((label): Sex | undefined => {
    const word = label.trim();
    if (FEMALE.test(word) || (hasHombre && /^m$/i.test(word))) return 'female';
    return MALE.test(word) || (hasKadin && /^e$/i.test(word)) ? 'male' : undefined;
  });
  return SEXES.every((sex) => sexes.includes(sex)) ? sexes : undefined;
}

/** Whether nearly all cells of a column of labels do. */
export function tellsSex({ levels, values }: Column): boolean {
  const sexes = sexesOf(levels);
  if (!sexes) return false;
  const known = values.filter((level) => level >= 0);
  return known.filter((level) => sexes[level]).length > 0.9 * known.length;
}
