import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import t from 'tap';
import { htmlOf } from '../../src/server/tools/scale/report/index.js';
import { needs } from '../support/tools.js';
import { HOSTILE, HOSTILE_SHOWN, LARGEST, SMALLEST, madeUp } from './made-up.js';

const FIGURES = ['speed-up', 'block-times', 'time-shares', 'timeline', 'prediction', 'critical-path'];

t.test('the page in Chromium', needs('chromium'), async (t) => {
  const { chromium } = await import('playwright-core');
  const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  t.teardown(() => browser.close());
  const folder = t.testdir();
  const page = await browser.newPage({ offline: true });
  const trouble: string[] = [];
  page.on('console', (message) => trouble.push(message.text()));
  page.on('pageerror', (error) => trouble.push(error.message));
  page.on('request', (request) => request.isNavigationRequest() || trouble.push(request.url()));

  async function open(name: string, text: string) {
    writeFileSync(join(folder, name), text);
    await page.goto(pathToFileURL(join(folder, name)).href);
  }
  const texts = (selector: string) => page.locator(selector).allTextContents();
  const boxes = (selector: string) =>
    page.locator(selector).evaluateAll((all) => all.map((it) => it.getBoundingClientRect().toJSON()));

  await t.test('shows the results', async (t) => {
    await open('usual.html', await htmlOf(madeUp()));
    const findings = (await texts('#findings li')).join(' ');
    t.match(findings, 'On 4 threads, the measured speed-up over one thread is 3.08×');
    t.match(findings, 'over that of scsynth is 12.3×');
    t.match(findings, 'Predicted, not measured: on 64 cores the speed-up would be 8.77×');
    t.match((await texts('#set-up')).join(), /Some CPU.*kilonova scale pad --threads 1,2,4/);
    t.same(await texts('#prediction .legend text'), [
      'predicted (simulation)',
      'measured',
      'predicted limit',
      'ideal',
    ]);

    const [one, two, four] = await boxes('#speed-up .panel:nth-child(2) [aria-label=dot] > *');
    const rise = (one.y - four.y) / (one.y - two.y);
    t.ok(Math.abs(rise - (1 / 0.325 - 1) / (1 / 0.55 - 1)) < 0.01, 'points lie at their speed-ups');

    const [deadline] = await boxes('#block-times .panel [aria-label=rule] line');
    const points = await boxes('#block-times .panel [aria-label=dot] > *');
    t.equal(
      points.filter(({ y }) => y < deadline.y).length,
      2,
      'only the worst blocks of one thread are late',
    );

    const spans = await boxes('#timeline .panel:nth-child(2) [aria-label=bar] rect');
    t.equal(spans.length, 9 + 1 + 3, 'jobs, summing and stages');
    t.equal(new Set(spans.map(({ y }) => y)).size, 4, 'a row for each thread');
  });

  for (const [name, size] of Object.entries({ smallest: SMALLEST, largest: LARGEST }))
    await t.test(`keeps the ${name} results within their figures`, async (t) => {
      await open(`${name}.html`, await htmlOf(madeUp(size)));
      t.equal(await page.locator('.panel').count(), FIGURES.length * size.experiments);
      t.notMatch((await texts('body')).join(), /NaN|undefined|Infinity/);
      for (const id of FIGURES) {
        const [frame, ...labels] = await boxes(`#${id} > svg, #${id} text`);
        const outside = labels.filter(
          (it) =>
            it.width > 0 && (it.left < frame.left || it.right > frame.right || it.bottom > frame.bottom),
        );
        t.same(outside, [], id);
      }
    });

  await t.test('keeps names as text, also in the saved figures', async (t) => {
    await open('hostile.html', await htmlOf(madeUp({ name: HOSTILE })));
    t.equal(await page.locator('img').count(), 0);
    t.equal((await texts('dt'))[0], HOSTILE_SHOWN);
    t.ok((await texts('#timeline title')).some((title) => title.includes(HOSTILE_SHOWN)));
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('#timeline a')]);
    t.equal(download.suggestedFilename(), 'timeline.svg');
    t.match(readFileSync(await download.path(), 'utf8'), /^<svg /);

    const links = await page.locator('a[download]').evaluateAll((all) => all.map((it) => it.href));
    t.equal(links.length, FIGURES.length);
    for (const [place, link] of links.entries()) {
      await open(`${FIGURES[place]}.svg`, Buffer.from(link.split(',')[1], 'base64').toString());
      t.same([await texts('parsererror, img'), (await texts('.panel')).length], [[], 2], FIGURES[place]);
    }
  });

  t.same(trouble, [], 'nothing is logged or fetched');
});
