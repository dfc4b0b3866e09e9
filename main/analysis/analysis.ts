import type { analysisCalls, analysisEvents, FormulaTrial } from '#shared/contract/analysis.ts';
import type { Service } from '#shared/contract/declare.ts';
import { messageOf, UserError } from '#shared/errors.ts';
import { inLanes } from './batches.ts';
import type { AnalysisDependencies } from './dependencies.ts';
import { FORMULA_TIME_LIMIT, lowerCaseOptions } from './formulas/formula-runner.ts';
import { streamColumns } from './live-columns.ts';
import { locateSymbols } from './locate-symbols.ts';
import { RepeatingScan } from './scans/repeating-scan.ts';
import { ScanStore } from './scans/scan-store.ts';
import { runScan } from './scans/scanner.ts';
import type { AnalysisTasks } from './tasks.ts';

/** Due scans are found by looking at the clock, which holds across sleep where a long timer would not. */
const CHECK_SCHEDULES_EVERY = 200;

export function openAnalysis(
  deps: AnalysisDependencies<typeof analysisEvents>,
): Service<typeof analysisCalls> {
  const { quotes, formulas, emit } = deps;
  const store = new ScanStore(deps.database);
  const scans = new Map(
    store.all(deps.onFault).map((stored) => [stored.id, new RepeatingScan(deps, store, stored)]),
  );
  let checker: NodeJS.Timeout | undefined;

  const find = (id: number) => {
    const scan = scans.get(id);
    if (!scan) throw new UserError('That scan no longer exists.');
    return scan;
  };

  return {
    start() {
      for (const scan of scans.values()) scan.plan();
      checker = setInterval(() => {
        for (const scan of scans.values()) scan.runIfDue();
      }, CHECK_SCHEDULES_EVERY);
    },
    async close() {
      clearInterval(checker);
      await Promise.all([...scans.values()].map((scan) => scan.close()));
    },
    handlers: {
      'analysis.scan': (request, { signal, update }) =>
        runScan(deps, { ...request, signal, onProgress: update }),
      'analysis.columns': (request, context) => streamColumns(deps, request, context),
      'analysis.params': ({ setup }, { signal }) => {
        const [{ handle }] = locateSymbols(deps, setup).targets;
        const run = { job: formulas.job(setup.formula, setup.options), handle, params: setup.params };
        return formulas
          .session<AnalysisTasks>('interactive')
          .run('analysis.params', run, { signal, timeLimit: FORMULA_TIME_LIMIT });
      },
      async 'analysis.try'(
        { formulas: refs, symbol, interval, params, options, threads },
        { signal, update },
      ) {
        const handle = quotes.require(symbol, interval ?? quotes.intervals(symbol).at(-1) ?? '1d');
        const session = formulas.session<AnalysisTasks>('batch');
        const trials: FormulaTrial[] = [];
        let done = 0;
        await inLanes(refs, threads ?? session.threads, signal, async (ref, signal, position) => {
          try {
            const current = quotes.require(symbol, handle.interval);
            const run = {
              job: formulas.job(ref, options),
              handle: current,
              params,
              options: lowerCaseOptions(options),
            };
            trials[position] = await session.run('analysis.try', run, {
              signal,
              timeLimit: FORMULA_TIME_LIMIT,
            });
          } catch (error) {
            // AmiBroker has no number for a formula that cannot be read, or that takes too long.
            trials[position] = {
              error: { line: 1, column: 1, code: 0, message: messageOf(error) },
              plots: [],
              output: '',
            };
          }
          update({ done: ++done, total: refs.length });
        });
        return trials;
      },

      'scans.list': () => [...scans.values()].map((scan) => scan.describe()),
      'scans.create': (definition) => {
        const scan = new RepeatingScan(deps, store, store.add(definition));
        scans.set(scan.id, scan);
        scan.plan();
        emit('scans.changed', {});
        return scan.describe();
      },
      'scans.change': ({ id, change }) => {
        find(id).redefine(change);
        emit('scans.changed', {});
        return find(id).describe();
      },
      'scans.remove': async ({ id }) => {
        const scan = find(id);
        store.remove(id);
        scans.delete(id);
        await scan.close();
        emit('scans.changed', {});
      },
      'scans.run': ({ id }) => find(id).run(),
      'scans.cancel': ({ id }) => find(id).cancel(),
      'scans.result': ({ id }) => find(id).result,
    },
  };
}
