import type { Trade } from '#shared/backtest/outcome.ts';

const WIDTH = 19;

/** Trades as rows of numbers, without their custom metrics. Stored runs have this layout too. */
export interface PackedTrades {
  symbols: string[];
  rows: Float64Array;
}

/** Collects trades in rows, which cost the garbage collector nothing however many there are. */
export class TradeRows {
  count = 0;
  private readonly symbols = new Map<string, number>();
  private rows: Float64Array;

  constructor(expected = 16) {
    this.rows = new Float64Array(Math.max(1, expected) * WIDTH);
  }

  add(trade: Trade): void {
    let at = this.count++ * WIDTH;
    if (at === this.rows.length) {
      const longer = new Float64Array(2 * at);
      longer.set(this.rows);
      this.rows = longer;
    }
    const { rows, symbols } = this;
    const symbol = symbols.get(trade.symbol) ?? symbols.size;
    if (symbol === symbols.size) symbols.set(trade.symbol, symbol);
    rows[at++] = symbol;
    rows[at++] = Number(trade.side === 'long');
    rows[at++] = Number(trade.open);
    rows[at++] = trade.entryTime;
    rows[at++] = trade.entryPrice;
    rows[at++] = trade.exitTime;
    rows[at++] = trade.exitPrice;
    rows[at++] = trade.shares;
    rows[at++] = trade.profit;
    rows[at++] = trade.entryValue;
    rows[at++] = trade.commission;
    rows[at++] = trade.bars;
    rows[at++] = trade.exitReason;
    rows[at++] = trade.mae;
    rows[at++] = trade.mfe;
    rows[at++] = trade.drawdown;
    rows[at++] = trade.drawdownPercent;
    rows[at++] = trade.scaleIns;
    rows[at] = trade.scaleOuts;
  }

  packed(): PackedTrades {
    return { symbols: [...this.symbols.keys()], rows: this.rows.subarray(0, this.count * WIDTH) };
  }
}

export function unpackTrades({ symbols, rows }: PackedTrades): Trade[] {
  const trades: Trade[] = [];
  for (let at = 0; at < rows.length; ) {
    trades.push({
      symbol: symbols[rows[at++]],
      side: rows[at++] ? 'long' : 'short',
      open: rows[at++] === 1,
      entryTime: rows[at++],
      entryPrice: rows[at++],
      exitTime: rows[at++],
      exitPrice: rows[at++],
      shares: rows[at++],
      profit: rows[at++],
      entryValue: rows[at++],
      commission: rows[at++],
      bars: rows[at++],
      exitReason: rows[at++],
      mae: rows[at++],
      mfe: rows[at++],
      drawdown: rows[at++],
      drawdownPercent: rows[at++],
      scaleIns: rows[at++],
      scaleOuts: rows[at++],
    });
  }
  return trades;
}
