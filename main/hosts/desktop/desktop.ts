import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { app, dialog, protocol, session } from 'electron';
import { messageOf } from '#shared/errors.ts';
import { chooseDataFolder } from '../data-folder.ts';
import { rendererFile } from '../renderer-files.ts';
import { MainWindow, SCHEME } from './main-window.ts';
import { setMenus } from './menu.ts';

const LONGEST_WAIT_FOR_PAGE = 500;
const ALLOWED_PERMISSIONS = ['notifications', 'clipboard-sanitized-write'];

const dataFolder = chooseDataFolder(dataArgument());
// Electron keys its single-instance lock on this folder, so each data folder gets one app.
app.setPath('userData', join(dataFolder, 'window'));
// Without it, Chromium on Linux has no voices for spoken alerts.
app.commandLine.appendSwitch('enable-speech-dispatcher');
app.setAppUserModelId('org.tickwright.app');
// Without `stream`, a busy machine often fails to load an alert's sound.
protocol.registerSchemesAsPrivileged([
  {
    scheme: SCHEME,
    privileges: { standard: true, secure: true, supportFetchAPI: true, codeCache: true, stream: true },
  },
]);

// Electron becomes ready only after this module has loaded, so it cannot be awaited at the top level.
if (app.requestSingleInstanceLock()) app.whenReady().then(run).catch(refuseToStart);
else app.quit();

async function run(): Promise<void> {
  const scriptSent = servePages();
  session.defaultSession.setPermissionRequestHandler((_, permission, decide) =>
    decide(ALLOWED_PERMISSIONS.includes(permission)),
  );
  setMenus([], () => {});

  const window = new MainWindow();
  app.on('second-instance', () => window.show()).on('activate', () => window.show());
  app.on('window-all-closed', () => app.quit());
  // Loading the services would keep the page waiting for its script. Once it has that, both load side by side.
  await Promise.race([scriptSent, sleep(LONGEST_WAIT_FOR_PAGE)]);
  const { runServices } = await import('./services.ts');
  await runServices(dataFolder, window);
}

/** Settles when the first script has been sent. */
function servePages(): Promise<void> {
  return new Promise((resolve) => {
    // Its successor, `protocol.handle`, first loads Node's fetch, which would be a tenth of the start.
    protocol.registerBufferProtocol(SCHEME, async ({ url }, answer) => {
      const { status, headers, body } = await rendererFile(new URL(url).pathname);
      answer({ statusCode: status, headers, data: body });
      if (url.endsWith('.js')) resolve();
    });
  });
}

function refuseToStart(error: unknown): void {
  console.error(messageOf(error));
  dialog.showErrorBox('Tickwright cannot start', messageOf(error));
  app.exit(1);
}

function dataArgument(): string | undefined {
  const position = process.argv.findIndex((argument) => /^--data(=|$)/.test(argument));
  return position < 0
    ? undefined
    : process.argv[position].slice('--data='.length) || process.argv[position + 1];
}
