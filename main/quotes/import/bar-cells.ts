import { OPTIONAL_COLUMNS, type OptionalColumn } from '#shared/bars.ts';
import type { ColumnRole, ImportFormat } from '#shared/contract/imports.ts';
import type { Layout } from './detect/layout.ts';
import { quoted } from './refusal.ts';
import type { RowNotes } from './row-notes.ts';
import type { Cells } from './tables/cells.ts';
import { isMissing, parseNumber } from './values/numbers.ts';

const NUMBER_ROLES: ColumnRole[] = [
  'open',
  'high',
  'low',
  'close',
  'volume',
  ...OPTIONAL_COLUMNS,
  'bid',
  'ask',
  'adjustedClose',
  'turnover',
];
const [OPEN, HIGH, LOW, CLOSE, VOLUME, , , , BID, ASK, ADJUSTED, TURNOVER] = NUMBER_ROLES.keys();

/** Makes a bar of the cells in a row that belong to one symbol. */
export class BarCells {
  /** Open, high, low, close and volume, then as many of the optional columns as `width` takes in. */
  readonly values = new Float64Array(NUMBER_ROLES.length);
  readonly optional: OptionalColumn[];
  readonly width: number;
  private readonly columns: number[];
  private readonly slots: number[];
  private readonly has: boolean[];
  /** Whether the row before may be of another symbol. */
  private readonly isMixed: boolean;
  private readonly quote = { bid: Number.NaN, ask: Number.NaN };
  private readonly layout: Layout;
  private readonly format: ImportFormat;
  private readonly notes: RowNotes;

  constructor(layout: Layout, roles: ColumnRole[], format: ImportFormat, notes: RowNotes) {
    this.layout = layout;
    this.format = format;
    this.notes = notes;
    this.isMixed = roles.includes('symbol');
    this.columns = [...roles.keys()].filter((column) => NUMBER_ROLES.includes(roles[column]));
    this.slots = this.columns.map((column) => NUMBER_ROLES.indexOf(roles[column]));
    this.has = NUMBER_ROLES.map((role) => roles.includes(role));
    this.optional = OPTIONAL_COLUMNS.filter((name) => roles.includes(name));
    this.width = VOLUME + 1 + OPTIONAL_COLUMNS.findLastIndex((name) => roles.includes(name)) + 1;
  }

  /** Reads the numbers into `values`, missing ones as NaN, and gives the row's fault if it has one. */
  parse(cells: Cells): string | undefined {
    const { values, columns, slots } = this;
    for (let slot = 0; slot < values.length; slot++) values[slot] = Number.NaN;
    for (let index = 0; index < columns.length; index++) {
      const column = columns[index];
      const value = cells.number(column, this.layout.decimal);
      if (Number.isNaN(value) && !isMissing(cells.text(column)))
        return notANumber(this.layout, column, cells.text(column));
      values[slots[index]] = value;
    }
    return undefined;
  }

  /** Fills in and scales what was parsed. False if there is no price to make a bar of. */
  complete(line: number): boolean {
    const { values, has, format } = this;
    if (has[BID] && !has[CLOSE]) values[CLOSE] = has[ASK] ? this.midpoint() : values[BID];
    if (Number.isNaN(values[CLOSE])) return false;
    if (!(values[LOW] > 0 && values[OPEN] > 0 && values[HIGH] > 0) && !this.completeRange(line)) return false;
    if (
      values[HIGH] < Math.max(values[OPEN], values[CLOSE]) ||
      values[LOW] > Math.min(values[OPEN], values[CLOSE])
    ) {
      this.notes.keep(line, 'the high and low do not enclose the open and close');
    }

    if (!has[VOLUME] && has[TURNOVER]) values[VOLUME] = tidy(values[TURNOVER] / values[CLOSE]);
    if (!(values[VOLUME] >= 0 && values[VOLUME] < Number.POSITIVE_INFINITY)) {
      if (has[VOLUME]) this.notes.keep(line, 'the volume is missing or negative, and was stored as 0');
      values[VOLUME] = 0;
    }
    for (let slot = VOLUME + 1; slot < this.width; slot++) values[slot] ||= 0;

    if (has[ADJUSTED]) {
      const ratio = values[ADJUSTED] / values[CLOSE];
      if (!(ratio > 0 && Number.isFinite(ratio))) return false;
      this.scale(ratio, 1 / ratio);
    }
    if (format.priceFactor || format.volumeFactor)
      this.scale(format.priceFactor ?? 1, format.volumeFactor ?? 1);
    return true;
  }

  /** MetaTrader writes only the side that changed. */
  private midpoint(): number {
    const { values, quote } = this;
    if (!Number.isNaN(values[BID]) || this.isMixed) quote.bid = values[BID];
    if (!Number.isNaN(values[ASK]) || this.isMixed) quote.ask = values[ASK];
    return tidy((quote.bid + quote.ask) / 2);
  }

  private completeRange(line: number): boolean {
    const { values, has } = this;
    const close = values[CLOSE];
    // Exchanges write zeros for a day without trades. Among prices that can be negative, zero is a price.
    if (has[OPEN] && close === 0 && !values[OPEN] && !values[HIGH] && !values[LOW]) return false;
    if (close > 0 && !values[LOW] && !values[OPEN]) {
      for (const slot of [OPEN, HIGH, LOW]) values[slot] ||= Number.NaN;
    } else if (values[OPEN] === 0 && values[LOW] > 0) values[OPEN] = Number.NaN;

    const lacks = (slot: number) => Number.isNaN(values[slot]);
    if ((has[OPEN] && lacks(OPEN)) || (has[HIGH] && lacks(HIGH)) || (has[LOW] && lacks(LOW))) {
      this.notes.keep(line, 'the open, high or low is missing, and was taken from the other prices');
    }
    if (lacks(OPEN)) values[OPEN] = close;
    if (lacks(HIGH)) values[HIGH] = Math.max(values[OPEN], close);
    if (lacks(LOW)) values[LOW] = Math.min(values[OPEN], close);
    return true;
  }

  private scale(price: number, volume: number): void {
    if (price !== 1)
      for (let slot = OPEN; slot <= CLOSE; slot++) this.values[slot] = tidy(this.values[slot] * price);
    if (volume !== 1) this.values[VOLUME] = tidy(this.values[VOLUME] * volume);
  }
}

export function notANumber({ names, decimal }: Layout, column: number, text: string): string {
  const isOtherMark = !Number.isNaN(parseNumber(text, decimal === 'point' ? 'comma' : 'point'));
  const why = isOtherMark ? `but the file is read with a decimal ${decimal}` : 'which is not a number';
  return `${names[column]} is ${quoted(text)}, ${why}`;
}

/** Without the last-digit error of binary arithmetic, which would turn 13.63 into 13.630000000000003. */
function tidy(value: number): number {
  return Number(value.toPrecision(15));
}
