import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { z } from 'zod';
import type { Call, EventName, EventPayload, events } from '#shared/contract/contract.ts';
import type { Emit } from '#shared/contract/declare.ts';
import { Emitter } from '#shared/emitter.ts';
import { workerUrl } from '#shared/tasks.ts';
import type { Clock } from '#shared/time.ts';
import { type Alerts, openAlerts } from './alerts/alerts.ts';
import { formulaSupport } from './analysis/alert-support.ts';
import { openAnalysis } from './analysis/analysis.ts';
import { openBacktests } from './analysis/backtests/backtests.ts';
import { openCharts } from './analysis/charts/charts.ts';
import { openEditor } from './analysis/editor/editor.ts';
import { FormulaRunner } from './analysis/formulas/formula-runner.ts';
import { warmUpThreads } from './analysis/formulas/warm-up.ts';
import { type PoolOptions, WorkerPool } from './analysis/pool/worker-pool.ts';
import { type DesktopHandlers, dispatcher } from './dispatch.ts';
import { installation } from './installation.ts';
import { openLocalApi } from './local-api/local-api.ts';
import { Categories } from './quotes/categories.ts';
import { serveQuotes } from './quotes/handlers.ts';
import { openImports } from './quotes/import/imports.ts';
import { Quotes } from './quotes/quotes.ts';
import type { SeriesName } from './quotes/series-loader.ts';
import { Watchlists } from './quotes/watchlists.ts';
import { openBackups } from './storage/backups/backups.ts';
import { WAS_RESTORED } from './storage/backups/make-safe.ts';
import { finishRestore } from './storage/backups/restore.ts';
import { openDatabase } from './storage/database.ts';
import { QUOTES_DATABASE, WORKSTATION_DATABASE } from './storage/databases.ts';
import { lockFolder } from './storage/folder-lock.ts';
import { openLog } from './storage/log-file.ts';
import { type Keyring, Secrets } from './storage/secrets.ts';
import { Settings } from './storage/settings.ts';
import { openRunners } from './strategies/runners/runners.ts';
import { openStrategies } from './strategies/strategies.ts';
import { HALTED_AT } from './trading/desks.ts';
import { openRouting } from './trading/routing/routing.ts';
import { openTrading } from './trading/trading.ts';
import { openMarkets } from './venues/markets.ts';
import { openDrawings } from './workspace/drawings/drawings.ts';
import { Consents } from './workspace/formulas/consents.ts';
import { FormulaLibrary } from './workspace/formulas/formula-library.ts';
import { servePreferences } from './workspace/preferences.ts';

/** Milliseconds for which analysis rests when an order goes out. With the cores free, most need about half. */
const WAY_FOR_ORDER = 8;

export interface WorkstationOptions {
  dataFolder: string;
  clock?: Clock;
  keyring?: Keyring;
  desktop?: DesktopHandlers;
  environment?: NodeJS.ProcessEnv;
}

export type WorkstationEvent = {
  [Name in EventName]: { name: Name; payload: EventPayload<Name> };
}[EventName];

/** Takes the data folder and builds the services. Throws FolderInUseError if another process owns it. */
export function openWorkstation(options: WorkstationOptions) {
  const closers: (() => unknown)[] = [lockFolder(options.dataFolder)];
  try {
    return assemble(options, closers);
  } catch (error) {
    for (const close of closers.reverse()) close();
    throw error;
  }
}
export type Workstation = ReturnType<typeof openWorkstation>;

function assemble(options: WorkstationOptions, closers: (() => unknown)[]) {
  const { dataFolder, clock = Date.now, keyring, environment = process.env } = options;
  const own = <Part extends { close?(): unknown }>(part: Part): Part => {
    closers.push(() => part.close?.());
    return part;
  };
  const log = openLog(dataFolder, clock);
  const onFault = (error: unknown) =>
    log(error instanceof Error ? (error.stack ?? error.message) : inspect(error));
  const announcements = new Emitter<WorkstationEvent>();
  const emit: Emit<typeof events> = (name, payload) =>
    announcements.emit({ name, payload } as WorkstationEvent);

  finishRestore(dataFolder, clock());
  const database = own(openDatabase(join(dataFolder, WORKSTATION_DATABASE.file), WORKSTATION_DATABASE));
  const quotesDatabase = own(openDatabase(join(dataFolder, QUOTES_DATABASE.file), QUOTES_DATABASE));
  const file = workerUrl(import.meta.url, 'tasks.worker');
  const newPool = (size: number, options?: Pick<PoolOptions, 'isBackground' | 'patience'>) =>
    new WorkerPool(size, {
      file,
      dataFolder,
      ...options,
      onNotice: (series) => quotes.cacheFiller.want(series as SeriesName[]),
    });
  const pools = {
    data: own(newPool(3, { patience: 50 })),
    interactive: own(newPool(2)),
    batch: own(newPool(availableParallelism(), { isBackground: true })),
  };

  const settings = new Settings(database);
  if (settings.get(WAS_RESTORED, z.boolean())) {
    // Automation that acted on the old journal could repeat an order that was sent since.
    settings.set(HALTED_AT, clock());
    settings.set(WAS_RESTORED, undefined);
  }
  const secrets = new Secrets(database, keyring, environment);
  const quotes: Quotes = new Quotes(quotesDatabase, pools.data.runner());
  const watchlists = new Watchlists(database);
  const categories = new Categories(quotes, watchlists);
  const library = new FormulaLibrary(dataFolder);
  const consents = new Consents(settings);
  // Venues report to the alert log, and alerts watch the venues' prices.
  const raiseAlert: Alerts['raise'] = (draft) => alerts.raise(draft);
  const base = {
    dataFolder,
    assetsFolder: installation.assets,
    database,
    settings,
    secrets,
    clock,
    emit,
    onFault,
  };
  const stores = { ...base, quotes, watchlists, categories, library, consents, raiseAlert };

  const quoteService = own(serveQuotes(stores));
  const imports = own(openImports({ ...stores, run: pools.data.runner() }));
  const drawings = own(openDrawings(stores));
  const markets = own(openMarkets({ ...stores, run: pools.data.runner() }));
  const alerts: Alerts = own(openAlerts({ ...stores, markets, drawings, ...formulaSupport(() => formulas) }));
  const formulas: FormulaRunner = own(
    new FormulaRunner({ ...stores, markets, pools, study: drawings.study }),
  );
  const warmUp = own(warmUpThreads(formulas, pools));
  const upper = { ...stores, markets, drawings, formulas, performEffects: alerts.performEffects };
  const editor = own(openEditor(upper));
  const charts = own(openCharts(upper));
  const analysis = own(openAnalysis(upper));
  const backtests = own(openBacktests(upper));
  const strategies = own(openStrategies({ ...upper, backtests }));
  const trading = own(openTrading({ ...upper, onSend: () => pools.batch.pause(WAY_FOR_ORDER) }));
  markets.stocks.drawOn(trading.accounts);
  const api = openLocalApi({ ...upper, desks: trading.desks });
  const runners = own(
    openRunners({
      ...upper,
      backtests,
      files: strategies.files,
      desks: trading.desks,
      newThread: () => newPool(1),
    }),
  );
  announcements.on(
    (event) => event.name === 'trading.cleared' && runners.forgetAccount(event.payload.account),
  );

  const call: Call = dispatcher(
    {
      ...servePreferences(settings, { version: installation.version, dataFolder }).handlers,
      ...openBackups({ ...base, run: pools.data.runner() }).handlers,
      ...options.desktop,
      ...quoteService.handlers,
      ...imports.handlers,
      ...drawings.handlers,
      ...markets.handlers,
      ...alerts.handlers,
      ...editor.handlers,
      ...charts.handlers,
      ...analysis.handlers,
      ...backtests.handlers,
      ...strategies.handlers,
      ...trading.handlers,
      ...api.handlers,
      ...runners.handlers,
      ...openRouting({ ...upper, desks: trading.desks }).handlers,
    },
    onFault,
  );

  let closing: Promise<void> | undefined;
  return {
    dataFolder,
    call,
    events: announcements,
    settings,
    quotes,
    backtests,
    api,
    onFault,
    /** Begins feeds, schedules and all else that runs until `close`. */
    async start(): Promise<void> {
      log(`Tickwright ${installation.version} started.`);
      warmUp.start();
      for (const service of [
        quoteService,
        imports,
        drawings,
        editor,
        markets,
        alerts,
        charts,
        analysis,
        backtests,
        strategies,
        trading,
        runners,
      ]) {
        await service.start?.();
      }
    },
    close(): Promise<void> {
      closing ??= (async () => {
        for (const close of closers.reverse()) await Promise.resolve().then(close).catch(onFault);
      })();
      return closing;
    },
  };
}
