import type { AnalysisSetup, SymbolFailure } from '#shared/analysis.ts';
import { messageOf, UserError } from '#shared/errors.ts';
import type { Categories } from '../quotes/categories.ts';
import type { Quotes } from '../quotes/quotes.ts';
import type { Target } from './targets.ts';

/**
 * Numbers the symbols that have bars of the interval. It refuses where none has. One that `isDone` keeps its
 * number, but gets no target.
 */
export function locateSymbols(
  { quotes, categories }: { quotes: Quotes; categories: Categories },
  { universe, interval }: Pick<AnalysisSetup, 'universe' | 'interval'>,
  isDone?: (symbol: string, number: number) => boolean,
): { symbols: string[]; targets: Target[]; failures: SymbolFailure[] } {
  const symbols: string[] = [];
  const targets: Target[] = [];
  const failures: SymbolFailure[] = [];
  for (const symbol of categories.symbolsOf(universe)) {
    try {
      if (!isDone?.(symbol, symbols.length))
        targets.push({ handle: quotes.require(symbol, interval), number: symbols.length });
      symbols.push(symbol);
    } catch (error) {
      failures.push({ symbol, message: messageOf(error) });
    }
  }
  if (symbols.length > 0) return { symbols, targets, failures };
  throw new UserError(
    failures.at(0)?.message ?? 'There are no symbols to run on. Import quotes, or choose others.',
  );
}
