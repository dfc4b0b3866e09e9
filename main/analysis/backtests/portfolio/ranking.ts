import { ROW } from './signals.ts';

/** The best entries of one bar, by the numbers of their rows. */
export class Ranking {
  length = 0;
  /** Only the first `length` count, so that the list is made once for all bars. */
  readonly best: number[] = [];
  private readonly scores: number[] = [];
  private readonly rows: Float64Array;
  private readonly kept: number;

  constructor(rows: Float64Array, kept: number) {
    this.rows = rows;
    this.kept = kept;
  }

  /** Rows arrive alphabetically and long first, which settles what score and size do not. */
  add(row: number): void {
    const { best, scores } = this;
    const score = Math.abs(this.rows[row * ROW.width + ROW.score]);
    let at = this.length;
    for (; at > 0 && score >= scores[at - 1]; at--) {
      if (score === scores[at - 1] && !(this.sizeOf(row) > this.sizeOf(best[at - 1]))) break;
      best[at] = best[at - 1];
      scores[at] = scores[at - 1];
    }
    best[at] = row;
    scores[at] = score;
    if (this.length < this.kept) this.length++;
  }

  /** Takes its own and the other's in turns, once all are added. */
  alternateWith(other: Ranking): void {
    const own = this.best.slice(0, this.length);
    this.length = 0;
    for (let at = 0; at < own.length || at < other.length; at++) {
      if (at < own.length) this.best[this.length++] = own[at];
      if (at < other.length) this.best[this.length++] = other.best[at];
    }
  }

  private sizeOf(row: number): number {
    return Math.abs(this.rows[row * ROW.width + ROW.size]);
  }
}
