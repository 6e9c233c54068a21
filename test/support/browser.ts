import { existsSync, readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { expect } from 'chai';
import { chromium } from 'playwright-core';
import { existingUser, signInLinkFor } from '../../src/services/access/tokens.ts';
import { eventually } from './client.ts';
import { skipBecause } from './servers.ts';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** The headless shell comes first, because it takes far less of the processor than the whole browser. */
const PLACES = [
  '/usr/bin/chromium-headless-shell',
  chromium.executablePath(),
  '/usr/bin/chromium',
  '/usr/bin/chromium-browser',
  '/usr/bin/google-chrome',
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
];

export const findChromium = () =>
  [process.env.CHROMIUM_BINARY, ...PLACES].find((path) => path && existsSync(path));

export const launchChromium = () =>
  chromium.launch({
    executablePath: findChromium(),
    args: ['--no-sandbox', '--disable-background-networking', '--disable-gpu'],
  });

export const PHONE = { viewport: { width: 360, height: 740 } };
export const DESKTOP = { viewport: { width: 1280, height: 860 } };

export const fileOf = (name, buffer, mimeType = 'application/pdf') => ({ name, mimeType, buffer });
export const csvOf = (...lines) => fileOf('file.csv', Buffer.from(lines.join('\n')), 'text/csv');

/** Gives helpers that act on a page as a person would. */
function tabOn(page) {
  const tab = { page, errors: [], notFound: [] };
  page.setDefaultTimeout(30_000);
  page.on('pageerror', (error) => tab.errors.push(error.message));
  page.on(
    'console',
    (message) => message.text().includes('Content Security Policy') && tab.errors.push(message.text()),
  );
  page.on('response', (response) => {
    if (response.status() === 404) tab.notFound.push(response.url());
    if (response.status() >= 500 || (response.status() === 400 && response.request().method() === 'GET'))
      tab.errors.push(`${response.status()} ${response.url()}`);
  });

  // An open dialog is all that a person can reach.
  const within = (group) => {
    const reachable = page.locator('dialog[open], body:not(:has(dialog[open]))');
    return group ? reachable.getByRole('group', { name: group, exact: true }) : reachable;
  };
  tab.field = (label, group) =>
    within(group).getByLabel(label, { exact: true }).and(page.locator('input, select, textarea'));
  tab.fill = async (values, group) => {
    for (const [label, value] of Object.entries(values)) {
      await tab.field(label, group).click();
      await tab.field(label, group).fill(value);
      // The next field may lie under this one's list of matches.
      await tab.field(label, group).blur();
    }
  };
  tab.choose = (label, option, group) => tab.field(label, group).selectOption(option);
  tab.pick = async (label, ...files) => {
    const [chooser] = await Promise.all([
      page.waitForEvent('filechooser'),
      within().getByText(label).first().click(),
    ]);
    await chooser.setFiles(files);
  };
  tab.paste = async (text) => {
    await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
    await page.keyboard.press('ControlOrMeta+V');
  };
  tab.press = (name, group) => within(group).getByRole('button', { name, exact: true }).first().click();
  tab.follow = (name) => within().getByRole('link', { name }).first().click();
  tab.sees = (text) => page.getByText(text).locator('visible=true').first().waitFor();
  /** Waits until a text lies inside the window, and not merely somewhere on the page. */
  tab.seesWithoutScrolling = (text) =>
    eventually(async () => {
      const { y, height } = await page.getByText(text).first().boundingBox();
      expect([y >= 0, y + height <= page.viewportSize().height], `${text} is at ${y}`).to.deep.equal([
        true,
        true,
      ]);
    });
  tab.lacks = (text) => page.getByText(text).first().waitFor({ state: 'hidden' });
  tab.setOffline = (isOffline) => page.context().setOffline(isOffline);
  /** Has the page read its data again, as on coming back to its tab. */
  tab.comeBack = () => page.evaluate("dispatchEvent(new Event('visibilitychange'))");
  /** Lets the next call to an address reach the service, and loses its answer. */
  tab.loseAnswer = (address) =>
    page.route(address, (route) => route.fetch().then(() => route.abort()), { times: 1 });
  tab.downloaded = async (button) => {
    const [download] = await Promise.all([page.waitForEvent('download'), tab.press(button)]);
    return readFile(await download.path(), 'utf8');
  };
  tab.visit = async (hash) => {
    const address = new URL(`#${hash}`, page.url()).href;
    await page.goto('about:blank');
    await page.goto(address);
    await page.locator('h1').waitFor();
  };
  /** Keeps requests for an address waiting, until the function that it gives is called. */
  tab.hold = async (address) => {
    let release;
    const released = new Promise((resolve) => (release = resolve));
    await page.route(address, (route) => released.then(() => route.continue()));
    return release;
  };
  tab.isSound = async () => {
    await page.locator('[aria-busy=true]').first().waitFor({ state: 'detached' });
    if (!(await page.evaluate("'axe' in window"))) await page.evaluate(AXE);
    const { violations } = await page.evaluate("axe.run({ resultTypes: ['violations'] })");
    expect(violations.map(({ id, nodes }) => `${page.url()} ${id} ${nodes[0].html}`)).to.deep.equal([]);
    expect(
      await page.evaluate('document.documentElement.scrollWidth'),
      `${page.url()} scrolls sideways`,
    ).to.be.at.most(page.viewportSize().width);
    expect(tab.errors).to.deep.equal([]);
  };
  tab.another = async (hash) => {
    const other = tabOn(await page.context().newPage());
    await other.page.goto(new URL(`#${hash}`, page.url()).href);
    return other;
  };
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
  return async (person, device = DESKTOP, hash = '/') => {
    const context = await browser.newContext({
      timezoneId: 'Asia/Kolkata',
      ...device,
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    const tab = tabOn(await context.newPage());
    await tab.page.goto(
      person ? signInLinkFor(t.context, await existingUser(t.context, person.email)) : `${t.url}/`,
    );
    await tab.page.locator('h1').waitFor();
    if (hash !== '/') await tab.visit(hash);
    return tab;
  };
}
