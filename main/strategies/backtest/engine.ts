import { basename } from 'node:path';
import { crc32 } from 'node:zlib';
import type { AnalysisSetup } from '#shared/analysis.ts';
import { checkedOptions } from '../../analysis/backtests/afl/afl-engine.ts';
import type { Testable } from '../../analysis/backtests/engine.ts';
import { FORMULA_TIME_LIMIT } from '../../analysis/formulas/formula-runner.ts';
import { locateSymbols } from '../../analysis/locate-symbols.ts';
import type { ScannerDependencies } from '../../analysis/scans/scanner.ts';
import type { StrategyFiles } from '../files/strategy-files.ts';
import type { StrategyTasks } from '../tasks.ts';

type Dependencies = Pick<ScannerDependencies, 'quotes' | 'categories' | 'formulas'> & {
  files: StrategyFiles;
};

/** Makes a TypeScript strategy testable by the backtester, the optimiser and walk-forward tests. */
export async function openStrategy(
  deps: Dependencies,
  setup: AnalysisSetup,
  opening: AbortSignal,
): Promise<Testable> {
  const { run } = deps.formulas.session<StrategyTasks>('batch');
  const limited = (signal: AbortSignal) => ({ signal, timeLimit: FORMULA_TIME_LIMIT });
  const { range, params } = setup;
  const options = checkedOptions(setup.options);
  const { code, description } = await run(
    'strategies.describe',
    deps.files.code(setup.formula),
    limited(opening),
  );
  const { targets, failures } = locateSymbols(deps, setup);
  const job = { code, range, params, options, handles: targets.map(({ handle }) => handle) };
  const imported = Object.entries(code.sources).filter(([file]) => file !== code.file);

  return {
    name: description.name,
    source: code.sources[code.file],
    includes: imported.map(([file, source]) => ({ file: basename(file), checksum: crc32(source) })),
    symbols: job.handles.map(({ info }) => info.symbol),
    missing: failures,
    async run(trial, { signal, onProgress }) {
      const sealed = await run(
        'strategies.backtest',
        { job, trial },
        { ...limited(signal), onUpdate: onProgress },
      );
      return { ...sealed, failures };
    },
    measure: (trials, signal) => run('strategies.measure', { job, trials }, limited(signal)),
    searchSpace: async () => ({ variables: description.variables, sharesState: false }),
  };
}
