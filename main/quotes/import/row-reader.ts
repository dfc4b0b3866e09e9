import type { ColumnRole, ImportFormat } from '#shared/contract/imports.ts';
import { DAY, HOUR } from '#shared/time.ts';
import { symbolKey } from '../symbol-table.ts';
import { BarCells, notANumber } from './bar-cells.ts';
import type { Layout } from './detect/layout.ts';
import { Draft } from './draft.ts';
import { quoted, Refusal } from './refusal.ts';
import { dismissRow } from './row-faults.ts';
import type { RowNotes } from './row-notes.ts';
import { SymbolDetails } from './symbol-details.ts';
import { cleanSymbol, withSegment } from './symbol-names.ts';
import type { Cells } from './tables/cells.ts';
import { MAX_ROWS, tooManyRows } from './tables/table.ts';
import { isMissing } from './values/numbers.ts';
import { StampReader } from './values/stamps.ts';

const MAX_SYMBOLS = 200_000;
const ORDER_NAMES = {
  ymd: 'year-month-day',
  dmy: 'day-month-year',
  mdy: 'month-day-year',
  unix: 'Unix time',
  serial: 'spreadsheet days',
  ticks: '.NET ticks',
};

/** The rows of one symbol. */
export interface Gathered {
  symbol: string;
  bars?: Draft;
  /** By column. */
  series: Map<number, Draft>;
}

/** The columns of a row that belong to one symbol: all of them, unless the header names a symbol for each. */
interface ColumnGroup {
  symbol?: string;
  bar?: BarCells;
  series: number[];
}

/** Sorts a table's rows out by symbol. */
export class RowReader {
  /** Of the whole table, which is mostly one symbol's. */
  likelyRows = 0;
  readonly gathered = new Map<string, Gathered>();
  readonly details: SymbolDetails;
  readonly groups: ColumnGroup[];
  private readonly byCell = new Map<string, Gathered>();
  private readonly layout: Layout;
  private readonly notes: RowNotes;
  private readonly fallbackSymbol: string;
  private readonly stamps: StampReader;
  private readonly shift: number;
  private readonly at: Record<'date' | 'time' | 'milliseconds' | 'symbol' | 'segment', number>;
  private readonly suffixes: number[];
  private readonly suffix: string;
  private rows = 0;
  private last: { text: string; target: Gathered } | undefined;

  constructor(layout: Layout, format: ImportFormat, fallbackSymbol: string, notes: RowNotes) {
    const { roles, columnSymbols } = layout;
    this.layout = layout;
    this.notes = notes;
    this.fallbackSymbol = fallbackSymbol;
    this.details = new SymbolDetails(layout, format);
    this.stamps = new StampReader(layout.notation);
    this.shift = Math.round((format.shiftHours ?? 0) * HOUR);
    this.at = {
      date: roles.indexOf('date'),
      time: roles.indexOf('time'),
      milliseconds: roles.indexOf('milliseconds'),
      symbol: roles.indexOf('symbol'),
      segment: roles.indexOf('segment'),
    };
    this.suffixes = columnsOf(roles, 'suffix');
    this.suffix = format.constants?.suffix ?? '';
    this.groups = (columnSymbols ? [...new Set(columnSymbols.filter(Boolean))] : [undefined]).map(
      (symbol) => {
        const own = roles.map((role, column) => (columnSymbols?.[column] === symbol ? role : 'skip'));
        const hasBar = own.includes('close') || own.includes('bid');
        return {
          symbol,
          bar: hasBar ? new BarCells(layout, own, format, notes) : undefined,
          series: columnsOf(own, 'series'),
        };
      },
    );
  }

  read(cells: Cells, line: number): void {
    const fault =
      this.widthFault(cells) ?? (this.layout.isList ? this.readListed(cells) : this.readTimed(cells, line));
    if (fault) dismissRow(cells.all(), line, fault, this.layout.header, this.notes);
  }

  /** A cell too few or too many moves the others into the wrong columns. */
  private widthFault(cells: Cells): string | undefined {
    const { leastCells, roles, isList } = this.layout;
    if (cells.length < leastCells && !(isList && cells.length > 1))
      return `the row has only ${cells.length} of its ${leastCells} fields`;
    if (cells.length <= roles.length || cells.all().findLastIndex(Boolean) < roles.length) return undefined;
    return `the row has ${cells.length} fields where ${roles.length} are expected`;
  }

  private readListed(cells: Cells): string | undefined {
    const text = this.symbolText(cells);
    const symbol = cleanSymbol(text);
    return symbol ? this.details.add(symbol, cells.all()) : notASymbol(text);
  }

  private readTimed(cells: Cells, line: number): string | undefined {
    const { layout, at, stamps } = this;
    const date = at.date < 0 ? layout.date : stamps.read(cells.text(at.date));
    if (Number.isNaN(date))
      return `${quoted(cells.text(at.date))} is not a date (read as ${ORDER_NAMES[layout.notation]})`;
    const wall = this.addTime(date, cells) + this.shift;
    if (Number.isNaN(wall))
      return `${quoted(cells.text(Math.max(at.time, at.milliseconds)))} is not a time of day`;
    const offset = Number.isNaN(stamps.offset) ? layout.offset : stamps.offset;

    let added = 0;
    for (const { symbol, bar, series } of this.groups) {
      const fault = bar?.parse(cells) ?? (series.length > 0 ? this.seriesFault(series, cells) : undefined);
      if (fault) return fault;
      const target = this.targetOf(symbol ?? this.symbolText(cells), cells);
      if (typeof target === 'string') return target;
      if (bar?.complete(line)) {
        target.bars ??= new Draft(target.symbol, bar.width, this.rows === 0 ? this.likelyRows : 0);
        const row = target.bars.add(line, wall, offset);
        const { values } = target.bars;
        for (let slot = 0; slot < values.length; slot++) values[slot][row] = bar.values[slot];
        added++;
      }
      for (const column of series) {
        const value = cells.number(column, layout.decimal);
        if (Number.isNaN(value)) continue;
        const draft = target.series.get(column) ?? new Draft(target.symbol, 1);
        target.series.set(column, draft);
        const row = draft.add(line, wall, offset);
        draft.values[0][row] = value;
        added++;
      }
    }
    this.rows += added;
    if (this.rows > MAX_ROWS) throw tooManyRows();
    if (added === 0) this.notes.skip(line, this.groups[0].bar ? 'no closing price' : 'no value');
    return undefined;
  }

  private addTime(date: number, cells: Cells): number {
    const { time, milliseconds } = this.at;
    if (time >= 0) return this.stamps.addTimeOfDay(date, cells.text(time), this.layout.timeHasSeconds);
    if (milliseconds < 0) return date;
    const sinceMidnight = cells.number(milliseconds, this.layout.decimal);
    return sinceMidnight >= 0 && sinceMidnight <= DAY ? date + Math.floor(sinceMidnight) : Number.NaN;
  }

  private seriesFault(columns: number[], cells: Cells): string | undefined {
    const bad = columns.find(
      (column) => Number.isNaN(cells.number(column, this.layout.decimal)) && !isMissing(cells.text(column)),
    );
    return bad === undefined ? undefined : notANumber(this.layout, bad, cells.text(bad));
  }

  private symbolText(cells: Cells): string {
    const { symbol, segment } = this.at;
    let text = symbol < 0 ? this.fallbackSymbol : cells.text(symbol);
    if (!text) return text;
    for (const column of this.suffixes) text += cells.text(column);
    return (segment < 0 ? text : withSegment(text, cells.text(segment))) + this.suffix;
  }

  /** Gives the row's fault in its place, if it has one. */
  private targetOf(text: string, cells: Cells): Gathered | string {
    if (text === this.last?.text) return this.last.target;
    let target = this.byCell.get(text);
    if (!target) {
      const symbol = cleanSymbol(text);
      if (!symbol) return notASymbol(text);
      const fault = this.details.add(symbol, cells.all());
      if (fault) return fault;
      if (this.gathered.size >= MAX_SYMBOLS)
        throw new Refusal('The file has more than 200,000 symbols.', 'columns');
      target = this.gathered.get(symbolKey(symbol)) ?? { symbol, series: new Map() };
      this.gathered.set(symbolKey(symbol), target);
      this.byCell.set(text, target);
    }
    this.last = { text, target };
    return target;
  }
}

function columnsOf(roles: ColumnRole[], role: ColumnRole): number[] {
  return [...roles.keys()].filter((column) => roles[column] === role);
}

function notASymbol(text: string): string {
  return text
    ? `${quoted(text)} cannot be a symbol, which has up to 100 characters and no control characters`
    : 'the symbol is missing';
}
