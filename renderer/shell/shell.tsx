import { type DockviewApi, DockviewReact, type DockviewTheme } from 'dockview-react';
import { ChevronDown, LayoutDashboard, Moon, PanelsTopLeft, Search, Settings, Sun } from 'lucide-react';
import icon from '../../assets/icon.svg';
import { Button, IconButton } from '../ui/button.tsx';
import { EmptyState } from '../ui/feedback.tsx';
import { openMenuBelow } from '../ui/menu.tsx';
import { Overlays } from '../ui/overlays.tsx';
import { useTheme } from '../ui/theme.ts';
import { Toasts } from '../ui/toasts.tsx';
import { findCommand, runCommand, shortcutsPreference } from './commands.ts';

import { fitDockTo, keepSidesWhenGroupsClose, panelsOfKind, useDock } from './dock.ts';
import { features } from './feature.ts';
import { layoutMenu } from './layout-menu.ts';
import { currentLayout, loadLayout, resetLayout, saveLayoutForGood, saveLayoutSoon } from './layouts.ts';
import { useGroupSubjects } from './links.ts';
import { commandItem, menus } from './menus.ts';
import { beginOpening } from './opening.ts';
import { PanelFrame } from './panel-frame.tsx';
import { GroupActions, PanelTab } from './panel-header.tsx';
import { adoptWindows } from './windows.ts';

const DOCK_THEME: DockviewTheme = {
  name: 'tickwright',
  className: 'dock-theme',
  gap: 4,
  dndTabIndicator: 'line',
};
const COMPONENTS = { panel: PanelFrame };

/** It stays hidden until the preferences, which hold its theme and layout, have arrived. */
export function Shell({ canOpen }: { canOpen: Promise<boolean> }) {
  const isReady = useDock(({ api }) => api !== undefined);
  return (
    <div className="shell" data-ready={isReady}>
      <TopBar />
      <main className="dock" ref={isReady ? fitDockTo : undefined}>
        <DockviewReact
          theme={DOCK_THEME}
          components={COMPONENTS}
          defaultTabComponent={PanelTab}
          rightHeaderActionsComponent={GroupActions}
          watermarkComponent={EmptyDock}
          disableAutoResizing
          popoutUrl="/popout.html"
          onReady={async ({ api }) => (await canOpen) && openDock(api)}
        />
      </main>
      <footer className="status-bar">
        {isReady && <StatusItems side="left" />}
        <span className="spacer" />
        {isReady && <StatusItems side="right" />}
      </footer>
      {isReady && <Backgrounds />}
      <Overlays />
      <Toasts />
    </div>
  );
}

function openDock(api: DockviewApi): void {
  useDock.setState({ api });
  // Added before any window pops out, whose own listener would dock its panels again first.
  window.addEventListener('beforeunload', saveLayoutForGood);
  api.onDidActivePanelChange(() => useDock.setState({ activePanelId: api.activePanel?.id }));
  loadLayout(currentLayout.get());
  beginOpening(panelsOfKind('chart').some((chart) => chart.api.isVisible));
  api.onDidLayoutChange(saveLayoutSoon);
  useGroupSubjects.subscribe(saveLayoutSoon);
  keepSidesWhenGroupsClose();
  adoptWindows(api);
}

function TopBar() {
  const isDark = useTheme().theme === 'dark';
  shortcutsPreference.use();
  return (
    <header className="top-bar">
      <img src={icon} alt="Tickwright" width={20} height={20} />
      <nav className="top-bar-menus" aria-label="Menus">
        {menus().map(({ label }) => (
          <Button
            key={label}
            kind="quiet"
            aria-haspopup="menu"
            onClick={(event) => openMenuBelow(event, itemsOfMenu(label))}
          >
            {label}
          </Button>
        ))}
      </nav>
      <Button className="top-bar-search" icon={Search} onClick={() => runCommand('shell.palette')}>
        <span className="spacer">Find a command</span>
        <kbd>{findCommand('shell.palette')?.shortcut}</kbd>
      </Button>
      <Button
        kind="quiet"
        icon={LayoutDashboard}
        aria-label="Layouts"
        title="Layouts"
        onClick={(event) => openMenuBelow(event, layoutMenu())}
      >
        <span className="truncate top-bar-layout">{currentLayout.use()}</span>
        <ChevronDown className="muted" />
      </Button>
      <IconButton icon={isDark ? Sun : Moon} label="Switch theme" onClick={() => runCommand('shell.theme')} />
      <IconButton icon={Settings} label="Settings" onClick={() => runCommand('shell.settings')} />
    </header>
  );
}

function itemsOfMenu(name: string) {
  const sections = menus().find(({ label }) => label === name)?.sections ?? [];
  return sections.flatMap((section) => ['separator' as const, ...section.map(commandItem)]);
}

function StatusItems({ side }: { side: 'left' | 'right' }) {
  return features
    .flatMap(({ statusItems }) => statusItems ?? [])
    .map((item, key) => ({ ...item, key }))
    .filter((item) => item.side === side)
    .sort((a, b) => a.order - b.order)
    .map(({ component: Item, key }) => <Item key={key} />);
}

function Backgrounds() {
  return features
    .map(({ background }, key) => ({ Background: background, key }))
    .map(({ Background, key }) => Background && <Background key={key} />);
}

function EmptyDock() {
  return (
    <EmptyState
      icon={PanelsTopLeft}
      title="No panels are open"
      actions={<Button onClick={resetLayout}>Show the default layout</Button>}
    >
      Open one from the View menu.
    </EmptyState>
  );
}
