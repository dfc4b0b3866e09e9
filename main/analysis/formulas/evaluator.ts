import { join } from 'node:path';
import type { Permission } from '#shared/analysis.ts';
import type { Bars } from '#shared/bars.ts';
import { UserError } from '#shared/errors.ts';
import type { Interval } from '#shared/interval.ts';
import { NO_FILES, quotesOnlyHost } from '../../formula/isolated-host.ts';
import type { FormulaHost, Program } from '../../formula/program.ts';
import { ExtraSeries } from '../../quotes/extra-series.ts';
import type { SeriesLoader } from '../../quotes/series-loader.ts';
import type { QuoteAccess } from '../../quotes/tasks.ts';
import { sandboxFiles } from '../../workspace/formulas/sandbox-files.ts';
import { equityFunction } from '../backtests/afl/equity-function.ts';
import type { MainThread } from '../pool/worker-side.ts';
import type { FormulaJob, HostAnswers } from './formula-job.ts';
import { type Compiled, ProgramCache } from './program-cache.ts';

export const FORMULA_FILES_FOLDER = 'formula-files';
const KEPT_FOREIGN_SERIES = 16;
const LONGEST_SLEEP = 100;
const BACKTESTER = { equity: equityFunction };

const NEEDS: Record<Permission, string> = { network: 'use the network', programs: 'start programs' };

/** Compiles and runs formulas on a worker thread. */
export class Evaluator {
  readonly loader: SeriesLoader;
  readonly main: MainThread;
  private readonly access: QuoteAccess;
  private readonly extraSeries: ExtraSeries;
  private readonly programs = new ProgramCache();

  constructor(access: QuoteAccess, main: MainThread) {
    this.access = access;
    this.extraSeries = new ExtraSeries(access.store.database);
    this.loader = access.loader;
    this.main = main;
  }

  /** Throws FormulaError. The host is meant for one task: it remembers the other symbols that it has read. */
  prepare(job: FormulaJob): Compiled & { host: FormulaHost } {
    const { program, fingerprint, standsAlone } = this.programs.get(job);
    const run: Program['run'] = (request) => {
      request.backtester ??= BACKTESTER;
      const result = program.run(request);
      if (job.quotesOnly) result.effects.length = 0;
      return result;
    };
    const host = this.hostFor(job, fingerprint);
    return {
      program: { ...program, run },
      fingerprint,
      standsAlone,
      host: job.quotesOnly ? quotesOnlyHost(host) : host,
    };
  }

  private hostFor({ permissions, denyFiles }: FormulaJob, fingerprint: string): FormulaHost {
    const files = sandboxFiles(join(this.access.dataFolder, FORMULA_FILES_FOLDER));
    const permitted = (permission: Permission) => {
      if ((permissions ?? this.ask('granted', fingerprint)).includes(permission)) return;
      throw new UserError(
        `This formula wants to ${NEEDS[permission]}, which needs your consent: give it under Permissions in the editor, or with --allow ${permission}.`,
      );
    };
    return {
      ...(denyFiles ? NO_FILES : files),
      now: () => this.ask('now'),
      sleep: (milliseconds) => {
        Atomics.wait(
          new Int32Array(new SharedArrayBuffer(4)),
          0,
          0,
          Math.min(milliseconds || 0, LONGEST_SLEEP),
        );
      },
      bars: this.foreignBars(),
      symbolInfo: (symbol) => this.ask('symbolInfo', symbol),
      categories: (kind) => this.ask('categories', kind),
      changeCategory: (change) => this.ask('changeCategory', change),
      quote: (symbol) => this.ask('quote', symbol),
      extraData: (symbol, field) => {
        const series = this.extraSeries.read(symbol, field);
        if (series) return { time: series.times, values: series.values };
        return this.access.store.symbols.info(symbol)?.facts[field.toLowerCase()];
      },
      study: (symbol, studyId, chartId) => this.ask('study', symbol, studyId, chartId),
      note: (symbol) => this.ask('note', symbol),
      setNote: (symbol, text) => this.ask('setNote', symbol, text),
      staticVariables: (request) => this.ask('staticVariables', request),
      addToComposite: (addition) => this.ask('addToComposite', addition),
      fetch: (request) => {
        permitted('network');
        return this.ask('fetch', request);
      },
      execute: (program, parameters, folder) => {
        permitted('programs');
        return this.ask('execute', program, parameters, folder);
      },
    };
  }

  private foreignBars(): FormulaHost['bars'] {
    const recent = new Map<string, Bars | undefined>();
    return (symbol: string, interval: Interval) => {
      const key = `${interval} ${symbol}`;
      if (!recent.has(key)) {
        if (recent.size >= KEPT_FOREIGN_SERIES) recent.clear();
        const handle = this.ask('locate', symbol, interval);
        recent.set(key, handle && this.loader.load(handle));
      }
      return recent.get(key);
    };
  }

  private ask<Name extends keyof HostAnswers>(name: Name, ...args: Parameters<HostAnswers[Name]>) {
    return this.main.ask(name, ...args) as Awaited<ReturnType<HostAnswers[Name]>>;
  }
}
