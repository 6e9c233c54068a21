import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { LIMITS } from '../src/domain/limits.ts';
import { SETTING_NAMES } from '../src/platform/config.ts';
import { openApi } from './support/client.ts';

const textOf = (path) => readFileSync(path, 'utf8');
const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

describe('the docs', () => {
  it('state every limit with its value', () => {
    const rows = [...textOf('docs/limits.md').matchAll(/\|\s*([\d,]+)\s*\|\s*`(\w+)`\s*\|$/gm)];
    expect(
      Object.fromEntries(rows.map(([, value, name]) => [name, Number(value.replaceAll(',', ''))])),
    ).to.deep.equal(LIMITS);
  });

  it('describe every setting', () => {
    for (const name of SETTING_NAMES) expect(textOf('docs/settings.md')).to.include(`\`${name}\``);
  });

  it('name only routes and files that exist', () => {
    const routes = Object.entries(openApi.paths).flatMap(([path, methods]) =>
      Object.keys(methods).map(
        (method) => `${method.toUpperCase()} ${path.slice('/api/v1'.length).replace(/\{\w+\}/g, ':')}`,
      ),
    );
    for (const page of PAGES) {
      for (const [, route] of textOf(page).matchAll(
        /`((?:GET|POST|PUT|PATCH|DELETE) \/(?!metrics|auth)[^`?]+)/g,
      ))
        expect(routes, page).to.include(route.replace(/:\w+/g, ':'));
      for (const [, link] of textOf(page).matchAll(/\]\((?!http|#)([^)#]+)/g))
        expect(existsSync(join(dirname(page), link)), `${page}: ${link}`).to.equal(true);
    }
  });
});
