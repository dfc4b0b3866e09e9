import { createChart, type IChartApi } from 'lightweight-charts';
import { createStore } from 'zustand';
import type { Bars } from '#shared/bars.ts';
import type { BarPage } from '#shared/contract/charts.ts';
import { required } from '#shared/errors.ts';
import { isIntraday } from '#shared/interval.ts';
import { endOpening } from '../../shell/opening.ts';
import { formatBarTime, LOCAL_ZONE } from '../../ui/format.ts';
import { type ChartState, PRICE_PANE, PRICE_PANE_SIZE } from '../chart-state.ts';
import type { ChartGeometry } from '../extension.ts';
import { currentPalette } from '../palette.ts';
import { FIXED_OPTIONS, MAX_BAR_SPACING, MIN_BAR_SPACING, themeOptions } from './chart-options.ts';
import { decimalsOf, geometryOf, type View, viewOf } from './geometry.ts';
import { Layers } from './layers.ts';
import { Pane, type PaneContent } from './pane.ts';
import { lendFrames } from './popout-frames.ts';
import { PriceExtras } from './price-extras.ts';
import { PriceSeries } from './price-series.ts';
import { selectionContent } from './selection.ts';
import { Timeline } from './timeline.ts';

export interface SurfaceState {
  view?: View;
  /** Rises whenever the bars change. */
  revision: number;
  /** The position of the bar under the crosshair. */
  hover?: number;
  /** Times of the bar that was clicked, and of the ends of the marked range. */
  selected?: number;
  marked?: { from: number; to: number };
}

/** The library's chart with its panes, showing one page of bars. */
export class Surface {
  readonly host: HTMLElement;
  readonly chart: IChartApi;
  readonly store = createStore<SurfaceState>(() => ({ revision: 0 }));
  readonly layers = new Layers(this);
  readonly panes = new Map<string, Pane>();
  readonly price: PriceSeries;
  /** What formulas add to a pane. */
  contentsOf: (pane: string) => PaneContent[] = () => [];
  timeline: Timeline | undefined;
  look: ChartState;
  /** True while the bars on show are those of the symbol or interval before. */
  isOutdated = false;
  decimals = 2;
  private readonly extras = new PriceExtras(this);
  private readonly resizes: ResizeObserver;
  private readonly stopLendingFrames: () => void;
  private isPriceReplaced = false;
  private isClosed = false;
  private askedBlankBars = 0;
  /** The library scrolls only when it next paints; until then this is the position at the right edge. */
  private pendingRight: number | undefined;

  constructor(host: HTMLElement, look: ChartState) {
    // A canvas has no elements to find, so whatever drives the window reaches the chart through its box.
    this.host = Object.assign(host, { surface: this });
    this.look = look;
    const home = host.ownerDocument.defaultView ?? window;
    this.stopLendingFrames = lendFrames(home);
    this.chart = createChart(host, { ...FIXED_OPTIONS, width: host.clientWidth, height: host.clientHeight });
    this.chart.applyOptions({
      timeScale: { barSpacing: look.barSpacing },
      localization: {
        timeFormatter: (key: number) =>
          this.formatTime(this.timeline?.timeAt(this.price.positionOfKey(key)) ?? 0),
      },
    });
    this.price = new PriceSeries(this.chart);
    this.addPane(PRICE_PANE);
    // A popped-out panel is laid out by its own window.
    this.resizes = new home.ResizeObserver(() => this.fitHost(true));
    this.resizes.observe(host);
    this.store.subscribe(
      (now, before) => (now.selected !== before.selected || now.marked !== before.marked) && this.redraw(),
    );
    this.setLook(look);
  }

  close(): void {
    this.isClosed = true;
    this.resizes.disconnect();
    this.chart.remove();
    this.stopLendingFrames();
  }

  fitHost(paintsAtOnce: boolean): void {
    const { clientWidth, clientHeight } = this.host;
    if (clientWidth > 0) this.chart.resize(clientWidth, clientHeight, paintsAtOnce);
  }

  get pricePane(): Pane {
    return required(this.panes.get(PRICE_PANE), 'price pane');
  }

  get zone(): string {
    const { timeZone } = this.look;
    return { exchange: this.timeline?.info.timeZone ?? 'UTC', local: LOCAL_ZONE }[timeZone] ?? timeZone;
  }

  /** Also takes up a change of theme. */
  setLook(look: ChartState): void {
    const before = this.look;
    this.look = look;
    this.chart.applyOptions(themeOptions(currentPalette(), look.showsGrid));
    if (look.priceStyle !== before.priceStyle || look.timeZone !== before.timeZone) this.fill(this.right());
    if (look.blankBars !== before.blankBars && this.timeline?.isLive) this.scrollToEnd();
    this.paintPrice();
  }

  /** Other bars of the same symbol and interval leave the view where it is. */
  showPage(page: BarPage | undefined): void {
    const old = this.timeline;
    const { hover } = this.store.getState();
    const right = this.right();
    const timeline = page && new Timeline(page);
    this.timeline = timeline;
    this.isOutdated = false;
    if (old && timeline && old.info.symbol === timeline.info.symbol && old.interval === timeline.interval) {
      const isAtEnd = old.isLive && timeline.isLive && right >= old.length - 1;
      const bar = Math.min(Math.floor(right), old.length - 1);
      this.fill(right - bar + (isAtEnd ? timeline.length - 1 : timeline.positionOf(old.timeAt(bar))));
      if (hover !== undefined)
        this.store.setState({ hover: Math.round(timeline.positionOf(old.timeAt(hover))) });
    } else {
      this.decimals = timeline ? decimalsOf(timeline) : 2;
      this.fill((timeline?.length ?? 0) - 1 + this.blankBars);
      this.store.setState({ selected: undefined, marked: undefined, hover: undefined });
      this.autoScale();
    }
    this.paintPrice();
    this.announceBars();
  }

  showTail(bars: Bars): void {
    const { timeline } = this;
    if (!timeline) return;
    const { length } = timeline;
    const right = this.right();
    const first = timeline.applyTail(bars);
    if (first >= timeline.length) return;
    if (first < length - 1 && timeline.length > length) this.fill(right);
    else this.price.update(timeline, first, length);
    if (timeline.length > length) {
      this.anchorPanes();
      this.scrollTo(right >= length - 1 ? right + timeline.length - length : right);
    }
    this.announceBars();
  }

  /** By name, top to bottom. */
  setPanes(names: string[], sizes: Record<string, number>): void {
    for (const [name, pane] of this.panes) {
      if (names.includes(name)) continue;
      this.panes.delete(name);
      this.chart.removeSeries(pane.anchor);
      this.chart.removePane(pane.api.paneIndex());
    }
    for (const [index, name] of names.entries()) {
      const { api } = this.panes.get(name) ?? this.addPane(name);
      if (api.paneIndex() !== index) this.chart.swapPanes(api.paneIndex(), index);
      api.setStretchFactor(sizes[name] ?? (name === PRICE_PANE ? PRICE_PANE_SIZE : 1));
    }
  }

  replacePrice(isReplaced: boolean): void {
    if (isReplaced === this.isPriceReplaced) return;
    this.isPriceReplaced = isReplaced;
    this.paintPrice();
  }

  autoScale(isOn = true): void {
    for (const { anchor } of this.panes.values()) anchor.priceScale().setAutoScale(isOn);
  }

  /** At the bar that holds an instant, without the horizontal line. Null takes it away. */
  showCrosshair(time: number | null): void {
    const bar = time === null ? undefined : this.timeline?.barHolding(time);
    const hasScale = !Number.isNaN(this.pricePane.yOf(1));
    const key = bar !== undefined && hasScale ? this.price.keyAt(bar) : undefined;
    if (key === undefined) this.chart.clearCrosshairPosition();
    else this.chart.setCrosshairPosition(Number.NaN, key, this.pricePane.anchor);
    this.store.setState({ hover: key === undefined ? undefined : bar });
  }

  /** The user's choice, or a formula's if that is more. */
  get blankBars(): number {
    return Math.max(this.look.blankBars, Math.min(this.askedBlankBars, this.visibleCount / 2));
  }

  askForBlankBars(count: number): void {
    const end = (this.timeline?.length ?? 0) - 1 + this.blankBars;
    this.askedBlankBars = count;
    if (Math.abs(this.right() - end) < 1) this.scrollToEnd();
  }

  /** The position at the right edge. */
  right(): number {
    return this.pendingRight ?? (this.timeline?.length ?? 0) - 1 + this.chart.timeScale().scrollPosition();
  }

  get barSpacing(): number {
    return this.chart.timeScale().options().barSpacing;
  }

  get visibleCount(): number {
    return (this.chart.timeScale().width() || this.host.clientWidth) / this.barSpacing;
  }

  scrollTo(right: number): void {
    this.pendingRight = right;
    this.chart.timeScale().scrollToPosition(right - ((this.timeline?.length ?? 0) - 1), false);
  }

  /** A drag must start from the place that was asked for. */
  finishScrolling(): void {
    if (this.pendingRight !== undefined) this.paintNow();
  }

  picture(): HTMLCanvasElement {
    // The library's screenshot never returns while a scroll or a zoom waits to be painted.
    this.paintNow();
    return this.chart.takeScreenshot();
  }

  scrollToEnd(): void {
    this.scrollTo((this.timeline?.length ?? 0) - 1 + this.blankBars);
  }

  setBarSpacing(spacing: number): void {
    this.chart
      .timeScale()
      .applyOptions({ barSpacing: Math.max(MIN_BAR_SPACING, Math.min(spacing, MAX_BAR_SPACING)) });
  }

  redraw(): void {
    if (!this.isClosed) this.pricePane.redraw();
  }

  formatTime(time: number): string {
    return formatBarTime(time, this.timeline?.interval ?? '1d', this.zone);
  }

  /** For other features, which must never act on one symbol at another's prices. */
  geometry(): ChartGeometry | undefined {
    return this.isOutdated ? undefined : this.shownGeometry();
  }

  shownGeometry(paneName = PRICE_PANE): ChartGeometry | undefined {
    const pane = this.panes.get(paneName);
    return this.timeline && pane && !this.isClosed ? geometryOf(this, this.timeline, pane) : undefined;
  }

  /** The library paints at once only for a change of size. */
  private paintNow(): void {
    const { clientWidth, clientHeight } = this.host;
    this.chart.resize(clientWidth + 2, clientHeight);
    this.chart.resize(clientWidth, clientHeight, true);
  }

  private addPane(name: string): Pane {
    const isPrice = name === PRICE_PANE;
    const pane = new Pane(this.chart, isPrice ? this.chart.panes()[0] : this.chart.addPane(true));
    const notice: PaneContent = { over: () => queueMicrotask(() => this.noteView()) };
    const selection = selectionContent(this, name, isPrice);
    const own = isPrice ? [selection, this.layers, this.extras, notice] : [selection, notice];
    pane.contents = () => [...this.contentsOf(name), ...own];
    this.panes.set(name, pane);
    pane.anchorAt(this.timeline && this.price.keyAt(this.timeline.length - 1));
    return pane;
  }

  private fill(right: number): void {
    const { timeline } = this;
    for (const pane of this.panes.values()) pane.anchorAt(undefined);
    this.price.show(timeline, this.look.priceStyle, this.zone);
    this.anchorPanes();
    // What is attached to the anchor is painted in the anchor's turn, which must come after the bars.
    this.pricePane.anchor.setSeriesOrder(this.pricePane.api.getSeries().length - 1);
    const timeVisible = timeline !== undefined && isIntraday(timeline.interval);
    this.chart
      .timeScale()
      .applyOptions({ timeVisible, secondsVisible: timeline?.interval.endsWith('s') ?? false });
    this.scrollTo(right);
  }

  private anchorPanes(): void {
    for (const pane of this.panes.values())
      pane.anchorAt(this.timeline && this.price.keyAt(this.timeline.length - 1));
  }

  private paintPrice(): void {
    this.price.paint(currentPalette(), this.decimals, this.isPriceReplaced);
    this.pricePane.setFormat(this.decimals);
  }

  private announceBars(): void {
    this.store.setState(({ revision }) => ({ revision: revision + 1 }));
  }

  private noteView(): void {
    const geometry = this.shownGeometry();
    if (!geometry) return;
    this.pendingRight = undefined;
    if (!this.store.getState().view) {
      performance.mark('first chart');
      endOpening();
    }
    const view = viewOf(geometry, this.panes);
    if (JSON.stringify(view) !== JSON.stringify(this.store.getState().view)) this.store.setState({ view });
  }
}
