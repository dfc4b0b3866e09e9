import type { Bar, OptionalColumn } from '#shared/bars.ts';
import type { Interval } from '#shared/interval.ts';
import type { SymbolInfo } from '#shared/symbols.ts';
import type { SeriesHandle } from '../quotes/series-loader.ts';

/** A symbol of an analysis, with its number among the others. */
export interface Target {
  handle: SeriesHandle;
  number: number;
}

/** A target on its way to a worker. A flat list crosses five times as fast as the objects. */
export type SentTarget = [
  number: number,
  info: string,
  interval: Interval,
  stored: Interval,
  storedBars: number,
  revision: number,
  tail: Bar[] | undefined,
  buffer: SharedArrayBuffer | undefined,
  count: number,
  optional: OptionalColumn[] | undefined,
  times: SharedArrayBuffer | undefined,
  lowestShare: number | undefined,
];

const KEPT_INFOS = 20_000;

const infoTexts = new WeakMap<SymbolInfo, string>();
const infos = new Map<string, SymbolInfo>();

const unlessEmpty = <Item>(list: Item[] | undefined) => (list?.length ? list : undefined);

export function packTargets(targets: Target[]): SentTarget[] {
  return targets.map(({ number, handle: { info, interval, stored, storedBars, revision, tail, packed } }) => [
    number,
    textOf(info),
    interval,
    stored,
    storedBars,
    revision,
    unlessEmpty(tail),
    packed?.buffer,
    packed?.count ?? 0,
    unlessEmpty(packed?.optional),
    packed?.times,
    packed?.lowestShare,
  ]);
}

export function unpackTargets(sent: SentTarget[]): Target[] {
  return sent.map(
    ([
      number,
      info,
      interval,
      stored,
      storedBars,
      revision,
      tail = [],
      buffer,
      count,
      optional = [],
      times,
      lowestShare,
    ]) => {
      const packed = buffer && { buffer, count, optional, times, lowestShare };
      return { number, handle: { info: infoOf(info), interval, stored, storedBars, revision, packed, tail } };
    },
  );
}

function textOf(info: SymbolInfo): string {
  let text = infoTexts.get(info);
  if (text === undefined) {
    text = JSON.stringify(info);
    infoTexts.set(info, text);
  }
  return text;
}

function infoOf(text: string): SymbolInfo {
  let info = infos.get(text);
  if (!info) {
    if (infos.size >= KEPT_INFOS) infos.clear();
    info = JSON.parse(text) as SymbolInfo;
    infos.set(text, info);
  }
  return info;
}
