import type { Outcome } from '#shared/backtest/outcome.ts';
import type { BacktestSettings } from '#shared/backtest/settings.ts';
import { type Bars, barsFromRows, firstAtOrAfter, lastAtOrBefore, mergeBars } from '#shared/bars.ts';
import { UserError } from '#shared/errors.ts';
import { type Interval, intervalLength, isIntraday, periodAround } from '#shared/interval.ts';
import { defaultSymbolInfo, type SymbolInfo } from '#shared/symbols.ts';
import { timeZone } from '#shared/time-zone.ts';
import { contractOf } from '../portfolio/instrument.ts';
import { joinTimes } from '../portfolio/timeline.ts';
import { type MadeFill, outcomeOfFills } from './replay.ts';
import type { ListedFill } from './trade-list-file.ts';

export interface TradeList {
  fills: ListedFill[];
  interval: Interval;
  settings: BacktestSettings;
  storedBars(symbol: string): { info: SymbolInfo; bars: Bars } | undefined;
}

/** Between its fills a position is valued at the stored bars, or where there are none at its last fill. */
export function outcomeOfTradeList({ fills: listed, interval, settings, storedBars }: TradeList): Outcome {
  const bySymbol = new Map<string, ListedFill[]>();
  for (const fill of listed) {
    if (!bySymbol.has(fill.symbol)) bySymbol.set(fill.symbol, []);
    bySymbol.get(fill.symbol)?.push(fill);
  }
  const fills: (MadeFill & { instant: number; order: number })[] = [];
  const markets = new Map<string, ReturnType<Parameters<typeof outcomeOfFills>[0]['marketOf']>>();
  const unquoted: string[] = [];
  let zoneName: string | undefined;
  for (const [written, own] of bySymbol) {
    const stored = storedBars(written);
    const info = stored?.info ?? defaultSymbolInfo(written);
    const { symbol } = info;
    if (!stored) unquoted.push(symbol);
    zoneName ??= info.timeZone;
    const prices = new Map<number, number>();
    for (const { wall, offset, ...fill } of own) {
      const zone = timeZone(info.timeZone);
      const instant = offset === undefined ? zone.fromWall(wall) : wall - offset;
      const time = barTime(
        offset === undefined ? wall : zone.toWall(instant),
        instant,
        interval,
        stored?.bars,
      );
      prices.set(time, fill.price);
      fills.push({ ...fill, symbol, time, instant });
    }
    const flat = [...prices]
      .sort(([a], [b]) => a - b)
      .map(([time, close]) => ({ time, open: close, high: close, low: close, close, volume: 0 }));
    const bars = stored ? mergeBars(barsFromRows(flat), stored.bars) : barsFromRows(flat);
    markets.set(symbol, { bars, contract: contractOf(info, settings) });
  }
  fills.sort((a, b) => a.time - b.time || a.instant - b.instant || a.order - b.order);

  const balances = new Map<string | number, number>();
  for (const { trade, symbol, shares } of fills)
    balances.set(trade ?? symbol, (balances.get(trade ?? symbol) ?? 0) + shares);
  const isStillHeld = [...balances.values()].some((shares) => Math.abs(shares) > 1e-9);
  const end = isStillHeld ? Infinity : fills[fills.length - 1].time;
  let time: Float64Array = new Float64Array();
  for (const { bars } of markets.values()) {
    const span = bars.time.subarray(
      firstAtOrAfter(bars.time, fills[0].time),
      lastAtOrBefore(bars.time, end) + 1,
    );
    time = joinTimes(time, span);
  }
  if (time.length === 0) throw new UserError('The list holds no trades.');

  const timeline = { time, interval, timeZone: zoneName ?? 'UTC' };
  const marketOf = (symbol: string) => markets.get(symbol) as NonNullable<ReturnType<typeof markets.get>>;
  const outcome = outcomeOfFills({ fills, timeline, settings, marketOf });
  if (unquoted.length > 0) {
    const names =
      unquoted.slice(0, 5).join(', ') + (unquoted.length > 5 ? ` and ${unquoted.length - 5} more` : '');
    outcome.notes.push(
      `There are no ${interval} bars of ${names}, so drawdowns within those trades are unknown.`,
    );
  }
  if (outcome.curve.cash.some((cash) => cash < 0))
    outcome.notes.push(
      'The trades needed more cash than the account had. Set InitialEquity to what it held.',
    );
  return outcome;
}

function barTime(wall: number, instant: number, interval: Interval, stored: Bars | undefined): number {
  const time = isIntraday(interval) ? instant : wall;
  const known = stored?.time[lastAtOrBefore(stored.time, time)];
  return known !== undefined && time - known < intervalLength(interval)
    ? known
    : periodAround(time, interval).start;
}
