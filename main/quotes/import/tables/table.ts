import { Refusal } from '../refusal.ts';
import { Cells } from './cells.ts';

/** Cells are trimmed, and the array is used again for the next row. Return true to stop. */
export type RowVisitor = (cells: string[], line: number) => boolean | undefined;
export type CellsVisitor = (cells: Cells, line: number) => boolean | undefined;

/** Rows of text, whatever kind of file they come from. */
export interface Table {
  /** Goes through the rows that are not blank, as often as it is called. Lines count from 1. */
  scan(visit: RowVisitor): void;
  /** The same rows, where the table can give them faster so. */
  scanCells?(visit: CellsVisitor): void;
  /** About how many rows it has, where that is known ahead. */
  likelyRows?: number;
  /** Of delimited text. */
  text?: { encoding: string; separator: string };
  /** Of a workbook. */
  sheet?: string;
}

export interface Row {
  line: number;
  cells: string[];
}

export const MAX_COLUMNS = 2000;
/** Of a table that is held in memory whole: a Parquet file or a workbook. */
export const MAX_CELLS = 100_000_000;
/** A file's rows are sorted in memory, at about 70 bytes each. A value of another series counts as a row. */
export const MAX_ROWS = 50_000_000;

export function tooManyRows(): Refusal {
  return new Refusal(
    `This file has more than ${MAX_ROWS / 1e6} million rows. Split it, by symbol or by year.`,
  );
}

export function scanCells(table: Table, visit: CellsVisitor): void {
  const cells = new Cells();
  if (table.scanCells) table.scanCells(visit);
  else table.scan((list, line) => visit(cells.hold(list), line));
}

export function firstRows(table: Table, count: number, afterLine = 0): Row[] {
  const rows: Row[] = [];
  table.scan((cells, line) => line > afterLine && rows.push({ line, cells: [...cells] }) >= count);
  return rows;
}

export function mostCommon<Value>(values: Iterable<Value>): Value | undefined {
  const counts = new Map<Value, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}
