const LONG_COLUMN = 8192;
/** A column leaps to its likely length only once it has come this share of the way. */
const LEAP_FROM = 1 / 200;

/** One symbol's rows in the order of the file, in columns that grow. */
export class Draft {
  readonly symbol: string;
  count = 0;
  line: Float64Array = new Float64Array(4);
  /** The time as written. */
  wall: Float64Array = new Float64Array(4);
  /** How far that is ahead of UTC, or NaN where the file does not say. One number while all rows agree. */
  offset: Float64Array | number = Number.NaN;
  values: Float64Array[];
  private readonly likelyRows: number;

  constructor(symbol: string, width: number, likelyRows = 0) {
    this.symbol = symbol;
    this.likelyRows = likelyRows;
    this.values = Array.from({ length: width }, () => new Float64Array(4));
  }

  /** Gives the new row's index, at which to fill in its values. */
  add(line: number, wall: number, offset: number): number {
    if (this.count === this.wall.length) this.lengthen();
    this.line[this.count] = line;
    this.wall[this.count] = wall;
    if (this.count === 0) this.offset = offset;
    if (typeof this.offset === 'number' && !Object.is(this.offset, offset))
      this.offset = new Float64Array(this.wall.length).fill(this.offset, 0, this.count);
    if (typeof this.offset !== 'number') this.offset[this.count] = offset;
    return this.count++;
  }

  /** Cuts the columns to the rows in them, and turns a file that runs newest first around. */
  close(): void {
    this.rebuild((column) => column.subarray(0, this.count));
    if (this.wall[0] > this.wall[this.count - 1]) this.rebuild((column) => column.reverse());
  }

  /** Keeps these rows, in this order. */
  pick(rows: ArrayLike<number>): void {
    this.rebuild((column) => pickFrom(column, rows));
    this.count = rows.length;
  }

  /** Memory that is never written costs little, and copying a long column costs much. */
  private lengthen(): void {
    const { count, likelyRows } = this;
    const usual = count * (count < LONG_COLUMN ? 2 : 4);
    const leaps = count >= LONG_COLUMN && count >= likelyRows * LEAP_FROM;
    const length = leaps ? Math.max(usual, Math.ceil(1.2 * likelyRows)) : usual;
    this.rebuild((column) => lengthened(column, length));
  }

  private rebuild(change: (column: Float64Array) => Float64Array): void {
    this.line = change(this.line);
    this.wall = change(this.wall);
    if (typeof this.offset !== 'number') this.offset = change(this.offset);
    for (const [index, column] of this.values.entries()) this.values[index] = change(column);
  }
}

function lengthened(column: Float64Array, length: number): Float64Array {
  const longer = new Float64Array(length);
  longer.set(column);
  // Left to the collector, the old columns of a long file would nearly double its memory.
  if (column.length >= LONG_COLUMN) (column.buffer as ArrayBuffer).transfer(0);
  return longer;
}

export function pickFrom(column: Float64Array, rows: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(rows.length);
  for (let index = 0; index < rows.length; index++) picked[index] = column[rows[index]];
  return picked;
}
