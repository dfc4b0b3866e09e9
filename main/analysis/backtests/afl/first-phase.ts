import { EXIT } from '#shared/backtest/outcome.ts';
import { UserError } from '#shared/errors.ts';
import { SCORE_EXIT_ALL, SCORE_NO_ROTATE } from '../../../formula/backtest-setup.ts';
import { isUsable } from '../../../formula/indicators/null.ts';
import type { BacktestMode } from '../portfolio/portfolio.ts';
import { encodeSignal, SIGNAL, type SymbolSignals, TIMING } from '../portfolio/signals.ts';
import { type StopRule, stopRules } from '../portfolio/stops.ts';
import { Pairing } from './paired-signals.ts';
import { exitReason, opens, SignalSource, type SymbolRun, scales } from './signal-source.ts';
import { Trigger } from './trigger.ts';

/** Turns one symbol's arrays into signals. `notes` gains whatever of the formula goes unused. */
export function findSignals(run: SymbolRun, mode: BacktestMode, notes: Set<string>): SymbolSignals {
  const { settings, state, info } = run;
  const source = new SignalSource(run, sidesTraded(run, mode, notes));
  const rules = stopRules(settings, state.backtest);
  let resting: SymbolSignals['resting'];
  if (mode === 'regular') {
    const watch = new Pairing(source, rules).run();
    if (run.endsUnseen) resting = watch?.restingLevels(run.range.last);
  } else {
    if (mode === 'rotational') writeRanks(source);
    else writeRawSignals(source, mode.startsWith('raw2'));
    if (source.endsDelisted && source.last >= run.range.first) {
      for (const side of [source.long, source.short])
        source.writeExit(source.last, side, TIMING.after, EXIT.delisted, run.bars.close[source.last]);
    }
  }
  const isCustom = state.backtest.options.get('usecustombacktestproc') || settings.CustomBacktestProc;
  const { HoldMinBars, HoldMinDays, EarlyExitBars, EarlyExitDays, EarlyExitFee } = settings;
  return {
    symbol: info.symbol,
    rows: source.takeRows(),
    contract: source.contract,
    holding: { HoldMinBars, HoldMinDays, EarlyExitBars, EarlyExitDays, EarlyExitFee },
    stops: mode !== 'regular' || isCustom ? rules.map(withOwnAmounts) : [],
    resting,
  };
}

/** The run's arrays are used again by the next run. */
function withOwnAmounts(rule: StopRule): StopRule {
  return typeof rule.amount === 'number' ? rule : { ...rule, amount: rule.amount.slice() };
}

function sidesTraded({ state, settings }: SymbolRun, mode: BacktestMode, notes: Set<string>) {
  const [buy, sell, short, cover] = ['buy', 'sell', 'short', 'cover'].map(
    (name) => state.numeric(name) !== undefined,
  );
  if (mode === 'rotational') {
    if (state.numeric('positionscore') === undefined)
      throw new UserError(
        'Rotational trading needs PositionScore, which the formula does not set. (error 703)',
      );
    if (buy || sell || short || cover)
      throw new UserError(
        'Rotational trading goes by PositionScore alone. Remove Buy, Sell, Short and Cover. (error 704)',
      );
    return { long: false, short: false };
  }
  const sides = {
    long: buy && sell && settings.Positions !== 'short',
    short: short && cover && settings.Positions !== 'long',
  };
  if (!sides.long && !sides.short) {
    throw new UserError(
      settings.Positions === 'short' || (short && !buy && settings.Positions === 'both')
        ? 'A backtest of short trades needs both Short and Cover, and the formula does not set them. (error 702)'
        : 'A backtest needs both Buy and Sell, and the formula does not set them. (error 701)',
    );
  }
  if (buy && !sell) notes.add('Buy is ignored, since the formula does not set Sell.');
  if (short && !cover) notes.add('Short is ignored, since the formula does not set Cover.');
  return sides;
}

/** Every entry is kept. An exit is kept while an entry may be waiting for it, or always in the Raw2 modes. */
function writeRawSignals(source: SignalSource, keepsAllExits: boolean): void {
  const { settings, range } = source.run;
  const sides = [source.long, source.short];
  const waitsUntil = [-1, -1];
  for (let bar = source.nextSignal(range.first); bar <= source.last; bar = source.nextSignal(bar + 1)) {
    for (let at = 0; at < 2; at++) {
      const side = sides[at];
      const entry = side.entry.at(bar);
      if (scales(entry)) source.writeScale(bar, side);
      else if (entry !== 0) source.writeEntry(bar, side);
      if (opens(entry)) waitsUntil[at] = Math.max(bar + 1, source.freeFrom(bar));

      const exit = side.exit.at(bar);
      const isReversed = settings.ReverseSignalForcesExit && opens(sides[1 - at].entry.at(bar));
      if ((exit === 0 && !isReversed) || (waitsUntil[at] < 0 && !(keepsAllExits && exit !== 0))) continue;
      source.writeExit(bar, side, exit === 0 ? TIMING.before : TIMING.either, exitReason(exit));
      if (bar >= waitsUntil[at]) waitsUntil[at] = -1;
    }
  }
}

/** From the first score on, every bar has a row, since a holding needs its price to be sold at. */
function writeRanks(source: SignalSource): void {
  const { run } = source;
  const { Positions } = run.settings;
  const scores = new Trigger(run, 'buy', run.state.series('positionscore'));
  const unseen = run.endsUnseen && run.settings.BuyDelay === 0 ? run.range.last : -1;
  for (let bar = scores.next(run.range.first); bar <= source.last; bar++) {
    let score = bar === unseen ? SCORE_NO_ROTATE : scores.raw(bar);
    const isSpecial = score === SCORE_NO_ROTATE || score === SCORE_EXIT_ALL;
    if (!isUsable(score) || (!isSpecial && Positions === (score > 0 ? 'short' : 'long'))) score = 0;
    source.writeSized(bar, encodeSignal(SIGNAL.rank, score >= 0), scores.price(bar), score);
  }
}
