import type { WorkerPool } from '../pool/worker-pool.ts';
import type { AnalysisTasks } from '../tasks.ts';
import type { FormulaRunner } from './formula-runner.ts';

/** Late enough to leave the first chart alone, and sooner than a user asks for an analysis. */
const DELAY = 2500;
/** Each thread holds memory, which a user who never scans should not pay for on every core. */
const MOST_THREADS = 2;

/** Starts threads ahead of their work. A thread and its compiler would be most of a first scan's time. */
export function warmUpThreads(
  formulas: FormulaRunner,
  pools: Record<'data' | 'interactive' | 'batch', WorkerPool>,
) {
  let timer: NodeJS.Timeout | undefined;
  const warmUp = () => {
    pools.interactive.warmUp();
    const { run, threads } = formulas.session<AnalysisTasks>('batch');
    for (let thread = 0; thread < Math.min(threads, MOST_THREADS); thread++) {
      // If a thread cannot start, the first analysis will say so.
      run('analysis.compile', formulas.job({ source: '' })).catch(() => {});
    }
  };
  return {
    start() {
      // The first chart needs a thread for its bars, then one for its formulas. On two cores, that one would slow the bars.
      pools.data.warmUp();
      if (pools.batch.size > 2) pools.interactive.warmUp();
      timer = setTimeout(warmUp, DELAY);
    },
    close: () => clearTimeout(timer),
  };
}
