import { join } from 'node:path';
import { app, BrowserWindow, Menu, nativeImage, screen, shell, Tray, type WebContents } from 'electron';
import type { HostMessage } from '#shared/contract/messages.ts';
import { BRIDGE_CHANNEL } from '#shared/desktop.ts';
import { installation } from '../../installation.ts';
import type { Connection } from '../connection.ts';
import { type Box, keptOnScreen } from './window-bounds.ts';
import { recallWindow, rememberWindow } from './window-memory.ts';

export const SCHEME = 'tickwright';
const HOME = `${SCHEME}://app/`;
const POPOUT = `${HOME}popout.html`;
const SAVE_BOUNDS_AFTER = 300;
const RELOAD_AFTER = 500;
const ICON = join(installation.assets, 'icon.png');

/** What the window needs of the running workstation. */
export interface WindowServices {
  connect(send: (messages: HostMessage[]) => void): Connection;
  keepsInTray(): boolean;
  isLight(): boolean;
  onFault(error: unknown): void;
}

/** The workstation's window, its popped-out panels and its place in the tray. */
export class MainWindow {
  private readonly window: BrowserWindow;
  private readonly popouts = new Map<string, BrowserWindow>();
  private services: WindowServices | undefined;
  private connection: Connection | undefined;
  /** What the page sent before there was anything to answer it. */
  private early: unknown[] = [];
  private tray: Tray | undefined;
  private isQuitting = false;

  /** The page loads at once; its calls wait for `serve`. */
  constructor() {
    const saved = recallWindow();
    this.window = new BrowserWindow({
      ...(saved ? onScreen(saved) : { width: 1440, height: 900 }),
      minWidth: 800,
      minHeight: 500,
      title: 'Tickwright',
      icon: ICON,
      autoHideMenuBar: true,
      backgroundColor: saved?.isLight ? '#ffffff' : '#12151c',
      webPreferences: {
        preload: installation.preload,
        sandbox: true,
        contextIsolation: true,
        spellcheck: false,
      },
    });
    if (saved?.isMaximized) this.window.maximize();
    this.carryContract();
    this.confine(this.window.webContents);
    this.stayInTray();
    screen.on('display-removed', () => {
      for (const window of BrowserWindow.getAllWindows()) window.setBounds(onScreen(window.getBounds()));
    });
    this.window.loadURL(HOME).catch(this.onFault);
  }

  serve(services: WindowServices): void {
    this.services = services;
    if (this.window.isDestroyed()) return;
    this.rememberBounds(services);
    for (const message of this.early.splice(0)) this.receive(message);
  }

  show(): void {
    if (this.window.isMinimized()) this.window.restore();
    for (const window of [...this.popouts.values(), this.window]) window.show();
    this.tray?.destroy();
    this.tray = undefined;
  }

  /** A popped-out window by its frame's name, else the main one. */
  named(frame: string): BrowserWindow {
    return this.popouts.get(frame) ?? this.window;
  }

  private readonly onFault = (error: unknown) => (this.services?.onFault ?? console.error)(error);

  private receive(message: unknown): void {
    const contents = this.window.webContents;
    this.connection ??= this.services?.connect((messages) => contents.send(BRIDGE_CHANNEL, messages));
    if (this.connection) this.connection.receive(message);
    else this.early.push(message);
  }

  private carryContract(): void {
    const contents = this.window.webContents;
    const disconnect = () => {
      this.connection?.close();
      this.connection = undefined;
      this.early = [];
    };
    contents.ipc.on(BRIDGE_CHANNEL, (event, message) => {
      if (event.senderFrame?.url.startsWith(HOME)) this.receive(message);
    });
    contents.on('did-navigate', disconnect).on('destroyed', disconnect);
    contents.on('render-process-gone', (_, { reason }) => {
      disconnect();
      if (reason === 'clean-exit') return;
      this.onFault(`The window's process ended (${reason}), so it is loaded again.`);
      for (const popout of this.popouts.values()) popout.destroy();
      setTimeout(() => contents.isDestroyed() || contents.reload(), RELOAD_AFTER);
    });
  }

  /** The window never leaves our own pages; web links go to the system's browser. */
  private confine(contents: WebContents): void {
    contents.on('will-navigate', (event) => event.url.startsWith(HOME) || event.preventDefault());
    contents.setWindowOpenHandler(({ url }) => {
      if (url === POPOUT)
        return { action: 'allow', overrideBrowserWindowOptions: { icon: ICON, autoHideMenuBar: true } };
      if (/^https?:\/\//.test(url)) shell.openExternal(url).catch(this.onFault);
      return { action: 'deny' };
    });
    contents.on('did-create-window', (popout, { frameName }) => {
      this.popouts.set(frameName, popout);
      popout.on('closed', () => this.popouts.delete(frameName));
      popout.setBounds(onScreen(popout.getBounds()));
      this.confine(popout.webContents);
    });
  }

  private rememberBounds({ isLight }: WindowServices): void {
    let timer: NodeJS.Timeout | undefined;
    const save = () => {
      clearTimeout(timer);
      rememberWindow({
        ...this.window.getNormalBounds(),
        isMaximized: this.window.isMaximized(),
        isLight: isLight(),
      });
    };
    const saveSoon = () => {
      clearTimeout(timer);
      timer = setTimeout(() => this.window.isDestroyed() || save(), SAVE_BOUNDS_AFTER);
    };
    this.window.on('resize', saveSoon).on('move', saveSoon).on('close', save);
  }

  /** The window is hidden rather than closed, since it is what plays the sounds. */
  private stayInTray(): void {
    app.on('before-quit', () => {
      this.isQuitting = true;
    });
    this.window.on('close', (event) => {
      if (this.isQuitting || !this.services?.keepsInTray()) return;
      event.preventDefault();
      for (const window of BrowserWindow.getAllWindows()) window.hide();
      this.tray ??= new Tray(nativeImage.createFromPath(ICON).resize({ width: 22 })).on('click', () =>
        this.show(),
      );
      this.tray.setToolTip('Tickwright is still running');
      const items = [{ label: 'Show Tickwright', click: () => this.show() }, { role: 'quit' as const }];
      this.tray.setContextMenu(Menu.buildFromTemplate(items));
    });
  }
}

function onScreen({ x, y, width, height }: Box): Box {
  const screens = [screen.getPrimaryDisplay(), ...screen.getAllDisplays()].map(({ workArea }) => workArea);
  return keptOnScreen({ x, y, width, height }, screens);
}
