import { Refusal } from '../refusal.ts';
import { Cells, cleanCell } from './cells.ts';
import { type CellsVisitor, MAX_COLUMNS, type RowVisitor } from './table.ts';

const QUOTE = 34;
const MAX_RECORD = 1 << 20;

/**
 * Splits text into rows. uDSV is not used because it takes the width of a row on trust: after a short row it
 * reads on into the next line, and it cannot say on which line a row began.
 *
 * Blocks end at the end of a line, with `\n` as the only line end. A space as separator is any run of blanks.
 */
export function scanDelimitedCells(blocks: Iterable<string>, separator: string, visit: CellsVisitor): void {
  const cells = new Cells();
  const quoted: string[] = [];
  let line = 1;
  let unfinished = '';
  for (const block of blocks) {
    const text = unfinished + block;
    cells.load(text);
    let nextQuote = text.indexOf('"');
    let start = 0;
    while (start < text.length) {
      let end = text.indexOf('\n', start);
      const first = line;
      if (separator === ' ' || (nextQuote >= 0 && nextQuote < end)) {
        end = splitQuoted(text, start, separator, quoted);
        if (end < 0) break;
        cells.hold(quoted);
        for (let at = text.indexOf('\n', start); at < end; at = text.indexOf('\n', at + 1)) line++;
        if (nextQuote >= 0 && nextQuote < end) nextQuote = text.indexOf('"', end);
      } else {
        cells.cut(start, end, separator);
      }
      line++;
      start = end + 1;
      if (cells.length > MAX_COLUMNS)
        throw new Refusal(`Line ${first} has more than ${MAX_COLUMNS} columns.`);
      if (!cells.isBlank() && visit(cells, first)) return;
    }
    unfinished = text.slice(start);
    if (unfinished.length > MAX_RECORD) break;
  }
  if (unfinished) throw new Refusal(`Line ${line}: a quotation mark is opened and never closed.`);
}

export function scanDelimited(blocks: Iterable<string>, separator: string, visit: RowVisitor): void {
  scanDelimitedCells(blocks, separator, (cells, line) => visit(cells.all(), line));
}

/** Gives where the row ends, or -1 if a quoted cell goes on past the text. */
function splitQuoted(text: string, start: number, separator: string, cells: string[]): number {
  const isBlank = (char: string) => char === ' ' || (char === '\t' && separator !== '\t');
  const endsCell = (char: string) =>
    char === '\n' || (separator === ' ' ? isBlank(char) : char === separator);
  cells.length = 0;
  for (let at = start; ; at++) {
    while (isBlank(text[at])) at++;
    if (separator === ' ' && text[at] === '\n') return at;
    // ="0050" is how exports keep a spreadsheet from dropping zeros.
    if (text[at] === '=' && text.charCodeAt(at + 1) === QUOTE) at++;
    let cell = '';
    while (text.charCodeAt(at) === QUOTE) {
      const close = text.indexOf('"', at + 1);
      if (close < 0) return -1;
      cell += text.slice(at + 1, text.charCodeAt(close + 1) === QUOTE ? close + 1 : close);
      at = close + 1;
    }
    const from = at;
    while (!endsCell(text[at])) at++;
    cells.push(cleanCell(cell + text.slice(from, at)));
    if (text[at] === '\n') return at;
  }
}
