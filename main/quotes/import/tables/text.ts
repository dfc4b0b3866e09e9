import { isAscii } from 'node:buffer';
import type { ImportFormat } from '#shared/contract/imports.ts';
import { CODE_PAGES, decodeText, detectEncoding } from '../../decode-text.ts';
import { knownHeading } from '../detect/headings.ts';
import type { InputFile } from '../input-file.ts';
import { quoted, Refusal } from '../refusal.ts';
import { isNumber } from '../values/numbers.ts';
import { isClock, isWrittenDate } from '../values/stamps.ts';
import { scanDelimited, scanDelimitedCells } from './delimited.ts';
import { MAX_ROWS, mostCommon, type Table, tooManyRows } from './table.ts';

const BLOCK_BYTES = 1 << 20;
const HEAD_BYTES = 1 << 16;
const SEPARATORS = ['\t', ';', ',', '|', '~', '^', ' '];
/** As in `SPY,S&P 500 Trust`, whose blanks lie within a name. */
const SEPARATED_WORDS = /[,;|]\p{L}|\p{L}[,;|]\S/u;

export function textTable(file: InputFile, format: ImportFormat): Table {
  const head = file.read(0, HEAD_BYTES);
  const text = {
    encoding: format.encoding ? checkEncoding(format.encoding) : likelyEncoding(head),
    separator: ',',
  };
  const opening = decodeText(head, text.encoding);
  if ((opening.match(/[^\P{Cc}\s\0]/gu)?.length ?? 0) > 4 + opening.length / 50) {
    throw new Refusal('This is neither text nor a kind of file that can be imported.');
  }
  // Spares the wait for the exact count, where the length of the first rows leaves no doubt.
  const likelyRows = (opening.match(/[^\r\n]+/g)?.length ?? 0) * (file.size / HEAD_BYTES);
  if (likelyRows > 1.5 * MAX_ROWS) throw tooManyRows();
  text.separator = format.separator ?? detectSeparator(opening.split(/\r\n?|\n/, 60));
  // A long file may be plain ASCII until far below its head.
  const isOpen = !format.encoding && text.encoding === 'utf-8' && isAscii(head);
  const decodeLines = (bytes: Uint8Array) => {
    if (isOpen && text.encoding === 'utf-8') text.encoding = detectEncoding(bytes);
    return decodeText(bytes, text.encoding);
  };
  const blocks = () =>
    withPlainLineEnds(
      text.encoding.startsWith('utf-16') ? wideBlocks(file, text.encoding) : byteBlocks(file, decodeLines),
    );
  return {
    text,
    likelyRows,
    scan: (visit) => scanDelimited(blocks(), text.separator, visit),
    scanCells: (visit) => scanDelimitedCells(blocks(), text.separator, visit),
  };
}

function checkEncoding(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    throw new Refusal(
      `${quoted(label)} is no encoding; use a name such as utf-8 or windows-1250.`,
      'encoding',
    );
  }
}

/** A few headings are too little for statistics, but they make known words under the right code page only. */
function likelyEncoding(head: Uint8Array): string {
  const detected = detectEncoding(head);
  if (detected.startsWith('utf')) return detected;
  const knownUnder = (encoding: string) =>
    decodeText(head.subarray(0, 2048), encoding)
      .split(/[\t;,|\r\n]/)
      .filter(knownHeading).length;
  return [detected, ...CODE_PAGES].reduce((best, page) =>
    knownUnder(page) > knownUnder(best) ? page : best,
  );
}

/** The one that leaves the most cells that mean something; failing that, the most rows of one width. */
function detectSeparator(lines: string[]): string {
  const declared = /^"?sep=(.)/i.exec(lines[0]);
  if (declared) return declared[1];
  const scores = SEPARATORS.map((separator) => {
    const rows: string[][] = [];
    for (const line of lines) {
      if (!line.includes(separator) || line.split('"').length % 2 === 0) continue;
      if (separator === ' ' && SEPARATED_WORDS.test(line)) continue;
      try {
        scanDelimited([`${line}\n`], separator, (cells) => void rows.push([...cells]));
      } catch {
        // Under the wrong separator, quotes need not pair up.
      }
    }
    const width = mostCommon(rows.map((cells) => cells.length)) ?? 0;
    const alike = rows.filter((cells) => cells.length === width && width > 1);
    const values = alike
      .flat()
      .filter((cell) => isNumber(cell) || isClock(cell) || knownHeading(cell) || isWrittenDate(cell));
    // Blanks also part the words of names and dates, so they need more in their favour.
    return (values.length + alike.length) * (separator === ' ' ? 0.6 : 1);
  });
  const best = Math.max(...scores);
  return best > 0 ? SEPARATORS[scores.indexOf(best)] : ',';
}

function* byteBlocks(file: InputFile, decode: (bytes: Uint8Array) => string): Generator<string> {
  // The first block is small, as detection reads it several times.
  for (let start = 0, size = HEAD_BYTES; start < file.size; size = BLOCK_BYTES) {
    const bytes = file.read(start, start + size);
    const isLast = start + size >= file.size;
    const end = isLast ? bytes.length : bytes.lastIndexOf(10) + 1 || bytes.lastIndexOf(13, -2) + 1;
    if (end === 0 && (isLast || size === BLOCK_BYTES)) throw lineTooLong();
    if (end > 0) yield decode(bytes.subarray(0, end));
    start += end;
  }
}

function* wideBlocks(file: InputFile, encoding: string): Generator<string> {
  const decoder = new TextDecoder(encoding);
  let rest = '';
  for (let start = 0; start < file.size; start += BLOCK_BYTES) {
    const text = rest + decoder.decode(file.read(start, start + BLOCK_BYTES), { stream: true });
    const end = text.lastIndexOf('\n') + 1 || text.lastIndexOf('\r', text.length - 2) + 1;
    rest = text.slice(end);
    if (rest.length > BLOCK_BYTES) throw lineTooLong();
    if (end > 0) yield text.slice(0, end);
  }
  if (rest) yield rest;
}

function lineTooLong(): Refusal {
  return new Refusal('A line is longer than 1 MB, so this is no table.');
}

function* withPlainLineEnds(blocks: Iterable<string>): Generator<string> {
  for (const block of blocks) {
    const text = block.includes('\r') ? block.replace(/\r\r?\n|\r/g, '\n') : block;
    yield text.endsWith('\n') ? text : `${text}\n`;
  }
}
