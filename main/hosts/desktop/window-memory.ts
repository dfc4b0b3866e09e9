import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { app } from 'electron';
import type { Box } from './window-bounds.ts';

/** How the window was left. It has a file of its own, since the window opens before the databases do. */
export interface WindowMemory extends Box {
  isMaximized: boolean;
  isLight: boolean;
}

const file = () => join(app.getPath('userData'), 'window.json');

export function recallWindow(): WindowMemory | undefined {
  try {
    const { x, y, width, height, isMaximized, isLight } = JSON.parse(readFileSync(file(), 'utf8'));
    if (![x, y, width, height].every(Number.isInteger)) return undefined;
    return { x, y, width, height, isMaximized: isMaximized === true, isLight: isLight === true };
  } catch {
    return undefined;
  }
}

export function rememberWindow(memory: WindowMemory): void {
  const draft = `${file()}.new`;
  writeFileSync(draft, JSON.stringify(memory));
  renameSync(draft, file());
}
