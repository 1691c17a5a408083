import { readFileSync } from 'node:fs';

/** The fenced blocks of one language in a page, named by its path from the project's root. */
export function examplesIn(page: string, language: string): string[] {
  const text = readFileSync(new URL(`../../../${page}`, import.meta.url), 'utf8');
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, code]) => code);
}

/** The lines of a page that run Lacuna, as they are typed once it is installed. */
export const commandsIn = (page: string): string[] =>
  examplesIn(page, 'sh')
    .flatMap((code) => code.replaceAll('\\\n', '').split('\n'))
    .map((line) => line.replace('npm run -s lacuna --', 'lacuna').replace(/ +# .*/, ''))
    .filter((line) => /(^|\| )lacuna /.test(line));
