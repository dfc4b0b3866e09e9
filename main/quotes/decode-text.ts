import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';

/** Few files need it, and loading it would slow every start. */
const chardet = (): typeof import('chardet') => createRequire(import.meta.url)('chardet');

const LATIN_PAGES = ['windows-1252', 'windows-1250', 'windows-1254'];
const OTHER_PAGES = [
  'windows-1251',
  'gb18030',
  'shift_jis',
  'euc-kr',
  'big5',
  'euc-jp',
  'koi8-r',
  'windows-1253',
  'windows-1255',
  'windows-1256',
  'windows-874',
];
export const CODE_PAGES = [...LATIN_PAGES, ...OTHER_PAGES];

/** chardet names the ISO relative of a Windows page unless it meets a byte that only Windows uses. */
const WINDOWS_RELATIVES: Record<string, string> = {
  'iso-8859-1': 'windows-1252',
  'iso-8859-2': 'windows-1250',
  'iso-8859-7': 'windows-1253',
  'iso-8859-8': 'windows-1255',
  'iso-8859-9': 'windows-1254',
};

/** The bytes of an everyday word in each page, the narrower patterns first. */
const WORD_SHAPES: [string, RegExp][] = [
  ['windows-1251', /^(?:[\xc0-\xdf\xa8]?[\xe0-\xff\xb8\xb3\xba\xbf]+|[\xc0-\xdf]+)$/],
  ['euc-kr', /^(?:[@-~]|[\xb0-\xc8][\xa1-\xfe])+$/],
  ['gb18030', /^(?:[@-~]|[\xa1-\xa3\xb0-\xd7][\xa1-\xfe])+$/],
  ['shift_jis', /^(?:[@-~]|[\x81-\x9f][@-~\x80-\xfc])+$/],
  ['big5', /^(?:[@-~]|[\xa1-\xc6][@-~\xa1-\xfe])+$/],
];

const UTF8_CHARACTERS = /(?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})+/g;
const EVIDENCE_BYTES = 1 << 20;

/** Text in UTF-8, UTF-16 or a Windows code page, without its byte-order mark. */
export function decodeText(bytes: Uint8Array, encoding = detectEncoding(bytes)): string {
  if (encoding !== 'utf-8' || isUtf8(bytes)) return decodeAs(encoding, bytes);
  // UTF-8 that an older editor has touched: what is valid stays, and stray bytes are Western letters.
  const raw = asLatin1(bytes);
  let text = '';
  let done = 0;
  for (const { index, 0: run } of raw.matchAll(UTF8_CHARACTERS)) {
    text += decodeAs('windows-1252', bytes.subarray(done, index));
    done = index + run.length;
    text += decodeAs('utf-8', bytes.subarray(index, done));
  }
  return text + decodeAs('windows-1252', bytes.subarray(done));
}

/** A label for TextDecoder. Unicode is recognised; a code page can only be the likeliest one. */
export function detectEncoding(bytes: Uint8Array): string {
  const wide = detectUtf16(bytes);
  if (wide) return wide;
  if (isUtf8(bytes)) return 'utf-8';
  const raw = asLatin1(bytes.subarray(0, EVIDENCE_BYTES));
  const high = countHighBytes(raw);
  const stray = countHighBytes(raw.replace(UTF8_CHARACTERS, ''));
  if (raw.startsWith('\xef\xbb\xbf') || stray * 3 <= high) return 'utf-8';

  // Digits and code would drown the few words that tell one page from another.
  const words = (raw.match(/[@-~\x80-\xff]+/g) ?? []).filter((word) => countHighBytes(word) > 0).join(' ');
  const inRuns = countHighBytes((words.match(/[\x80-\xff]{3,}|(?:[\x81-\x9f][@-~]){3,}/g) ?? []).join(''));
  const isLatin = inRuns * 3 <= high;
  const pages = isLatin ? LATIN_PAGES : OTHER_PAGES;
  const likely = chardet()
    .analyse(Buffer.from(words, 'latin1'))
    .filter(({ confidence }) => confidence > 30)
    .map(({ name }) => WINDOWS_RELATIVES[name.toLowerCase()] ?? name.toLowerCase())
    .find((name) => pages.includes(name));
  return likely ?? (isLatin ? pages[0] : pageByShape(words.split(' ')));
}

/** For a few names, which have none of the common words that statistics go by. */
function pageByShape(words: string[]): string {
  const fits = WORD_SHAPES.map(([, shape]) => words.filter((word) => shape.test(word)).length);
  return WORD_SHAPES[fits.indexOf(Math.max(...fits))][0];
}

function detectUtf16(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, the upper halves of ASCII characters show as zeros on one side.
  const head = bytes.subarray(0, 4096);
  const zeros = [0, 0];
  for (const [index, byte] of head.entries()) if (byte === 0) zeros[index % 2]++;
  const [even, odd] = zeros;
  if (odd > head.length / 8 && odd > even * 8) return 'utf-16le';
  if (even > head.length / 8 && even > odd * 8) return 'utf-16be';
  return undefined;
}

function decodeAs(encoding: string, bytes: Uint8Array): string {
  const decoder = new TextDecoder(encoding);
  if (encoding === 'utf-8') return decoder.decode(bytes);
  // Unless it streams, Node takes a short cut that reads windows-1252 as Latin-1 and loses the euro sign.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

function asLatin1(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
}

function countHighBytes(raw: string): number {
  return raw.replace(/[^\x80-\xff]+/g, '').length;
}
