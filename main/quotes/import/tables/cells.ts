import { type DecimalMark, POWERS_OF_TEN, parseNumber } from '../values/numbers.ts';

/**
 * The trimmed cells of one row after another. Those of a plain line stay in its text until they are asked for,
 * so that millions of prices become numbers without becoming strings first.
 */
export class Cells {
  length = 0;
  private block = '';
  /** The block's characters, which are read twice as fast from here. */
  private codes = new Uint16Array(0);
  /** Each cell lies between two of these places. */
  private readonly cuts: number[] = [];
  /** The search for a separator runs past a line's end, so its find is kept for the next line. */
  private nextSeparator = -1;
  private list: string[] | undefined;
  private readonly reused: string[] = [];

  /** Takes cells that are trimmed already. */
  hold(list: string[]): this {
    this.list = list;
    this.length = list.length;
    return this;
  }

  /** Sets the text from which lines are cut. */
  load(block: string): void {
    if (this.codes.length < block.length) this.codes = new Uint16Array(block.length);
    Buffer.from(this.codes.buffer).write(block, 'utf16le');
    this.block = block;
    this.nextSeparator = -1;
  }

  /** Takes a line without quotation marks. Lines come in their order. */
  cut(start: number, end: number, separator: string): void {
    const { cuts } = this;
    let count = 0;
    cuts[0] = start - 1;
    let at = this.nextSeparator < start ? this.find(separator, start) : this.nextSeparator;
    for (; at < end; at = this.find(separator, at + 1)) cuts[++count] = at;
    this.nextSeparator = at;
    cuts[++count] = end;
    this.list = undefined;
    this.length = count;
  }

  /** Empty where the row has no such column. */
  text(column: number): string {
    if (!this.isCut(column)) return this.list?.[column] ?? '';
    const { block, cuts } = this;
    const cell = block.slice(cuts[column] + 1, cuts[column + 1]);
    return this.hasPlainEnds(column) ? cell : cleanCell(cell);
  }

  number(column: number, decimal: DecimalMark): number {
    const plain = this.isCut(column) ? this.plainNumber(column, decimal) : Number.NaN;
    return Number.isNaN(plain) ? parseNumber(this.text(column), decimal) : plain;
  }

  /** The array may be used again for the next row. */
  all(): string[] {
    if (this.list) return this.list;
    const { reused, length } = this;
    for (let column = 0; column < length; column++) reused[column] = this.text(column);
    if (reused.length !== length) reused.length = length;
    this.list = reused;
    return reused;
  }

  isBlank(): boolean {
    return !(this.isCut(0) && this.hasPlainEnds(0)) && !this.all().some(Boolean);
  }

  private find(separator: string, from: number): number {
    const at = this.block.indexOf(separator, from);
    return at < 0 ? this.block.length : at;
  }

  private isCut(column: number): boolean {
    return this.list === undefined && column >= 0 && column < this.length;
  }

  /** The short way of `parseNumber`, without a string: a few digits and one decimal mark at most. Else NaN. */
  private plainNumber(column: number, decimal: DecimalMark): number {
    const { codes, cuts } = this;
    const mark = decimal === 'point' ? 46 : 44;
    const end = cuts[column + 1];
    const length = end - cuts[column] - 1;
    if (length === 0 || length >= POWERS_OF_TEN.length) return Number.NaN;
    let digits = 0;
    let decimals = -1;
    for (let at = end - length; at < end; at++) {
      const code = codes[at];
      if (code >= 48 && code <= 57) digits = digits * 10 + (code - 48);
      else if (code === mark && decimals < 0 && length > 1) decimals = end - at - 1;
      else return Number.NaN;
    }
    return decimals < 0 ? digits : digits / POWERS_OF_TEN[decimals];
  }

  private hasPlainEnds(column: number): boolean {
    const first = this.cuts[column] + 1;
    const last = this.cuts[column + 1] - 1;
    return first <= last && isPrinted(this.codes[first]) && isPrinted(this.codes[last]);
  }
}

const isPrinted = (code: number) => code > 32 && code < 127;

/** Fixed-width exports pad with NUL, and DOS ends a file with Ctrl-Z. */
export function cleanCell(cell: string): string {
  return cell.replaceAll('\0', '').replaceAll('\x1a', '').trim();
}
