import { resolveSettings } from '#shared/backtest/settings.ts';
import { buildBars, firstAtOrAfter } from '#shared/bars.ts';
import { UserError } from '#shared/errors.ts';
import { isoDate } from '#shared/time.ts';
import { wallFromNumbers } from '../../../formula/afl/builtins/calendar.ts';
import { SCALE_IN, SCALE_OUT } from '../../../formula/backtest-setup.ts';
import type { BacktesterLink, EquityCall, SignalKind } from '../../../formula/program.ts';
import { barsInRange } from '../../range.ts';
import { Instrument } from '../portfolio/instrument.ts';
import { Portfolio } from '../portfolio/portfolio.ts';
import { isExit, isScale, ROW, readSignal, SIGNAL } from '../portfolio/signals.ts';
import { findSignals } from './first-phase.ts';
import type { SymbolRun } from './signal-source.ts';
import { delayOf } from './trigger.ts';

/** AFL's Equity(): a backtest of the present symbol alone, in regular mode. */
export const equityFunction: NonNullable<BacktesterLink['equity']> = (state, call) => {
  const { request } = call;
  const { symbol: info, interval } = request;
  const settings = resolveSettings({
    ...request.options,
    ...Object.fromEntries(state.backtest.options),
    precision: call.precision,
  });
  // SetForeign may have put another symbol's prices in place.
  const bars = buildBars([], (name) => (name === 'time' ? request.bars.time : call.price(name as 'close')));
  const range = rangeOf(call);
  const equity = new Float64Array(bars.time.length).fill(settings.InitialEquity);
  if (range.first > range.last) return { equity };

  const run = { state, info, interval, bars, range, settings };
  const instrument = new Instrument(findSignals(run, 'regular', new Set()), () => bars);
  const time = bars.time.subarray(range.first, range.last + 1);
  const timeline = { time, interval, timeZone: info.timeZone };
  const portfolio = new Portfolio({
    instruments: [instrument],
    timeline,
    settings,
    mode: 'regular',
    isDetailed: false,
  });
  portfolio.run();
  equity.set(portfolio.account.curve.equity, range.first);
  equity.fill(equity[range.last], range.last);
  return {
    equity,
    variables: call.flags > 0 ? signalsAsArrays(run, instrument, call.flags === 1) : undefined,
  };
};

function rangeOf({ rangeType, from, to, request }: EquityCall): SymbolRun['range'] {
  const { bars, interval, symbol } = request;
  const within = (range: Parameters<typeof barsInRange>[0]) =>
    barsInRange(range, bars.time, interval, symbol.timeZone);
  if (rangeType === 1 || rangeType === 2)
    return within({ kind: rangeType === 1 ? 'bars' : 'days', count: Math.max(1, Math.trunc(from) || 0) });
  if (rangeType === 3) return within({ kind: 'dates', from: dateOf(from), to: dateOf(to) });
  return (rangeType < 0 && request.range) || within({ kind: 'all' });
}

function dateOf(dateNum: number): string {
  if (dateNum >= 0 && dateNum < 8e7) return isoDate(wallFromNumbers(dateNum, 0));
  throw new UserError(`Equity needs dates as DateNum gives them, not ${dateNum}.`);
}

/** Exits hold their reason, and their price array the fill. */
function signalsAsArrays(run: SymbolRun, instrument: Instrument, undoesDelays: boolean) {
  const { bars, state, settings } = run;
  const arrays: Record<string, Float64Array> = {};
  for (const kind of ['buy', 'sell', 'short', 'cover']) {
    if (state.series(kind)) arrays[kind] = new Float64Array(bars.time.length);
  }
  for (let offset = 0; offset < instrument.rows.length; offset += ROW.width) {
    const { type, isLong, reason, price } = readSignal(instrument, offset);
    const bar = firstAtOrAfter(bars.time, instrument.rows[offset + ROW.time]);
    const kind: SignalKind = isExit(type) ? (isLong ? 'sell' : 'cover') : isLong ? 'buy' : 'short';
    const scale = type === SIGNAL.scaleIn ? SCALE_IN : SCALE_OUT;
    const signalBar = Math.max(0, undoesDelays ? bar - delayOf(settings, kind) : bar);
    arrays[kind][signalBar] = isScale(type) ? scale : reason || 1;
    arrays[`${kind}price`] ??= (state.series(`${kind}price`) ?? bars.close).slice();
    arrays[`${kind}price`][bar] = price;
  }
  return arrays;
}
