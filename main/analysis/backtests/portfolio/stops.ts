import { EXIT } from '#shared/backtest/outcome.ts';
import type { BacktestSettings } from '#shared/backtest/settings.ts';
import type { Bars } from '#shared/bars.ts';
import { type BacktestSetup, STOP_TYPES, type Stop, type StopType } from '../../../formula/backtest-setup.ts';
import { isUsable } from '../../../formula/indicators/null.ts';
import { onTick, withoutNoise } from '../../../formula/price-levels.ts';

const MODE = { off: 0, percent: 1, points: 2, risk: 3 };
const FILL = { tradePrice: 0, level: 1, nextBar: 2 };
const SETTING_PREFIX = { loss: 'MaxLoss', profit: 'Profit', trailing: 'Trailing', bars: 'NBar' } as const;

export interface StopRule extends Stop {
  type: StopType | 'ruin';
}

type OwnStops = Pick<BacktestSetup, 'stops' | 'stopPrecedence'>;

const RUIN: StopRule = rule('ruin', MODE.percent, 99.96, FILL.level, 0);
/** Ruin leaves 0.0004 of the price. The rest is room for rounding. */
const SAFE_FROM_RUIN = 0.001;

function rule(type: StopRule['type'], mode: number, amount: number, fill: number, delay: number): StopRule {
  return {
    type,
    mode,
    amount,
    exitAtStop: fill,
    volatile: false,
    reEntryDelay: delay,
    validFrom: 0,
    validTo: -1,
  };
}

/** Whether no stop can end a long trade in prices that never fall below this share of its entry. */
export function spareLongs(rules: StopRule[], lowestShare: number): boolean {
  return rules.every((stop) => stop === RUIN) && lowestShare > SAFE_FROM_RUIN;
}

const settingsRules = new WeakMap<BacktestSettings, StopRule[]>();

/** The stops in force, in the order in which they are tested. The formula's replace those of the settings. */
export function stopRules(settings: BacktestSettings, setup: OwnStops = { stops: {} }): StopRule[] {
  if (setup.stopPrecedence || Object.keys(setup.stops).length > 0) return orderedRules(settings, setup);
  const rules = settingsRules.get(settings) ?? orderedRules(settings, setup);
  settingsRules.set(settings, rules);
  return rules;
}

function orderedRules(settings: BacktestSettings, setup: OwnStops): StopRule[] {
  const rules: StopRule[] = [];
  for (const type of new Set([...(setup.stopPrecedence ?? []), ...STOP_TYPES])) {
    const name = SETTING_PREFIX[type];
    const own = setup.stops[type];
    if ((own?.mode ?? settings[`${name}StopMode`]) === MODE.off) continue;
    const stop = own
      ? { type, ...own }
      : rule(
          type,
          settings[`${name}StopMode`],
          settings[`${name}StopValue`],
          settings[`${name}StopAtStop`],
          settings[`${name}StopReentryDelay`],
        );
    if (type === 'bars' && stop.exitAtStop === 1 && !setup.stopPrecedence) rules.unshift(stop);
    else rules.push(stop);
  }
  return settings.DisableRuinStop ? rules : [RUIN, ...rules];
}

export interface StopMarket {
  bars: Pick<Bars, 'open' | 'high' | 'low'>;
  tick: number;
  /** Whether prices and levels are compared as float32. */
  single: boolean;
}

export interface StopHit {
  price: number;
  reason: number;
  reEntryDelay: number;
}

/**
 * Follows one trade's stops over its symbol's own bars. Prices are multiplied by the trade's direction, so
 * that one set of rules serves both sides: lower is always worse.
 */
export class StopWatch {
  private readonly rules: StopRule[];
  private readonly market: StopMarket;
  private direction = 1;
  private entryBar = 0;
  private entry = 0;
  private worse: Float64Array;
  private better: Float64Array;
  /** Of each rule: its amount, and its level unless that moves. */
  private readonly amounts: number[];
  private readonly levels: number[];
  private readonly trails: boolean;
  private readonly isFixed: boolean;
  /** The nearest levels below and above the entry. */
  private floor = -Infinity;
  private ceiling = Infinity;
  private best = 0;
  private due: StopRule | undefined;

  constructor(rules: StopRule[], market: StopMarket) {
    this.rules = rules;
    this.market = market;
    this.worse = market.bars.low;
    this.better = market.bars.high;
    this.amounts = rules.map(() => Number.NaN);
    this.levels = rules.map(() => Number.NaN);
    this.trails = rules.some(({ type }) => type === 'trailing');
    this.isFixed = !market.single && rules.every(hasFixedLevel);
  }

  /** Takes up a trade, and forgets the one before. */
  begin(isLong: boolean, bar: number, price: number): this {
    const { rules, market } = this;
    this.due = undefined;
    this.direction = isLong ? 1 : -1;
    this.entryBar = bar;
    this.entry = this.direction * this.rounded(price);
    this.best = this.entry;
    this.worse = isLong ? market.bars.low : market.bars.high;
    this.better = isLong ? market.bars.high : market.bars.low;
    this.floor = -Infinity;
    this.ceiling = Infinity;
    for (let at = 0; at < rules.length; at++) {
      const { amount, type } = rules[at];
      this.amounts[at] = typeof amount === 'number' ? amount : amount[bar];
      const level = this.level(rules[at], this.amounts[at], this.entry);
      this.levels[at] = level;
      if (type === 'profit' && level < this.ceiling) this.ceiling = level;
      if (type !== 'profit' && level > this.floor) this.floor = level;
    }
    return this;
  }

  /** Call it once a bar has been tested, unless a minimum holding time covers that bar. */
  pass(bar: number): void {
    if (!this.trails) return;
    const best = this.direction * this.rounded(this.better[bar]);
    if (best > this.best) this.best = best;
  }

  test(bar: number, tradePrice: number): StopHit | undefined {
    if (this.due) return hit(this.due, tradePrice);
    const { direction, rules } = this;
    const age = bar - this.entryBar;
    for (let at = 0; at < rules.length; at++) {
      const stop = rules[at];
      if (age < stop.validFrom || (stop.validTo >= 0 && age > stop.validTo)) continue;
      if (stop.type === 'bars') {
        const length = this.amountOf(at, bar);
        if (length > 0 && age >= length) return hit(stop, tradePrice);
        continue;
      }
      const atTradePrice = stop.exitAtStop === FILL.tradePrice;
      const isTarget = stop.type === 'profit';
      const level = this.levelOf(at, bar, atTradePrice);
      const tested = atTradePrice ? tradePrice : (isTarget ? this.better : this.worse)[bar];
      const price = direction * this.rounded(tested);
      if (!(isTarget ? price >= level : price <= level)) continue;
      if (atTradePrice) return hit(stop, tradePrice);
      if (stop.exitAtStop === FILL.nextBar) this.due ??= stop;
      else return hit(stop, this.fill(bar, level, isTarget));
    }
    return undefined;
  }

  /** Whether a bar surely needs no test. Only fixed levels can tell. */
  isQuiet(bar: number): boolean {
    const { direction, ceiling } = this;
    if (this.due || !this.isFixed || !(direction * this.worse[bar] > this.floor)) return false;
    return ceiling === Infinity || direction * this.better[bar] < ceiling;
  }

  /** The first bar from `from` up to `to` that is not quiet. */
  skipQuietBars(from: number, to: number): number {
    const { direction, worse, better, floor, ceiling } = this;
    if (this.due || !this.isFixed) return from;
    let bar = from;
    if (ceiling === Infinity) while (bar < to && direction * worse[bar] > floor) bar++;
    else while (bar < to && direction * worse[bar] > floor && direction * better[bar] < ceiling) bar++;
    return bar;
  }

  /** For a bar that has not traded yet: only what is due whatever its prices. */
  testUnseen(bar: number, tradePrice: number): StopHit | undefined {
    const timed = (stop: StopRule, at: number) =>
      stop.type === 'bars' && this.amounts[at] > 0 && bar - this.entryBar >= this.amountOf(at, bar);
    const stop = this.due ?? this.rules.find(timed);
    return stop && hit(stop, tradePrice);
  }

  /** The nearest prices at which orders resting in the market would do what the stops do on `bar`. */
  restingLevels(bar: number): { stopLoss?: number; target?: number } {
    const age = bar - this.entryBar;
    let [stopLoss, target] = [-Infinity, Infinity];
    for (const [at, { type, exitAtStop, validFrom, validTo }] of this.rules.entries()) {
      const isValid = age >= validFrom && (validTo < 0 || age <= validTo);
      if (type === 'bars' || type === 'ruin' || exitAtStop !== FILL.level || !isValid) continue;
      const level = this.levelOf(at, bar, false);
      if (type === 'profit' && level < target) target = level;
      if (type !== 'profit' && level > stopLoss) stopLoss = level;
    }
    const price = (level: number) => (Number.isFinite(level) ? this.direction * level : undefined);
    return { stopLoss: price(stopLoss), target: price(target) };
  }

  private amountOf(at: number, bar: number): number {
    const { amount, volatile } = this.rules[at];
    return volatile && typeof amount !== 'number' ? amount[bar] : this.amounts[at];
  }

  private levelOf(at: number, bar: number, countsThisBar: boolean): number {
    const stop = this.rules[at];
    if (stop.type !== 'trailing')
      return stop.volatile ? this.level(stop, this.amountOf(at, bar), this.entry) : this.levels[at];
    const reached = countsThisBar ? this.direction * this.rounded(this.better[bar]) : this.best;
    return this.level(stop, this.amountOf(at, bar), Math.max(this.best, reached));
  }

  /** NaN, which no price reaches, where the stop has no level. */
  private level({ type, mode }: StopRule, amount: number, from: number): number {
    if (!isUsable(amount) || (type === 'ruin' && this.direction * from <= 0)) return Number.NaN;
    let distance = mode === MODE.points ? amount : (Math.abs(from) * amount) / 100;
    if (mode === MODE.risk && type === 'trailing') {
      if (from <= this.entry) return Number.NaN;
      distance = ((from - this.entry) * amount) / 100;
    }
    const isTarget = type === 'profit';
    const level = isTarget ? from + distance : from - distance;
    const { tick, single } = this.market;
    const placed = onTick(level, tick, isTarget);
    return single ? Math.fround(placed) : withoutNoise(placed);
  }

  /** A bar that opens beyond the level fills at its open, unless the trade began within that bar. */
  private fill(bar: number, level: number, isTarget: boolean): number {
    const { open, high, low } = this.market.bars;
    const opening = this.direction * open[bar];
    const gapped = bar > this.entryBar && (isTarget ? opening > level : opening < level);
    return gapped ? open[bar] : Math.min(high[bar], Math.max(low[bar], this.direction * level));
  }

  private rounded(price: number): number {
    return this.market.single ? Math.fround(price) : price;
  }
}

function hasFixedLevel({ type, volatile, exitAtStop }: StopRule): boolean {
  return !volatile && type !== 'trailing' && type !== 'bars' && exitAtStop !== FILL.tradePrice;
}

function hit({ type, reEntryDelay }: StopRule, price: number): StopHit {
  return { price, reason: EXIT[type], reEntryDelay };
}
