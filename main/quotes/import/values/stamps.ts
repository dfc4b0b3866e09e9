import type { DateOrder } from '#shared/contract/imports.ts';
import { DAY, HOUR, MINUTE, SECOND } from '#shared/time.ts';
import { isTimeZone, timeZone } from '#shared/time-zone.ts';
import { parseDate } from './dates.ts';
import { looseNumber } from './numbers.ts';
import { respell } from './respell.ts';

/** A written date in some order, Unix time in any unit, a spreadsheet's count of days, or .NET's ticks. */
export type DateNotation = DateOrder | 'unix' | 'serial' | 'ticks';

const CLOCK = /^(\d\d?):(\d\d)(?::(\d\d)(?:[.,:](\d{1,9}))?)?\s*(?:([ap])\.?m\b\.?)?\s*([^\d\s].{0,60})?$/i;
const COMPACT_STAMP =
  /^(?!\d{18})((?:19|20)\d{6}|\d{8}(?=\D))[T _-]?(\d\d)(\d\d)(?:(\d\d)[ .]?(\d{3,7})?)?(Z|[-+]\d\d:?\d\d)?$/;
const OFFSET = /^(?:GMT|UTC)?\s?([-+])(\d\d?):?(\d\d)?(?:\s*\(.*\)|\s*\[.*\]| [A-Z]{3,4})?$/i;
/** CST, IST and BST are missing because each names several zones. */
const ZONE_HOURS = new Map(
  Object.entries({
    Z: 0,
    UTC: 0,
    GMT: 0,
    EST: -5,
    EDT: -4,
    CDT: -5,
    MST: -7,
    MDT: -6,
    PST: -8,
    PDT: -7,
    CET: 1,
    CEST: 2,
    EET: 2,
    EEST: 3,
    MSK: 3,
    HKT: 8,
    SGT: 8,
    JST: 9,
    KST: 9,
    AEST: 10,
    AEDT: 11,
  }),
);
const ZONE_PLACES = new Map([
  ['ET', 'America/New_York'],
  ['CT', 'America/Chicago'],
  ['PT', 'America/Los_Angeles'],
]);
const COLON = 58;
const SERIAL_EPOCH = Date.UTC(1899, 11, 30);
const TICKS_EPOCH = Date.parse('0001-01-01T00:00:00Z');
const LATEST = Date.UTC(2200, 0);

/**
 * Reads the dates and times of one column. Each method gives the wall-clock time as written, or NaN, and
 * leaves in `offset` how far that is ahead of UTC, or NaN where the text does not say.
 */
export class StampReader {
  offset = Number.NaN;
  private readonly notation: DateNotation;
  private lastDateText = '';
  private lastDate = Number.NaN;
  private lastUnix = Number.NaN;
  private unixScale = 1;

  constructor(notation: DateNotation) {
    this.notation = notation;
  }

  read(text: string): number {
    const time = this.readPlain(text);
    if (!Number.isNaN(time)) return time;
    const plain = respell(text);
    return plain === text ? time : this.readPlain(plain);
  }

  private readPlain(text: string): number {
    this.offset = Number.NaN;
    const { notation } = this;
    if (notation === 'unix') return this.readUnix(text);
    if (notation === 'serial') return fromSerial(looseNumber(text));
    if (notation === 'ticks') return fromTicks(text);
    const colon = text.indexOf(':');
    if (colon < 0 || colon > 16) {
      const compact = text.length >= 12 ? COMPACT_STAMP.exec(text) : null;
      if (compact) {
        const [, date, hour, minute, second = '00', fraction = '0', zone = ''] = compact;
        return this.addClock(this.readDate(date, notation), `${hour}:${minute}:${second}.${fraction}${zone}`);
      }
      // CryptoDataDownload's hourly files have `2020-03-13 08-PM`.
      if (colon < 0 && /\d-[AP]M$/.test(text)) return this.read(text.replace(/-([AP]M)$/, ':00 $1'));
      if (colon < 0) return this.readDate(text, notation);
    }
    const start = colon - (isDigit(text.charCodeAt(colon - 2)) ? 2 : 1);
    return this.addClock(this.readDate(text.slice(0, start), notation), text.slice(start));
  }

  /** Adds a time of day from a column of its own, where it may also be `930`, `093000` or a share of a day. */
  addTimeOfDay(date: number, text: string, hasSeconds: boolean): number {
    const midnight = Math.floor(date / DAY) * DAY;
    if (text.includes(':')) {
      const time = this.addClock(midnight, text.replace(/^1899-12-3\d[T ]/, ''));
      return Number.isNaN(time) ? this.addClock(midnight, respell(text)) : time;
    }
    if (/^0[.,]\d+$/.test(text)) return midnight + Math.round((looseNumber(text) * DAY) / SECOND) * SECOND;
    if (!/^\d{1,6}$|^\d{8,9}$/.test(text))
      return /^\d\d?\.\d\d\.\d\d$/.test(text)
        ? this.addClock(midnight, text.replaceAll('.', ':'))
        : Number.NaN;
    const digits = text
      .padStart(text.length > 6 ? 9 : hasSeconds || text.length > 4 ? 6 : 4, '0')
      .padEnd(9, '0');
    return this.addClock(midnight, digits.replace(/(..)(..)(..)/, '$1:$2:$3.'));
  }

  private readDate(text: string, order: DateOrder): number {
    if (text !== this.lastDateText) {
      this.lastDateText = text;
      this.lastDate = parseDate(text, order);
    }
    return this.lastDate;
  }

  private addClock(date: number, text: string): number {
    // The usual HH:MM, HH:MM:SS and HH:MM:SSZ are read without a pattern: there may be millions.
    const isUtc = text.charCodeAt(text.length - 1) === 90;
    const length = text.length - (isUtc ? 1 : 0);
    if (text.charCodeAt(2) === COLON && (length === 5 || (length === 8 && text.charCodeAt(5) === COLON))) {
      if (isUtc) this.offset = 0;
      const second = length === 8 ? twoDigits(text, 6) : 0;
      return date + timeOfDay(twoDigits(text, 0), twoDigits(text, 3), second);
    }
    const match = CLOCK.exec(text);
    if (!match) return Number.NaN;
    const [, hours, minutes, seconds = '0', fraction = '', half, zone] = match;
    if (half && Number(hours) > 12) return Number.NaN;
    const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
    const wall =
      date + timeOfDay(hour, Number(minutes), Number(seconds)) + Number(fraction.padEnd(3, '0').slice(0, 3));
    if (!zone || Number.isNaN(wall)) return wall;
    this.offset = zoneOffset(zone, wall);
    return Number.isNaN(this.offset) ? Number.NaN : wall;
  }

  private readUnix(text: string): number {
    const count = /^-?\d{1,19}$/.test(text) ? Number(text) : looseNumber(text);
    // Size tells the unit except close to 1970, so the last row's unit holds while it gives a nearby time.
    if (!(Math.abs((count * SECOND) / this.unixScale - this.lastUnix) < 3650 * DAY)) {
      this.unixScale = 1;
      while (Math.abs(count / this.unixScale) >= 1e10 && this.unixScale < 1e9) this.unixScale *= 1000;
    }
    // Nanoseconds outgrow a double, which may then fall just short of their millisecond.
    const time =
      this.unixScale === 1
        ? Math.round(count * SECOND)
        : Math.floor(count / (this.unixScale / SECOND) + 5e-4);
    if (!(Math.abs(time) < LATEST)) return Number.NaN;
    this.lastUnix = time;
    this.offset = 0;
    return time;
  }
}

/** A spreadsheet's days since 1900, to the nearest second, as the fractions are often cut short. */
function fromSerial(days: number): number {
  return days > 60 && days < 110_000 ? SERIAL_EPOCH + Math.round((days * DAY) / SECOND) * SECOND : Number.NaN;
}

/** .NET counts ten thousand ticks to the millisecond from the year 1, in no zone. */
function fromTicks(text: string): number {
  return /^6\d{17}$/.test(text) ? TICKS_EPOCH + Number(text.slice(0, -4)) : Number.NaN;
}

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

function twoDigits(text: string, at: number): number {
  const tens = text.charCodeAt(at);
  const ones = text.charCodeAt(at + 1);
  return isDigit(tens) && isDigit(ones) ? (tens - 48) * 10 + ones - 48 : Number.NaN;
}

function timeOfDay(hour: number, minute: number, second: number): number {
  const time = hour * HOUR + minute * MINUTE + second * SECOND;
  return minute < 60 && second < 60 && time <= DAY ? time : Number.NaN;
}

function zoneOffset(zone: string, wall: number): number {
  const offset = OFFSET.exec(zone);
  if (offset) {
    const size = Number(offset[2]) * HOUR + Number(offset[3] ?? 0) * MINUTE;
    return size > 14 * HOUR ? Number.NaN : offset[1] === '-' ? -size : size;
  }
  const place = ZONE_PLACES.get(zone) ?? zone;
  if (place.includes('/') && isTimeZone(place)) return wall - timeZone(place).fromWall(wall);
  return (ZONE_HOURS.get(zone.toUpperCase()) ?? Number.NaN) * HOUR;
}

/** Whether it is a written date in any order, with or without a time. */
export function isWrittenDate(text: string): boolean {
  return (['ymd', 'dmy', 'mdy'] as const).some((order) => !Number.isNaN(new StampReader(order).read(text)));
}

export function isClock(text: string): boolean {
  return text.includes(':') && CLOCK.test(respell(text));
}
