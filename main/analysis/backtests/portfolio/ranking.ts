import { ROW } from './signals.ts';

/** The best entries of one bar, by the numbers of their rows. */
export class Ranking {
  length = 0;
  /** Only the first `length` count, so that the list is made once for all bars. */
  readonly best: number[] = [];
  private readonly rows: Float64Array;
  private readonly kept: number;

  constructor(rows: Float64Array, kept: number) {
    this.rows = rows;
    this.kept = kept;
  }

  /** Rows arrive alphabetically and long first, which settles what score and size do not. */
  add(row: number): void {
    const { best } = this;
    let at = this.length;
    for (; at > 0 && this.outranks(row, best[at - 1]); at--) best[at] = best[at - 1];
    best[at] = row;
    if (this.length < this.kept) this.length++;
  }

  /** Takes its own and the other's in turns. */
  alternateWith(other: Ranking): void {
    const own = this.best.slice(0, this.length);
    this.length = 0;
    for (let at = 0; at < own.length || at < other.length; at++) {
      if (at < own.length) this.best[this.length++] = own[at];
      if (at < other.length) this.best[this.length++] = other.best[at];
    }
  }

  private outranks(row: number, other: number): boolean {
    return (this.lead(row, other, ROW.score) || this.lead(row, other, ROW.size)) > 0;
  }

  private lead(row: number, other: number, field: number): number {
    return Math.abs(this.rows[row * ROW.width + field]) - Math.abs(this.rows[other * ROW.width + field]);
  }
}
