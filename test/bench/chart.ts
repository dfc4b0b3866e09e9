import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { viewBars } from '#shared/bars.ts';
import { MINUTE } from '#shared/time.ts';
import { canLaunch, launchApp } from '#test/support/app.ts';
import { addIndicator, chartShows } from '#test/support/chart.ts';
import { randomWalk } from '#test/support/random-walk.ts';
import { openWorkstation } from '../../dist/workstation.js';
import { median, row } from './workload.ts';

const TURNS = 5;
/** Chromium keeps a page's compiled code only from its second start on. */
const STARTS = { warmUps: 2, timed: 9 };
const INDICATORS = ['Bollinger Bands', 'MACD', 'RSI'];

/** Both rows use the built app in a real window. */
export default async function chartBenchmarks() {
  if (!canLaunch.desktop) {
    console.error('The chart rows need Electron and a display, and are left out.');
    return [];
  }
  const folder = mkdtempSync(join(tmpdir(), 'tickwright-bench-'));
  try {
    return [await openLongChart(join(folder, 'long')), await startToFirstChart(folder)];
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** From Enter in the symbol search until all is painted. Each symbol is opened once, so no cache holds it. */
async function openLongChart(dataFolder) {
  const million = randomWalk(1_000_000, { step: MINUTE });
  const workstation = openWorkstation({ dataFolder, environment: {} });
  for (let turn = 0; turn <= TURNS; turn++) {
    const series = [
      { symbol: `LONG${turn}`, interval: '1m', bars: million },
      { symbol: `SHORT${turn}`, interval: '1m', bars: viewBars(million, 995_000) },
    ];
    await workstation.quotes.apply({ symbols: series.map(({ symbol }) => ({ symbol })), series });
  }
  await workstation.close();

  const { page, close } = await launchApp('desktop', dataFolder);
  try {
    await chartShows(page, 'demo:ACME');
    await page.getByRole('button', { name: '1m', exact: true }).click();
    for (const name of INDICATORS) await addIndicator(page, name);
    await page.mouse.move(0, 0);
    const times = { long: [], short: [] };
    for (let turn = 0; turn <= TURNS; turn++) {
      const [long, short] = [await open(page, `LONG${turn}`), await open(page, `SHORT${turn}`)];
      assert.deepEqual(long.figures, short.figures);
      if (turn === 0) continue;
      times.long.push(long.elapsed);
      times.short.push(short.elapsed);
    }
    return row(
      'Open a chart of a million bars with three indicators',
      3,
      median(times.long),
      median(times.short),
    );
  } finally {
    await close();
  }
}

async function open(page, symbol) {
  await page.locator('.chart-canvas').focus();
  await page.keyboard.type(symbol);
  await page.getByRole('option', { selected: true }).getByText(symbol).waitFor();
  return page.evaluate(async (symbol) => {
    const { surface } = document.querySelector('.chart-canvas');
    const frame = () => new Promise(requestAnimationFrame);
    const start = performance.now();
    document.activeElement.dispatchEvent(new KeyboardEvent('keydown', { key: 'Enter', bubbles: true }));
    do await frame();
    while (surface.geometry()?.info.symbol !== symbol || document.querySelector('.chart-busy'));
    await frame();
    const figures = [...document.querySelectorAll('.chart-legend data')].map(
      ({ textContent }) => textContent,
    );
    return { elapsed: performance.now() - start, figures };
  }, symbol);
}

const BLANK_APP = {
  'package.json': '{ "name": "blank", "version": "1.0.0", "main": "main.cjs" }',
  'main.cjs': `const { app, BrowserWindow } = require('electron');
    app.setPath('userData', __dirname);
    app.whenReady().then(() => (globalThis.kept = new BrowserWindow({ width: 1440, height: 900 })).loadFile('index.html'));`,
  'index.html': `<p class="panel">.</p><script>requestAnimationFrame(() => performance.mark('first chart'))</script>`,
};

/** From the start of the process until the first bars are painted, on a data folder that has been opened before. */
async function startToFirstChart(folder) {
  const blank = join(folder, 'blank');
  mkdirSync(blank);
  for (const [name, text] of Object.entries(BLANK_APP)) writeFileSync(join(blank, name), text);
  const start = async (options) => {
    const { page, electron, close } = await launchApp('desktop', join(folder, 'usual'), options);
    try {
      const painted = await page.waitForFunction(() => {
        const [mark] = performance.getEntriesByName('first chart');
        return mark && performance.timeOrigin + mark.startTime;
      });
      return (await painted.jsonValue()) - (await electron.evaluate(() => performance.timeOrigin));
    } finally {
      await close();
    }
  };
  const times = { product: [], blank: [] };
  for (let turn = 0; turn < STARTS.warmUps + STARTS.timed; turn++) {
    times.product.push(await start({}));
    times.blank.push(await start({ folder: blank }));
  }
  const usual = (all) => median(all.slice(STARTS.warmUps));
  return row('Start to first chart', 2.5, usual(times.product), usual(times.blank));
}
