import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect } from 'chai';
import { chromium } from 'playwright-core';
import { signInLinkFor } from '../../src/services/access/tokens.ts';
import { skipBecause } from './servers.ts';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

const PLACES = [
  '/usr/bin/chromium',
  '/usr/bin/chromium-browser',
  '/usr/bin/google-chrome',
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
];

export const findChromium = () =>
  [process.env.CHROMIUM_BINARY, chromium.executablePath(), ...PLACES].find(
    (path) => path && existsSync(path),
  );

export const launchChromium = () =>
  chromium.launch({
    executablePath: findChromium(),
    args: ['--no-sandbox', '--disable-background-networking'],
  });

/**
 * Opens a tab with helpers to act as a person would. Script errors and policy violations are collected in
 * `errors`.
 */
export async function openTab(browser, link, viewport = { width: 1280, height: 860 }) {
  const page = await (await browser.newContext({ viewport, timezoneId: 'Asia/Kolkata' })).newPage();
  const tab = { page, errors: [] };
  page.setDefaultTimeout(20_000);
  page.on('pageerror', (error) => tab.errors.push(error.message));
  page.on(
    'console',
    (message) => message.text().includes('Content Security Policy') && tab.errors.push(message.text()),
  );

  tab.field = (label, row) =>
    (row ? page.getByRole('group', { name: row }) : page).getByLabel(label, { exact: true });
  tab.fill = async (values, row) => {
    for (const [label, value] of Object.entries(values)) await tab.field(label, row).fill(value);
  };
  tab.press = (name) => page.getByRole('button', { name, exact: true }).click();
  tab.follow = (name) => page.getByRole('link', { name }).first().click();
  tab.sees = (text) => page.getByText(text).locator('visible=true').first().waitFor();
  tab.visit = async (hash) => {
    await page.goto(new URL(`/#${hash}`, link).href);
    await page.reload();
    await page.locator('h1').waitFor();
  };
  tab.isSound = async () => {
    await page.waitForLoadState('networkidle');
    await page.getByText('Loading…').first().waitFor({ state: 'detached' });
    const { violations } = await page.evaluate(`${AXE}; axe.run()`);
    const serious = violations.filter(({ impact }) => ['serious', 'critical'].includes(impact));
    expect(serious.map(({ id, nodes }) => `${page.url()} ${id} ${nodes[0].html}`)).to.deep.equal([]);
    expect(
      await page.evaluate('document.documentElement.scrollWidth'),
      `${page.url()} scrolls sideways`,
    ).to.be.at.most(viewport.width);
    expect(tab.errors).to.deep.equal([]);
  };

  await page.goto(link);
  await page.locator('h1').waitFor();
  return tab;
}

/** Runs Chromium for a suite. Gives a function that opens a tab in which a person is signed in. */
export function useBrowser(t) {
  let browser;
  before(async function () {
    if (!findChromium())
      skipBecause(
        this,
        'no Chromium was found. Set CHROMIUM_BINARY, or run: npx playwright-core install chromium',
      );
    browser = await launchChromium();
  });
  afterEach(() => Promise.all(browser.contexts().map((context) => context.close())));
  after(() => browser?.close());
  return (person, viewport) =>
    openTab(browser, person ? signInLinkFor(t.context, person) : `${t.url}/`, viewport);
}
