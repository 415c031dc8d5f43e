import { accessSync, constants, mkdirSync } from 'node:fs';
import path from 'node:path';
import test from 'ava';
import axe from 'axe-core';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

function isExecutable(file) {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The browser that `CHROMIUM` names, or else the one on the PATH. With none the tests fail: they never skip. */
function findChromium() {
  const { CHROMIUM, PATH = '' } = process.env;
  const onPath = NAMES.flatMap((name) => PATH.split(path.delimiter).map((folder) => path.join(folder, name)));
  const found = (CHROMIUM ? [CHROMIUM] : onPath).find(isExecutable);
  if (found) return found;
  throw new Error(
    CHROMIUM
      ? `CHROMIUM is ${CHROMIUM}, which is not a program.`
      : 'The browser tests need Chromium. Install it (apt-get install chromium), or set CHROMIUM to its path.',
  );
}

let launched;
test.after.always(() => launched?.then((browser) => browser.close(), Boolean));

/**
 * A page in a profile of its own, closed when the test ends. `page.context().newPage()` is a second tab.
 * `page.problems` collects the uncaught errors and the CSP violations of all tabs.
 */
export async function openPage(t, options = {}) {
  launched ??= chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu', '--disable-quic'] });
  const context = await (await launched).newContext({ viewport: { width: 960, height: 720 }, ...options });
  t.teardown(() => context.close());
  const problems = [];
  context.on('weberror', (error) => problems.push(error.error().message));
  context.on('console', (message) => {
    if (message.text().includes('Content Security Policy')) problems.push(message.text());
  });
  return Object.assign(await context.newPage(), { problems });
}

/** Saves the page as build/screenshots/<name>.png, for people to look at. */
export async function screenshot(page, name) {
  const folder = path.resolve(import.meta.dirname, '../../build/screenshots');
  mkdirSync(folder, { recursive: true });
  // Playwright hides the caret with an inline style, which a strict CSP would report.
  await page.screenshot({ path: path.join(folder, `${name}.png`), fullPage: true, caret: 'initial' });
}

/** Presses Tab until the element has the focus. */
export async function tabTo(page, locator) {
  for (let tabs = 0; tabs < 120; tabs++) {
    await page.keyboard.press('Tab');
    if (await locator.evaluate((element) => element.matches(':focus'))) return;
  }
  throw new Error('The keyboard cannot reach it.');
}

/** Asserts that axe-core finds nothing and that the page does not scroll sideways, and saves a screenshot. */
export async function checkPage(t, page, name) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate('axe.run()');
  t.deepEqual(
    violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    [],
    name,
  );
  t.is(await page.evaluate('document.documentElement.scrollWidth'), page.viewportSize().width, name);
  await screenshot(page, name.replace(/\W+/g, '-'));
}
