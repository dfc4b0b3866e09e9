import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { app, safeStorage } from 'electron';
import { z } from 'zod';
import { KEEP_IN_TRAY } from '#shared/desktop.ts';
import { FolderInUseError } from '../../storage/folder-lock.ts';
import type { Keyring } from '../../storage/secrets.ts';
import { PREFERENCE_PREFIX } from '../../workspace/preferences.ts';
import { openWorkstation, type Workstation, type WorkstationOptions } from '../../workstation.ts';
import { Connection } from '../connection.ts';
import { restartWanted } from '../restart.ts';
import type { MainWindow } from './main-window.ts';
import { setMenus } from './menu.ts';
import { WebPages } from './web-pages.ts';

const WAIT_FOR_FOLDER = 5000;
/** Loading the server would hold up the first chart. A command waits for it meanwhile. */
const SERVER_DELAY = 1000;

/** Opens the workstation behind the window, and closes it when the app quits. */
export async function runServices(dataFolder: string, window: MainWindow): Promise<void> {
  const pages = new WebPages((frame) => window.named(frame));
  const workstation = await openWhenFree({
    dataFolder,
    keyring: systemKeyring(),
    desktop: {
      ...pages.handlers,
      'desktop.show': () => window.show(),
      'desktop.setMenus': (menus) =>
        setMenus(menus, (id) => workstation.events.emit({ name: 'desktop.command', payload: { id } })),
    },
  });
  const { settings, onFault } = workstation;
  // Electron's own answer is a dialog that would block the loop that carries orders.
  process.on('uncaughtException', onFault).on('unhandledRejection', onFault);
  void restartWanted(workstation).then(() => {
    app.relaunch();
    app.quit();
  });

  const quitting = once(app, 'will-quit');
  const server = workstation.start().then(async () => {
    window.serve({
      connect: (send) => new Connection(workstation, send),
      keepsInTray: () => settings.get(PREFERENCE_PREFIX + KEEP_IN_TRAY, z.boolean()) ?? false,
      isLight: () => settings.get(`${PREFERENCE_PREFIX}theme`, z.string()) === 'light',
      onFault,
    });
    await Promise.race([sleep(SERVER_DELAY), quitting]);
    const { startServer } = await import('../server/server.ts');
    return startServer(workstation, { port: 0, servesRenderer: false });
  });
  app.once('will-quit', async (event) => {
    event.preventDefault();
    await server.then(({ close }) => close()).catch(onFault);
    await workstation.close();
    app.exit();
  });
  await server;
}

/** A command may hold the folder for a moment. */
async function openWhenFree(options: WorkstationOptions): Promise<Workstation> {
  for (const deadline = Date.now() + WAIT_FOR_FOLDER; ; await sleep(200)) {
    try {
      return openWorkstation(options);
    } catch (error) {
      if (!(error instanceof FolderInUseError) || Date.now() > deadline) throw error;
    }
  }
}

/** Without a keyring, Linux falls back on a fixed password, which protects nothing. */
function systemKeyring(): Keyring | undefined {
  const isWeak =
    process.platform === 'linux' &&
    ['basic_text', 'unknown'].includes(safeStorage.getSelectedStorageBackend());
  if (isWeak || !safeStorage.isEncryptionAvailable()) return undefined;
  return {
    encrypt: (text) => safeStorage.encryptString(text),
    decrypt: (data) => safeStorage.decryptString(Buffer.from(data)),
  };
}
