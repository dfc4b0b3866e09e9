import type { Table } from '../tables/table.ts';
import type { TableHead } from './header.ts';

/** A column whose cells are written anew. */
export interface Rewrite {
  column: number;
  heading: string;
  cellOf(cells: string[]): string;
}

export function withRewrites(
  table: Table,
  head: TableHead,
  rewrites: Rewrite[],
): { table: Table; head: TableHead } {
  if (rewrites.length === 0) return { table, head };
  const rewritten = (cells: string[]) => {
    const copy = [...cells];
    for (const { column, cellOf } of rewrites) if (/^\d/.test(cells[column])) copy[column] = cellOf(cells);
    return copy;
  };
  return {
    table: {
      text: table.text,
      sheet: table.sheet,
      scan: (visit) =>
        table.scan((cells, line) => visit(line > head.skipLines ? rewritten(cells) : cells, line)),
    },
    head: {
      ...head,
      header: head.header.map((old, at) => rewrites.find(({ column }) => column === at)?.heading ?? old),
      sample: head.sample.map((row) => ({ ...row, cells: rewritten(row.cells) })),
    },
  };
}
