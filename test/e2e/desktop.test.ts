import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { installation } from '#main/installation.ts';
import { canLaunch, electronPath, panel } from '#test/support/app.ts';
import { runCli } from '#test/support/cli.ts';
import { sharedApp } from '#test/support/shared-app.ts';

describe.skipIf(!canLaunch.desktop)('the desktop app', () => {
  const app = sharedApp('desktop');

  test('has its commands in the native menu', async () => {
    const click = () =>
      app.electron.evaluate(({ Menu }) => {
        const view = Menu.getApplicationMenu()?.items.find(({ label }) => label.endsWith('View'));
        const item = view?.submenu.items.find(({ label }) => label === 'Scan manager');
        item?.click();
        return Boolean(item);
      });
    await expect.poll(click).toBe(true);
    await panel(app.page, 'scans').waitFor();
  });

  test('runs no script but its own, and serves nothing but its own files', async () => {
    const found = await app.page.evaluate(async () => {
      const violation = new Promise((resolve) =>
        document.addEventListener('securitypolicyviolation', resolve),
      );
      document.head.append(Object.assign(document.createElement('script'), { text: 'window.hasRun = true' }));
      const { effectiveDirective } = await violation;
      return { effectiveDirective, hasRun: window.hasRun, status: (await fetch('/..%2fdesktop.js')).status };
    });
    expect(found).toEqual({ effectiveDirective: 'script-src-elem', hasRun: undefined, status: 404 });
    await expect.poll(() => app.errors.length).toBe(2);
    app.errors.length = 0;
  });

  test('started twice, brings its one window forward', async () => {
    const env = await app.electron.evaluate(({ BrowserWindow }) => {
      BrowserWindow.getAllWindows()[0].hide();
      return { ...process.env };
    });
    const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
    const second = spawn(electronPath, [...flags, installation.root, `--data=${app.data}`], {
      env,
      stdio: 'ignore',
    });
    expect((await once(second, 'exit'))[0]).toBe(0);
    const shown = () =>
      app.electron.evaluate(({ BrowserWindow }) =>
        BrowserWindow.getAllWindows().map((window) => window.isVisible()),
      );
    await expect.poll(shown).toEqual([true]);
  });

  test('loads a crashed window again, and trades meanwhile', async () => {
    const run = (code) =>
      app.electron.evaluate(({ BrowserWindow }, text) => {
        const { webContents } = BrowserWindow.getAllWindows()[0];
        return webContents.isCrashed() || webContents.isLoading()
          ? undefined
          : webContents.executeJavaScript(text);
      }, code);
    await run('window.isOld = true');
    process.kill(
      await app.electron.evaluate(({ BrowserWindow }) =>
        BrowserWindow.getAllWindows()[0].webContents.getOSProcessId(),
      ),
      'SIGKILL',
    );
    expect((await runCli(app.data, 'order', 'buy', 'demo:ACME', '3', '--json')).json()).toMatchObject({
      status: 'filled',
    });
    await expect
      .poll(() => run('!window.isOld && document.querySelector(".position-tag")?.textContent'))
      .toContain('Long 3');
  });

  test('comes back where it was', async () => {
    await app.electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].setPosition(130, 70));
    const place = () =>
      app.electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getPosition());
    await expect.poll(place).toEqual([130, 70]);
    await app.restart();
    expect(await place()).toEqual([130, 70]);
  });
});
