import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { GRANTS, HOLDERS } from '../src/domain/access/permissions.ts';
import { LIMITS } from '../src/domain/limits.ts';
import { SETTING_NAMES } from '../src/platform/config.ts';
import { CLAIM_FILTERS } from '../src/store/claims/filter-table.ts';
import { openApi } from './support/client.ts';

const textOf = (path) => readFileSync(path, 'utf8');
const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** Gives the anchors that GitHub makes of a page's headings. A comment in a code block is no heading. */
const anchorsOf = (path) =>
  [
    ...textOf(path)
      .replace(/^```.*?^```/gms, '')
      .matchAll(/^#+ (.*)$/gm),
  ].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

describe('the docs', () => {
  it('state every limit with its value', () => {
    const rows = [...textOf('docs/limits.md').matchAll(/\|\s*([\d,]+)\s*\|\s*`(\w+)`\s*\|$/gm)];
    expect(
      Object.fromEntries(rows.map(([, value, name]) => [name, Number(value.replaceAll(',', ''))])),
    ).to.deep.equal(LIMITS);
  });

  it('say who has each permission', () => {
    const rows = [...textOf('docs/permissions.md').matchAll(/^\| `([a-z]\w*\.\w+)`(.*)\|$/gm)].map(
      ([, name, rest]) => {
        const [mark, what, ...cells] = rest.split('|').map((cell) => cell.trim());
        const holders = HOLDERS.filter((_holder, column) => cells[column]);
        return [name, what, holders.sort(), mark !== ''];
      },
    );
    expect(rows).to.deep.equal(
      Object.entries(GRANTS).map(([name, { what, holders, spansRegions = false }]) => [
        name,
        what,
        holders.toSorted(),
        spansRegions,
      ]),
    );
  });

  it('describe every setting', () => {
    for (const name of SETTING_NAMES) expect(textOf('docs/settings.md')).to.include(`\`${name}\``);
  });

  it('describe every claim filter', () => {
    for (const name of Object.keys(CLAIM_FILTERS)) expect(textOf('docs/api.md')).to.include(`\`${name}\``);
  });

  it('name only routes and files that exist', () => {
    const routes = Object.entries(openApi.paths).flatMap(([path, methods]) =>
      Object.keys(methods).map(
        (method) => `${method.toUpperCase()} ${path.slice('/api/v1'.length).replace(/\{\w+\}/g, ':')}`,
      ),
    );
    const found = (pattern) =>
      PAGES.flatMap((page) => [...textOf(page).matchAll(pattern)].map(([, text]) => [page, text]));
    const named = found(/`((?:GET|POST|PUT|PATCH|DELETE) \/(?!metrics|auth)[^`?]+)/g);
    const links = found(/\]\((?!http|#)([^)#]+)/g);
    expect(Math.min(named.length, links.length)).to.be.above(0);
    for (const [page, route] of named) expect(routes, page).to.include(route.replace(/:\w+/g, ':'));
    for (const [page, link] of links)
      expect(existsSync(join(dirname(page), link)), `${page}: ${link}`).to.equal(true);
  });

  it('link only to headings that exist', () => {
    const links = PAGES.flatMap((page) =>
      [...textOf(page).matchAll(/\]\((?!http)([^)#]*)#([^)]+)\)/g)].map(([, file, anchor]) => ({
        page,
        target: file ? join(dirname(page), file) : page,
        anchor,
      })),
    );
    expect(links).not.to.have.length(0);
    expect(links.filter(({ target, anchor }) => !anchorsOf(target).includes(anchor))).to.deep.equal([]);
  });

  it('are all named in the README', () => {
    for (const page of PAGES.slice(1)) expect(textOf('README.md')).to.include(`](${page})`);
  });
});
