import { EXIT } from '#shared/backtest/outcome.ts';
import { TIMING } from '../portfolio/signals.ts';
import { type StopRule, StopWatch, spareLongs } from '../portfolio/stops.ts';
import { exitReason, opens, type SideTriggers, type SignalSource, scales } from './signal-source.ts';

/**
 * Regular mode: pairs each entry with its exit or stop, and drops every signal in between. The portfolio then
 * takes a pair whole or not at all.
 */
export class Pairing {
  private readonly source: SignalSource;
  private readonly stops: StopWatch | undefined;
  private readonly watchesLongs: boolean;
  private readonly stopsFirst: boolean;
  private readonly allowsSameBar: boolean;
  private readonly reverses: boolean;
  private readonly exitsBeforeEntry: boolean;
  private readonly unseenBar: number;
  private side: SideTriggers | undefined;
  private watch: StopWatch | undefined;
  private freeFrom = 0;
  private mayEnterFrom = 0;
  /** An exit signal that is only a stop as Equity(1) wrote it down. It must not end the next trade too. */
  private echoedStop: { bar: number; side: SideTriggers } | undefined;

  constructor(source: SignalSource, rules: StopRule[]) {
    const { settings, endsUnseen, bars, lowestShare = 0 } = source.run;
    this.source = source;
    const market = { bars, tick: source.contract.tick, single: settings.Precision === 'single' };
    this.stops = rules.length > 0 ? new StopWatch(rules, market) : undefined;
    this.watchesLongs = !(settings.PriceBoundChecking && spareLongs(rules, lowestShare));
    this.stopsFirst = !settings.ActivateStopsImmediately;
    this.allowsSameBar = settings.AllowSameBarExit;
    this.reverses = settings.ReverseSignalForcesExit;
    this.exitsBeforeEntry = settings.HoldMinBars > 0 || settings.HoldMinDays > 0;
    this.unseenBar = endsUnseen ? bars.time.length - 1 : -1;
  }

  /** Writes the rows, and returns the stops of the trade that is left open. */
  run(): StopWatch | undefined {
    const { source } = this;
    const { last, long, short } = source;
    for (let bar = source.run.range.first; bar <= last; bar++) {
      if (!this.side) bar = Math.min(long.entry.next(bar), short.entry.next(bar));
      else {
        const next = Math.min(source.nextSignal(bar), last);
        bar = this.watch
          ? this.watch.skipQuietBars(Math.max(bar, Math.min(this.freeFrom, next)), next)
          : next;
      }
      if (bar > last) break;
      if (this.side) this.hold(bar, this.side);
      else this.tryEntry(bar, undefined);
    }
    if (this.side && source.endsDelisted)
      this.exit(last, this.side, TIMING.after, EXIT.delisted, source.run.bars.close[last]);
    return this.watch;
  }

  private hold(bar: number, side: SideTriggers): void {
    const { source } = this;
    const isFree = bar >= this.freeFrom;
    if (isFree && this.stopsFirst && this.stopsOut(bar, side, TIMING.before)) {
      if (this.allowsSameBar) this.tryEntry(bar, undefined);
      return;
    }
    const exit = side.exit.at(bar);
    const opposite = side.isLong ? source.short : source.long;
    if (isFree && (exit !== 0 || (this.reverses && opens(opposite.entry.at(bar))))) {
      this.exit(bar, side, TIMING.before, exitReason(exit));
      // Where the entry comes first, one on the same side was surplus by the time of the exit.
      if (this.allowsSameBar) this.tryEntry(bar, this.exitsBeforeEntry && exit !== 0 ? undefined : side);
      return;
    }
    if (scales(side.entry.at(bar))) source.writeScale(bar, side);
    if (isFree && (this.stopsFirst || !this.stopsOut(bar, side, TIMING.after))) this.pass(bar);
  }

  private tryEntry(bar: number, barred: SideTriggers | undefined): void {
    const { source } = this;
    const { long, short } = source;
    if (bar < this.mayEnterFrom || (source.endsDelisted && bar === source.last)) return;
    const side = long !== barred && opens(long.entry.at(bar)) ? long : short;
    if (side === barred || !opens(side.entry.at(bar))) return;

    const price = source.writeEntry(bar, side);
    this.side = side;
    this.watch = this.watchesLongs || !side.isLong ? this.stops?.begin(side.isLong, bar, price) : undefined;
    this.freeFrom = source.freeFrom(bar);
    if (bar < this.freeFrom) return;
    const isEcho = this.echoedStop?.bar === bar && this.echoedStop.side === side;
    const exit = this.allowsSameBar && !isEcho ? side.exit.at(bar) : 0;
    if (exit !== 0) this.exit(bar, side, TIMING.after, exitReason(exit));
    else if (this.stopsFirst || !this.stopsOut(bar, side, TIMING.after)) this.pass(bar);
  }

  private pass(bar: number): void {
    if (bar !== this.unseenBar) this.watch?.pass(bar);
  }

  private stopsOut(bar: number, side: SideTriggers, timing: number): boolean {
    const { watch } = this;
    if (!watch || watch.isQuiet(bar)) return false;
    const price = side.exit.price(bar);
    const hit = bar === this.unseenBar ? watch.testUnseen(bar, price) : watch.test(bar, price);
    if (!hit) return false;
    if (side.exit.at(bar) === hit.reason) this.echoedStop = { bar, side };
    this.exit(bar, side, timing, hit.reason, hit.price);
    this.mayEnterFrom = bar + hit.reEntryDelay;
    return true;
  }

  private exit(bar: number, side: SideTriggers, timing: number, reason: number, price?: number): void {
    this.source.writeExit(bar, side, timing, reason, price);
    this.side = undefined;
    this.watch = undefined;
  }
}
