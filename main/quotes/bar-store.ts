import {
  allocateBars,
  type Bars,
  columnNames,
  firstAtOrAfter,
  lastAtOrBefore,
  mergeBars,
  optionalColumnsOf,
  viewBars,
} from '#shared/bars.ts';
import { UserError } from '#shared/errors.ts';
import type { Interval } from '#shared/interval.ts';
import type { Database } from '../storage/database.ts';
import { requireRoom } from '../storage/disk-room.ts';
import { type AllocateBars, CHUNK_BARS, type Chunk, encodeChunks, joinChunks } from './chunks.ts';
import { type SymbolChange, SymbolTable } from './symbol-table.ts';

/** Bar times, both included. */
export interface TimeRange {
  from: number;
  to: number;
}

export const ALL_TIME: TimeRange = { from: -8.64e15, to: 8.64e15 };

export interface SeriesWrite {
  symbol: string;
  interval: Interval;
  /** They replace stored bars of the same time. */
  bars: Bars;
  /** Stored bars in this range are removed first. */
  clear?: TimeRange;
}

/** Applied in this order, wholly or not at all. */
export interface QuoteChanges {
  /** Without an interval, the symbol itself goes. */
  remove?: { symbol: string; interval?: Interval }[];
  symbols?: SymbolChange[];
  series?: SeriesWrite[];
}

interface Reading {
  range?: TimeRange;
  /** Only as many of the latest chunks are read as hold this many bars. */
  lastBars?: number;
  allocate?: AllocateBars;
}

type ChunkLayout = Omit<Chunk, 'data'>;

/** Bars in SQLite as column chunks. It is synchronous, so writes and long reads belong on a worker thread. */
export class BarStore {
  readonly database: Database;
  readonly symbols: SymbolTable;
  private readonly sql;

  constructor(database: Database) {
    this.database = database;
    this.symbols = new SymbolTable(database);
    const overlapping = 'FROM chunks WHERE series_id = ? AND last >= ? AND first <= ?';
    type Overlap = [number, number, number];
    this.sql = {
      beginReading: database.prepare('SAVEPOINT reading'),
      endReading: database.prepare('RELEASE reading'),
      series: database.prepare<[string, string], { id: number; revision: number }>(
        'SELECT series.id, series.revision FROM series JOIN symbols ON symbols.id = symbol_id WHERE key = ? AND interval = ?',
      ),
      layout: database.prepare<Overlap, ChunkLayout>(
        `SELECT first, last, bars, optional ${overlapping} ORDER BY first`,
      ),
      blobs: database.prepare<Overlap, Uint8Array>(`SELECT data ${overlapping} ORDER BY first`).pluck(),
      dropChunks: database.prepare<Overlap>(`DELETE ${overlapping}`),
      addChunk: database.prepare('INSERT INTO chunks VALUES (?, ?, ?, ?, ?, ?)'),
      addSeries: database.prepare('INSERT INTO series VALUES (NULL, ?, ?, 0, 0, 0, 0)'),
      dropSeries: database.prepare('DELETE FROM series WHERE id = ?'),
      summarise: database.prepare(
        'UPDATE series SET bars = ?, first = ?, last = ?, revision = ? WHERE id = ?',
      ),
    };
  }

  read(symbol: string, interval: Interval, range = ALL_TIME): Bars | undefined {
    const found = this.readChunks(symbol, interval, { range });
    return found && barsWithin(found.bars, range);
  }

  /** The whole chunks that touch the range. */
  readChunks(
    symbol: string,
    interval: Interval,
    { range: { from, to } = ALL_TIME, lastBars = Infinity, allocate = allocateBars }: Reading = {},
  ): { bars: Bars; revision: number } | undefined {
    // A savepoint gives the three queries one snapshot, inside a transaction or not.
    this.sql.beginReading.run();
    try {
      const series = this.findSeries(symbol, interval);
      if (!series) return undefined;
      const layout = latestChunks(this.sql.layout.all(series.id, from, to), lastBars);
      const blobs = this.sql.blobs.iterate(series.id, layout[0]?.first ?? from, to);
      return { bars: joinChunks(layout, blobs, allocate), revision: series.revision };
    } finally {
      this.sql.endReading.run();
    }
  }

  /** Writing what is already stored changes nothing, not even a revision. */
  apply({ remove = [], symbols = [], series = [] }: QuoteChanges): void {
    for (const write of series) checkBars(write);
    // Bars are written twice: to SQLite's log, and from there to the file.
    if (bytesOf(series) > 0) requireRoom(this.database.name, 2 * bytesOf(series));
    this.database
      .transaction(() => {
        for (const { symbol, interval } of remove) this.remove(symbol, interval);
        for (const change of symbols) this.symbols.save(change);
        for (const write of series) this.write(write);
      })
      .immediate();
  }

  private findSeries(symbol: string, interval: Interval) {
    return this.sql.series.get(symbol.toLowerCase(), interval);
  }

  private remove(symbol: string, interval?: Interval): void {
    if (!interval) {
      this.symbols.remove(symbol);
      return;
    }
    const series = this.findSeries(symbol, interval);
    if (!series) return;
    this.sql.dropSeries.run(series.id);
    this.symbols.stamp(this.symbols.save({ symbol }));
  }

  private write({ symbol, interval, bars, clear }: SeriesWrite): void {
    const existing = this.findSeries(symbol, interval);
    if (bars.time.length === 0 && !(existing && clear)) return;
    const symbolId = this.symbols.save({ symbol });
    const id = existing?.id ?? Number(this.sql.addSeries.run(symbolId, interval).lastInsertRowid);
    const ends = [bars.time[0], bars.time.at(-1), clear?.from, clear?.to].filter(
      (time) => time !== undefined,
    );
    const { from, to } = withRoomyNeighbours(this.layoutOf(id), Math.min(...ends), Math.max(...ends));

    const stored = joinChunks(
      this.sql.layout.all(id, from, to),
      this.sql.blobs.iterate(id, from, to),
      allocateBars,
    );
    const merged = mergeBars(clear ? barsOutside(stored, clear) : stored, bars);
    if (sameBars(stored, merged)) return;
    this.sql.dropChunks.run(id, from, to);
    for (const chunk of encodeChunks(merged)) {
      this.sql.addChunk.run(id, chunk.first, chunk.last, chunk.bars, chunk.optional, chunk.data);
    }

    const layout = this.layoutOf(id);
    const revision = this.symbols.stamp(symbolId);
    const count = layout.reduce((sum, chunk) => sum + chunk.bars, 0);
    if (count === 0) this.sql.dropSeries.run(id);
    else this.sql.summarise.run(count, layout[0].first, layout[layout.length - 1].last, revision, id);
  }

  private layoutOf(seriesId: number): ChunkLayout[] {
    return this.sql.layout.all(seriesId, ALL_TIME.from, ALL_TIME.to);
  }
}

export function bytesOf(series: SeriesWrite[]): number {
  return series.reduce(
    (sum, { bars }) => sum + bars.time.byteLength * columnNames(optionalColumnsOf(bars)).length,
    0,
  );
}

export function barsWithin(bars: Bars, { from, to }: TimeRange): Bars {
  return viewBars(bars, firstAtOrAfter(bars.time, from), lastAtOrBefore(bars.time, to) + 1);
}

function barsOutside(bars: Bars, { from, to }: TimeRange): Bars {
  const before = viewBars(bars, 0, firstAtOrAfter(bars.time, from));
  return mergeBars(before, viewBars(bars, lastAtOrBefore(bars.time, to) + 1));
}

function latestChunks(layout: ChunkLayout[], bars: number): ChunkLayout[] {
  let start = layout.length;
  for (let held = 0; start > 0 && held < bars; held += layout[start].bars) start--;
  return layout.slice(start);
}

/** Takes in a chunk with room on either side, or appending bar by bar would leave a chunk for each. */
function withRoomyNeighbours(layout: ChunkLayout[], from: number, to: number): TimeRange {
  const before = layout.findLast((chunk) => chunk.last < from);
  const after = layout.find((chunk) => chunk.first > to);
  return {
    from: before && before.bars < CHUNK_BARS ? before.last : from,
    to: after && after.bars < CHUNK_BARS ? after.first : to,
  };
}

function sameBars(a: Bars, b: Bars): boolean {
  if (a.time.length !== b.time.length) return false;
  const zeros = () => new Float64Array(a.time.length);
  return columnNames(optionalColumnsOf(a, b)).every((name) =>
    sameNumbers(a[name] ?? zeros(), b[name] ?? zeros()),
  );
}

function sameNumbers(a: Float64Array, b: Float64Array): boolean {
  for (let bar = 0; bar < a.length; bar++) if (a[bar] !== b[bar]) return false;
  return true;
}

function checkBars({ symbol, interval, bars }: SeriesWrite): void {
  const refuse = (bar: number, fault: string) => {
    throw new UserError(`Bar ${bar + 1} of ${symbol} (${interval}) ${fault}, so nothing was stored.`);
  };
  const { time } = bars;
  const misplaced = firstBadTime(time);
  if (misplaced >= 0)
    refuse(misplaced, isTime(time[misplaced]) ? 'is not later than the one before it' : 'has no valid time');
  for (const name of columnNames(optionalColumnsOf(bars))) {
    const bar = firstNotFinite(bars[name] as Float64Array, time.length);
    if (bar >= 0) refuse(bar, `has no number as its ${name}`);
  }
}

const isTime = (time: number) => Math.floor(time) === time && Math.abs(time) <= ALL_TIME.to;

function firstBadTime(time: Float64Array): number {
  for (let bar = 0; bar < time.length; bar++) {
    if (!isTime(time[bar]) || (bar > 0 && time[bar] <= time[bar - 1])) return bar;
  }
  return -1;
}

function firstNotFinite(column: Float64Array, count: number): number {
  for (let bar = 0; bar < count; bar++) if (!(Math.abs(column[bar]) < Infinity)) return bar;
  return -1;
}
