import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

const ROOT = new URL('../../', import.meta.url);
const inDocs = readdirSync(new URL('docs', ROOT), { recursive: true, encoding: 'utf8' });
const PAGES = [
  'README.md',
  'public/models/context/README.md',
  ...inDocs.filter((name) => name.endsWith('.md')).map((name) => `docs/${name}`),
].map((path) => new URL(path, ROOT));

const proseOf = (page: URL) => readFileSync(page, 'utf8').replace(/^```.*?^```/gms, '');

/** As GitHub makes them of headings. */
const anchorsOf = (page: URL) =>
  [...proseOf(page).matchAll(/^#+ (.+)/gm)].map(([, heading]) =>
    heading
      .trim()
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page: URL) =>
  [
    ...proseOf(page)
      .replace(/`[^`\n]*`/g, '')
      .matchAll(/\]\(([^)\s]+)\)/g),
  ]
    .map(([, target]) => new URL(target, page))
    .filter(({ protocol }) => protocol === 'file:');

const resolves = (link: URL) =>
  existsSync(link) && (!link.hash || anchorsOf(link).includes(decodeURIComponent(link.hash.slice(1))));

const named = ({ href }: URL) => href.slice(ROOT.href.length);

it('links only to files and headings that exist', () => {
  const broken = PAGES.flatMap((page) =>
    linksOf(page).flatMap((link) => (resolves(link) ? [] : `${named(page)} -> ${named(link)}`)),
  );
  expect(broken).toEqual([]);
});

it('links to every page from another', () => {
  const linked = PAGES.flatMap((page) =>
    linksOf(page).flatMap(({ pathname }) => (pathname === page.pathname ? [] : pathname)),
  );
  const orphans = PAGES.slice(1).filter(({ pathname }) => !linked.includes(pathname));
  expect(orphans.map(named)).toEqual([]);
});
