// Every link, anchor and file that the manual names is there.
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import t from 'tap';
import { inProject } from './support/project.js';

const PAGES = ['README.md', ...readdirSync(inProject('docs')).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith('.md'),
);
/** A path in code type that holds no pattern and no word in capitals, which would stand for any name. */
const NAMED_FILE = /`((?:bench|bin|docs|examples|models|native|src|test|types)\/[a-z\d./-]*)`/g;

const proseOf = (path: string) => readFileSync(path, 'utf8').replace(/^```[^]*?^```/gm, '');

/** As GitHub makes them of headings. */
const anchorsIn = (path: string) =>
  [...proseOf(path).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

function leadsSomewhere(page: string, link: string): boolean {
  const [file, anchor] = link.split('#');
  const target = file ? resolve(dirname(page), file) : page;
  return existsSync(target) && (anchor === undefined || anchorsIn(target).includes(anchor));
}

for (const name of PAGES) {
  const page = inProject(name);
  const all = (pattern: RegExp) => [...proseOf(page).matchAll(pattern)].map(([, found]) => found);
  const links = all(/\]\((?!\w+:)([^)\s]+)\)/g).filter((link) => !leadsSomewhere(page, link));
  const files = all(NAMED_FILE).filter(
    (path) => !path.startsWith('native/build') && !existsSync(inProject(path)),
  );
  t.strictSame([...links, ...files], [], name);
}
