export type DecimalMark = 'point' | 'comma';

/** Up to 15 digits and their power of ten are both exact, so one division rounds correctly. */
export const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
const MISSING =
  /^(?:|[-–—.?]+|nan|nat|null|none|nil|n[/.]?[ad]\.?|<na>|\\n|#n\/a.*|#nv|#[\p{L}/0]+[!?]|[$€£]\s?-)$/iu;
const CURRENCY = '(?:[A-Z]{0,2}\\p{Sc}|Rs\\.?|USD|EUR|GBP|CHF|JPY|INR|CAD|AUD|zł|kr\\.?|円|元|원)';
const DECORATED = new RegExp(
  `^([-+]?)\\s?${CURRENCY}?\\s?([-+]?)([\\d.,' ]*\\d[.,]?)(?:[eE]([-+]?\\d{1,3}))?\\s?(\\p{L}{1,4}?\\.?|%)??\\s?${CURRENCY}?$`,
  'u',
);
const MAGNITUDES = new Map(
  Object.entries({
    '': 0,
    '%': 0,
    k: 3,
    tsd: 3,
    m: 6,
    mn: 6,
    mio: 6,
    mln: 6,
    млн: 6,
    b: 9,
    bn: 9,
    mrd: 9,
    mld: 9,
    md: 9,
    t: 12,
    cr: 7,
    万: 4,
    萬: 4,
    亿: 8,
    億: 8,
  }),
);
const DIGITS: Record<DecimalMark, RegExp> = {
  point: /^(\d*|[1-9]\d{0,2}(?:[,' ]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?$/,
  comma: /^(\d*|[1-9]\d{0,2}(?:[.' ]\d{3})+)(?:,(\d*))?$/,
};

/** Whether a cell says that there is no value, as `null`, `-` and `#N/A` do. */
export function isMissing(text: string): boolean {
  return MISSING.test(text);
}

/** The nearest double to what a trimmed cell says, or NaN. */
export function parseNumber(text: string, decimal: DecimalMark): number {
  const mark = decimal === 'point' ? 46 : 44;
  const { length } = text;
  if (length === 0) return Number.NaN;
  if (length >= POWERS_OF_TEN.length) return parseLong(text, decimal);
  let digits = 0;
  let markAt = -1;
  for (let i = 0; i < length; i++) {
    const code = text.charCodeAt(i);
    if (code >= 48 && code <= 57) digits = digits * 10 + (code - 48);
    else if (code === mark && markAt < 0 && length > 1) markAt = i;
    else return parseDecorated(text, decimal);
  }
  return markAt < 0 ? digits : digits / POWERS_OF_TEN[length - markAt - 1];
}

function parseLong(text: string, decimal: DecimalMark): number {
  return decimal === 'point' && /^\d{1,99}(?:\.\d*)?$/.test(text)
    ? Number(text)
    : parseDecorated(text, decimal);
}

function parseDecorated(cell: string, decimal: DecimalMark): number {
  if (cell.length > 60) return Number.NaN;
  const text = cell
    .normalize('NFKC')
    .replace(/[−–]/, '-')
    .replaceAll('’', "'")
    .replace(/^\((.*)\)$/, '-$1');
  const fraction = /^(\d+) +(\d+)\/([1-9]\d*)$/.exec(text);
  if (fraction) return Number(fraction[1]) + Number(fraction[2]) / Number(fraction[3]);
  const match = DECORATED.exec(text);
  if (!match) return Number.NaN;
  const [, outerSign, innerSign, body, exponent = '0', suffix = ''] = match;
  const digits = DIGITS[decimal].exec(body);
  const magnitude = MAGNITUDES.get(suffix.toLowerCase().replace('.', ''));
  if (!digits || magnitude === undefined || (outerSign && innerSign)) return Number.NaN;
  const whole = digits[1].replace(/\D/g, '');
  const value = Number(
    `${outerSign}${innerSign}0${whole}.${digits[2] ?? ''}e${Number(exponent) + magnitude}`,
  );
  return Number.isFinite(value) ? value : Number.NaN;
}

/** The value under whichever mark gives one, for weighing up a file before its mark is known. */
export function looseNumber(text: string): number {
  const value = parseNumber(text, 'point');
  return Number.isNaN(value) ? parseNumber(text, 'comma') : value;
}

export function isNumber(text: string): boolean {
  return !Number.isNaN(looseNumber(text));
}

/** The shortest decimal that is the same float32, so that 7.09 does not become 7.090000152587891. */
export function fromFloat32(value: number): number {
  for (let digits = 6; digits < 10 && !Number.isInteger(value); digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value;
}
