import { fixed } from '#shared/backtest/metric-list.ts';
import { exitName, type Fill, type LogLine } from '#shared/backtest/outcome.ts';
import type { Account } from './account.ts';
import type { Position } from './position.ts';

const MAX_LOG_LINES = 200_000;

const REFUSALS = {
  positions: 'the most open positions were held already (MaxOpenPositions)',
  side: 'the most positions on that side were held already (MaxOpenLong, MaxOpenShort)',
  rank: 'too many other entries ranked higher (MaxEntryRank)',
  cash: 'the cash did not cover the position (PositionSize, AllowPositionShrinking)',
  behindCash: 'the cash did not cover an entry of higher rank',
  size: 'PositionSize was zero or Null',
  lot: 'the size came to less than one round lot (RoundLotSize)',
  minShares: 'the size came to too few shares (MinShares)',
  minValue: 'the position would have been too small (MinPosValue)',
  maxValue: 'the position would have been too large (MaxPosValue)',
  volume: "the bar's volume allowed too few shares (VolumeLimitPercent)",
  price: 'the trade price was not above zero',
  reEntry: "a stop's re-entry delay had not passed",
};
export type Refusal = keyof typeof REFUSALS;

const short = (value: number) => String(Number(value.toPrecision(8)));

/** What the portfolio decided, and why. */
export class Journal {
  readonly lines: LogLine[] = [];
  /** Those from the bar `keepsFillsFrom` on. */
  readonly fills: Fill[] = [];
  keepsFillsFrom = Infinity;
  readonly isDetailed: boolean;
  private readonly account: Account;
  private readonly refusals = new Map<Refusal, { count: number }>();

  constructor(account: Account, isDetailed: boolean) {
    this.account = account;
    this.isDetailed = isDetailed;
  }

  write(symbol: string, text: string): void {
    if (this.lines.length >= MAX_LOG_LINES) return;
    this.lines.push({ time: this.account.timeline.time[Math.max(this.account.bar, 0)], symbol, text });
  }

  refused(symbol: string, reason: Refusal, count = 1): void {
    const tally = this.refusals.get(reason);
    if (tally) tally.count += count;
    else this.refusals.set(reason, { count });
    if (this.isDetailed)
      this.write(symbol, `${symbol ? 'Not' : `${count} not`} entered: ${REFUSALS[reason]}`);
  }

  filled(position: Position, adds: boolean, shares: number, price: number, commission: number): void {
    const { bar, cash } = this.account;
    if (!this.isDetailed && bar < this.keepsFillsFrom) return;
    const { symbol, isLong, isOpen, exitReason } = position;
    const action = adds ? (isLong ? 'buy' : 'short') : isLong ? 'sell' : 'cover';
    if (bar >= this.keepsFillsFrom)
      this.fills.push({ bar, symbol, action, shares, price, exitReason: isOpen ? undefined : exitReason });
    if (!this.isDetailed) return;
    const result = isOpen ? '' : ` (${exitName(exitReason).toLowerCase()}), profit ${fixed(position.profit)}`;
    const deal = `${action[0].toUpperCase()}${action.slice(1)} ${short(shares)} at ${short(price)}${result}`;
    this.write(symbol, `${deal}, commission ${fixed(commission)}, cash ${fixed(cash)}`);
  }

  barClosed(): void {
    const { open, equity, cash } = this.account;
    const held = open.map(({ symbol, isLong, shares }) => `${symbol} ${isLong ? '' : '-'}${short(shares)}`);
    this.write('', `Equity ${fixed(equity)}, cash ${fixed(cash)}, holding ${held.join(', ') || 'nothing'}`);
  }

  notes(): string[] {
    const notes = [...this.refusals]
      .sort(([, a], [, b]) => b.count - a.count)
      .map(
        ([reason, { count }]) =>
          `${fixed(count, 0)} ${count === 1 ? 'entry was' : 'entries were'} refused: ${REFUSALS[reason]}.`,
      );
    if (this.lines.length >= MAX_LOG_LINES)
      notes.push(`The log ends after ${fixed(MAX_LOG_LINES, 0)} lines.`);
    return notes;
  }
}
