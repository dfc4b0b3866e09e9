import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { canLaunch, listRows, panel, runCommand } from '#test/support/app.ts';
import { runCli } from '#test/support/cli.ts';
import { choose, columnOrder, drag, header, savedBy } from '#test/support/gestures.ts';
import { sharedApp } from '#test/support/shared-app.ts';
import { storedPreference } from '#test/support/stored-preference.ts';

const ROWS = 100_000;
const EXPLORATION = `Filter = Name() == "LONG";
AddColumn(BarIndex(), "Bar", 1.0, colorRed);
AddTextColumn("=1+1 <b>bold</b>", "Note");`;

async function prepare({ data, scratch }) {
  const minute = (i) => `${new Date(Date.UTC(2020, 0, 1) + i * 60_000).toISOString()},10,11,9,10,100`;
  const file = join(scratch, 'LONG.csv');
  writeFileSync(
    file,
    ['Time,Open,High,Low,Close,Volume', ...Array.from({ length: ROWS }, (_, i) => minute(i))].join('\n'),
  );
  await runCli(data, 'import', file);
  mkdirSync(join(data, 'formulas'), { recursive: true });
  writeFileSync(join(data, 'formulas/Every bar.afl'), EXPLORATION);
  writeFileSync(
    join(data, 'formulas/Fussy.afl'),
    'if (Name() == "demo:COGS") x = unset; Buy = Name() == "demo:ACME" OR Name() == "demo:WDGT";',
  );
}

describe.skipIf(!canLaunch.desktop)('lists and scheduled scans', () => {
  const app = sharedApp('desktop', prepare);
  const watchlist = () => panel(app.page, 'watchlist');
  const analysis = () => panel(app.page, 'analysis');
  const headerMenu = async (scope, column, ...labels) => {
    await header(scope, column).click({ button: 'right' });
    await choose(app.page, ...labels);
  };
  const pickFormula = async (name) => {
    await analysis().getByRole('button', { name: 'Formula', exact: true }).click();
    await app.page.getByPlaceholder('Find a formula').fill(name);
    await app.page.getByRole('option', { name }).click();
  };

  test('columns are sorted, resized, pinned, hidden and filtered, and remembered', async () => {
    const { page } = app;
    await header(watchlist(), 'symbol').click();
    await expect.poll(async () => (await listRows(watchlist()))[0].symbol).toBe('demo:ABCS');

    const { x, y, width } = await header(watchlist(), 'last').boundingBox();
    await drag(page, { x: x + width - 2, y: y + 12 }, { x: x + width + 28, y: y + 12 });
    await expect.poll(async () => (await header(watchlist(), 'last').boundingBox()).width).toBe(width + 30);
    await headerMenu(watchlist(), 'last', 'Auto-fit column');
    await expect
      .poll(async () => (await header(watchlist(), 'last').boundingBox()).width)
      .toBeLessThan(width + 30);
    await headerMenu(watchlist(), 'last', 'Pin left');
    await headerMenu(watchlist(), 'symbol', 'Setup columns…');
    await page.getByRole('dialog').getByRole('checkbox', { name: 'Chg %' }).uncheck();
    await page.getByRole('button', { name: 'Done' }).click();
    await headerMenu(watchlist(), 'symbol', 'Filter…');
    await page.locator('.ag-filter input:focus').pressSequentially('acme');
    await expect
      .poll(async () => (await listRows(watchlist())).map(({ symbol }) => symbol))
      .toEqual(['demo:ACME']);
    await page.keyboard.press('Escape');
    await headerMenu(watchlist(), 'symbol', 'Clear filters');
    await expect.poll(() => storedPreference(app.data, 'list.watchlist')).toContain('"filters":{}');

    await page.reload();
    await expect.poll(async () => (await columnOrder(watchlist())).slice(0, 2)).toEqual(['last', 'symbol']);
    await expect.poll(async () => (await listRows(watchlist()))[0]?.symbol).toBe('demo:ABCS');
    expect(await watchlist().getByText('Chg %').count()).toBe(0);
  });

  test('a column is any AFL expression, live', async () => {
    const { page } = app;
    await headerMenu(watchlist(), 'symbol', 'Add a formula column…');
    await page.getByLabel('AFL expression').fill('2 * Close');
    await page.getByRole('dialog').getByLabel('Title').fill('Twice');
    await page.getByRole('button', { name: 'Save' }).click();
    const id = await watchlist().locator('.ag-header-cell', { hasText: 'Twice' }).getAttribute('col-id');
    // The column follows the price by a moment, so the two seldom agree in one look. One symbol's price
    // can stand still for a minute, so any may show the change.
    const doubledPrices = new Set();
    const shown = new Set();
    const watch = async () => {
      for (const row of await listRows(watchlist())) {
        doubledPrices.add(`${row.symbol} ${(2 * row.last).toFixed(2)}`);
        shown.add(`${row.symbol} ${row[id]}`);
      }
      const symbols = [...shown.intersection(doubledPrices)].map((pair) => pair.split(' ')[0]);
      return symbols.length - new Set(symbols).size;
    };
    await expect.poll(watch, { timeout: 60_000 }).toBeGreaterThan(0);
  });

  test('100,000 rows scroll to their end, and text stays text in exports', async () => {
    const { page } = app;
    await pickFormula('Every bar');
    await analysis().getByLabel('Symbols', { exact: true }).selectOption('typed');
    await page.getByRole('dialog').getByRole('textbox').fill('LONG');
    await page.keyboard.press('Enter');
    await analysis().getByLabel('Interval').selectOption('1m');
    await analysis().getByLabel('Range', { exact: true }).selectOption('all');
    await analysis().getByRole('button', { name: 'Explore' }).click();
    await analysis().getByText('100,000 rows').waitFor();
    await analysis().locator('.ag-cell').first().hover();
    await page.mouse.wheel(0, 1e7);
    await expect
      .poll(async () => (await listRows(analysis())).at(-1))
      .toMatchObject({ '0 Bar': expect.stringMatching(/^99,?999$/), '0 Note': '=1+1 <b>bold</b>' });

    const rowMenu = async (label) => {
      await analysis()
        .locator(`.ag-row[row-index="${ROWS - 2}"] .ag-cell`)
        .first()
        .click({ button: 'right' });
      await choose(page, label);
    };
    const lines = (await savedBy(app, () => rowMenu('Export to CSV…'))).trim().split('\r\n');
    expect([lines.length, lines.at(-1).split(',').slice(-2)]).toEqual([
      ROWS + 1,
      ['99999', "'=1+1 <b>bold</b>"],
    ]);
    const html = await savedBy(app, () => rowMenu('Export to HTML…'));
    expect([html.includes('<b>'), html.includes('&#60;b&#62;bold'), html.includes('color:')]).toEqual([
      false,
      true,
      true,
    ]);
  });

  test('a list prints as a table', async () => {
    await app.page.evaluate(() => {
      // The system's print dialog cannot be answered from here.
      const stub = ({ target }) =>
        target.matches?.('iframe.printed') &&
        Object.assign(target.contentWindow, { print: () => target.setAttribute('data-printed', '') });
      document.addEventListener('load', stub, true);
    });
    await headerMenu(watchlist(), 'symbol', 'Print…');
    await app.page.locator('iframe[data-printed]').waitFor({ state: 'attached' });
    expect(
      await app.page
        .locator('iframe.printed')
        .evaluate(({ contentDocument }) => contentDocument.querySelectorAll('tbody tr').length),
    ).toBe(50);
  });

  test('a scheduled scan feeds a watchlist, and one bad symbol does not stop it', async () => {
    const { page } = app;
    await pickFormula('Fussy');
    await analysis().getByLabel('Symbols', { exact: true }).selectOption({ index: 1 });
    await analysis().getByLabel('Interval').selectOption('1d');
    await analysis().getByLabel('Range', { exact: true }).selectOption('bars');
    await analysis().getByRole('button', { name: 'Scan', exact: true }).click();
    await analysis().getByRole('button', { name: '1 symbol left out' }).waitFor();
    await analysis().getByRole('button', { name: 'Schedule' }).click();
    await page.getByLabel('Repeat this scan').check();
    await page.getByRole('dialog').getByRole('textbox', { name: 'Every' }).fill('1s');
    await page.getByLabel('Put the symbols found').fill('Found');
    await page.getByRole('button', { name: 'Save', exact: true }).click();

    await watchlist().getByRole('combobox', { name: 'Watchlist' }).selectOption('Found');
    await expect
      .poll(async () => (await listRows(watchlist())).map(({ symbol }) => symbol))
      .toEqual(['demo:ACME', 'demo:WDGT']);
    await runCommand(page, 'Scan manager');
    await expect
      .poll(() => listRows(panel(page, 'scans')))
      .toMatchObject([
        { hits: '2', repeats: 'every 1s', error: expect.stringMatching(/^demo:COGS: .*unset/) },
      ]);
  });

  test('scans carry on when the window is closed to the tray', async () => {
    const { page, electron } = app;
    await page.keyboard.press('Control+,');
    await page.getByRole('checkbox', { name: /tray/ }).check();
    await page.keyboard.press('Escape');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    await electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
    const isShown = () =>
      electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].isVisible());
    await expect.poll(isShown).toBe(false);
    writeFileSync(join(app.data, 'formulas/Fussy.afl'), 'Buy = Name() == "demo:MOON";');
    const found = async () =>
      (
        await runCli(
          app.data,
          'scan',
          join(app.data, 'formulas/Fussy.afl'),
          '--watchlist',
          'Found',
          '--recent',
          '1',
          '--json',
        )
      ).json();
    await expect.poll(found).toMatchObject({ signals: [{ symbol: 'demo:MOON' }] });
    await electron.evaluate(({ app: desktop }) => desktop.emit('second-instance'));
    await expect.poll(isShown).toBe(true);
  });
});
