import { copyBars } from '#shared/bars.ts';
import type { BarStore, QuoteChanges } from './bar-store.ts';
import type { AllocateBars } from './chunks.ts';
import { allocateShared, packBars, seriesPacker } from './packed-bars.ts';
import { allocateInPassing, MOST_PASSING_BARS } from './passing-bars.ts';
import type { BarWindow, SeriesHandle, SeriesLoader, SeriesName } from './series-loader.ts';

/** What a worker thread holds for reaching stored quotes. */
export interface QuoteAccess {
  dataFolder: string;
  store: BarStore;
  loader: SeriesLoader;
}

export function quoteTasks({ store, loader }: QuoteAccess) {
  return {
    'quotes.apply': (changes: QuoteChanges) => store.apply(changes),
    'quotes.load': ({ handle, window }: { handle: SeriesHandle; window?: BarWindow }) =>
      window ? copyBars(loader.loadWindow(handle, window)) : loader.load(handle),
    'quotes.share': (wanted: SeriesName[]) => {
      const pack = seriesPacker();
      const allocate: AllocateBars = (count, optional) =>
        (count > MOST_PASSING_BARS ? allocateShared : allocateInPassing)(count, optional);
      return wanted.flatMap(({ symbol, interval }) => {
        const found = store.readChunks(symbol, interval, { allocate });
        if (!found) return [];
        const { bars, revision } = found;
        const isShared = bars.time.buffer instanceof SharedArrayBuffer;
        return { symbol, interval, revision, packed: isShared ? packBars(bars) : pack(bars) };
      });
    },
  };
}
export type QuoteTasks = ReturnType<typeof quoteTasks>;
