import { UserError } from '#shared/errors.ts';
import { SECOND } from '#shared/time.ts';
import type { FormulaSupport } from '../alerts/dependencies.ts';
import { columnSource } from './column-source.ts';
import type { FormulaRunner } from './formulas/formula-runner.ts';
import { splitArguments, startProgram } from './formulas/outside-world.ts';
import { packTargets } from './targets.ts';
import type { AnalysisTasks } from './tasks.ts';

const TIME_LIMIT = 10 * SECOND;
const OPENERS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

/** What alerts need from this layer. The runner is asked for late, as it is built after them. */
export function formulaSupport(runner: () => FormulaRunner): FormulaSupport {
  return {
    async evaluate(source, handle, signal) {
      const batch = {
        job: runner().job({ source: columnSource(source) }),
        mode: 'explore' as const,
        range: { kind: 'bars' as const, count: 2 },
        params: {},
        options: {},
        symbols: packTargets([{ handle, number: 0 }]),
      };
      // Not on the batch threads, where an optimisation would hold alerts up.
      const [{ problem, exploration }] = await runner()
        .session<AnalysisTasks>('interactive')
        .run('analysis.scan', batch, { signal, timeLimit: TIME_LIMIT });
      if (problem) throw new UserError(`Line ${problem.line}: ${problem.message}`);
      return (exploration?.rows ?? []).flatMap(({ time, cells }) => {
        const value = cells.at(-1);
        if (typeof value === 'string')
          throw new UserError('The condition gives a text. It has to be true or false.');
        return time === null ? [] : { time, holds: Boolean(value) };
      });
    },
    execute(commandLine, text) {
      const [target = '', ...rest] = splitArguments(commandLine);
      const [program, ...args] = /^https?:\/\//i.test(target)
        ? [...(OPENERS[process.platform] ?? ['xdg-open']), target]
        : [target, ...rest, ...(text ? [text] : [])];
      return startProgram(program, args);
    },
  };
}
