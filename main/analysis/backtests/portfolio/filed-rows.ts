import { isEntry, ROW, type SymbolSignals, typeOf } from './signals.ts';
import { barFinder } from './timeline.ts';

/**
 * All symbols' rows in one list, so that reading them never jumps about. Each bar has two shelves: `2 * bar` for its
 * entries, and the next for its other signals. On a shelf the rows go by symbol.
 */
export interface FiledRows {
  /** Their times are left at 0, as the shelf tells the bar. */
  rows: Float64Array;
  /** Each row's symbol, by its place among those given. */
  owners: Int32Array;
  /** Where each shelf's rows begin. */
  starts: Int32Array;
}

export function fileRows(symbols: SymbolSignals[], time: Float64Array): FiledRows {
  const count = symbols.reduce((sum, { rows }) => sum + rows.length / ROW.width, 0);
  const shelves = shelvesOf(symbols, time, count);
  const starts = startsOf(shelves, 2 * time.length);
  const filed = { rows: new Float64Array(count * ROW.width), owners: new Int32Array(count), starts };
  shelve(symbols, shelves, filed);
  return filed;
}

function shelvesOf(symbols: SymbolSignals[], time: Float64Array, count: number): Int32Array {
  const shelves = new Int32Array(count);
  const barAt = barFinder(time, count);
  let row = 0;
  for (const { rows } of symbols) {
    for (let offset = 0; offset < rows.length; offset += ROW.width)
      shelves[row++] =
        2 * barAt(rows[offset + ROW.time]) + (isEntry(typeOf(rows[offset + ROW.code])) ? 0 : 1);
  }
  return shelves;
}

function startsOf(shelves: Int32Array, shelfCount: number): Int32Array {
  const starts = new Int32Array(shelfCount + 1);
  for (let row = 0; row < shelves.length; row++) starts[shelves[row] + 1]++;
  for (let shelf = 1; shelf <= shelfCount; shelf++) starts[shelf] += starts[shelf - 1];
  return starts;
}

function shelve(symbols: SymbolSignals[], shelves: Int32Array, { rows: filed, owners, starts }: FiledRows) {
  const nextPlaces = starts.slice();
  let row = 0;
  for (let owner = 0; owner < symbols.length; owner++) {
    const { rows } = symbols[owner];
    for (let from = 0; from < rows.length; from += ROW.width) {
      const place = nextPlaces[shelves[row++]]++;
      const to = place * ROW.width;
      owners[place] = owner;
      filed[to + ROW.code] = rows[from + ROW.code];
      filed[to + ROW.price] = rows[from + ROW.price];
      filed[to + ROW.size] = rows[from + ROW.size];
      filed[to + ROW.score] = rows[from + ROW.score];
    }
  }
}
