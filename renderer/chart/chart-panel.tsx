import { ChartCandlestick, LoaderCircle } from 'lucide-react';
import { useEffect, useEffectEvent, useLayoutEffect, useMemo, useState } from 'react';
import { intervalName } from '#shared/interval.ts';
import { findCommand, runCommand } from '../shell/commands.ts';
import { useLink } from '../shell/links.ts';
import { usePanel, usePanelContext, usePanelState, usePanelTitle } from '../shell/panel.ts';
import { Button } from '../ui/button.tsx';
import { EmptyState } from '../ui/feedback.tsx';
import { useTheme } from '../ui/theme.ts';
import { type ChartControl, findSymbol, openCharts } from './chart-actions.tsx';
import { chartStateSchema } from './chart-state.ts';
import { ChartContext } from './extension.ts';
import { extensions } from './extensions.ts';
import { Footer, LatestButton } from './footer.tsx';
import { Commentary } from './formulas/commentary.tsx';
import { Formulas } from './formulas/formulas.ts';
import { changeChart, chartState, placeIndicator } from './indicators.ts';
import { PaneCovers } from './pane-covers.tsx';
import { Pointer } from './surface/pointer.ts';
import { Surface } from './surface/surface.ts';
import { defaultLook } from './templates.ts';
import { Toolbar } from './toolbar.tsx';
import { type NoBars, useBars } from './use-bars.ts';
import { useInput } from './use-input.ts';
import { useSharedCrosshair } from './use-shared-crosshair.ts';
import './chart.css';
import './legend.css';

type Parts = Pick<ChartControl, 'surface' | 'pointer' | 'formulas'>;

/** The chart listens to the window that it is in, so it is built anew when its panel moves to another. */
export function ChartPanel() {
  const { api, params } = usePanelContext();
  const [home, setHome] = useState(() => ({ window: api.getWindow(), moves: 0 }));
  useEffect(() => {
    const look = () =>
      setHome((old) =>
        old.window === api.getWindow() ? old : { window: api.getWindow(), moves: old.moves + 1 },
      );
    const subscription = api.onDidLocationChange(look);
    look();
    return () => subscription.dispose();
  }, [api]);
  const isNew = params.state === undefined;
  useEffect(() => {
    if (isNew) changeChart(api.id, () => defaultLook() ?? {});
  }, [api, isNew]);
  return <ChartHost key={home.moves} panelId={api.id} />;
}

function ChartHost({ panelId }: { panelId: string }) {
  const [host, setHost] = useState<HTMLDivElement | null>(null);
  const [parts, setParts] = useState<Parts>();
  useLayoutEffect(() => {
    if (!host) return undefined;
    const surface = new Surface(host, chartState(panelId));
    const pointer = new Pointer(surface);
    const formulas = new Formulas(surface, pointer, (...place) => placeIndicator(panelId, ...place));
    setParts({ surface, pointer, formulas });
    return () => {
      for (const part of [formulas, pointer, surface]) part.close();
    };
  }, [host, panelId]);
  return (
    <div className="chart">
      {parts && <Chart {...parts} />}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it is steered with the keyboard. */}
      <div className="chart-canvas" ref={setHost} role="application" aria-label="Price chart" tabIndex={0} />
    </div>
  );
}

function Chart({ surface, pointer, formulas }: Parts) {
  const { id: panelId, isVisible } = usePanel();
  const { symbol, interval, set: setSubject } = useLink();
  const [state, change] = usePanelState(chartStateSchema);
  const theme = useTheme();
  const { missing, goTo } = useBars(surface, pointer);
  const chart: ChartControl = {
    panelId,
    symbol,
    interval,
    surface,
    pointer,
    formulas,
    state,
    change,
    setSubject,
    goTo,
  };
  usePanelTitle(`${symbol} ${interval}`);
  useInput(chart);
  useSharedCrosshair(chart);

  // The toolbars have now taken their room, and the first painting should be at the size that is left.
  useLayoutEffect(() => surface.fitHost(false), [surface]);
  // biome-ignore lint/correctness/useExhaustiveDependencies: the canvas reads the theme's colours itself.
  useLayoutEffect(() => {
    surface.setLook(state);
    formulas.update(state, isVisible);
  }, [surface, formulas, state, isVisible, theme]);

  const latest = useEffectEvent(() => chart);
  useEffect(() => {
    openCharts.set(panelId, () => latest());
    return () => void openCharts.delete(panelId);
  }, [panelId]);

  const context = useMemo(() => {
    const methods = {
      geometry: () => surface.geometry(),
      redraw: () => surface.redraw(),
      focus: () => surface.host.focus(),
    };
    return { surface, handle: { panelId, symbol, interval, ...methods } };
  }, [surface, panelId, symbol, interval]);

  return (
    <ChartContext value={context}>
      <Toolbar chart={chart} />
      <div className="chart-rail">{extensions.map(([key, { Rail }]) => Rail && <Rail key={key} />)}</div>
      <div className="chart-cover">
        <PaneCovers formulas={formulas} />
        <LatestButton chart={chart} />
        {missing && <Missing chart={chart} missing={missing} />}
      </div>
      <Footer chart={chart} />
      {state.showsCommentary && (
        <Commentary formulas={formulas} onClose={() => change({ showsCommentary: false })} />
      )}
    </ChartContext>
  );
}

function Missing({
  chart,
  missing: { reason, intervals, isLoading },
}: {
  chart: ChartControl;
  missing: NoBars;
}) {
  const [shortest] = intervals;
  const actions = shortest ? (
    <Button kind="primary" onClick={() => chart.setSubject({ interval: shortest })}>
      Show bars of {intervalName(shortest)}
    </Button>
  ) : (
    <>
      <Button kind="primary" onClick={() => findSymbol(chart)}>
        Find a symbol
      </Button>
      {findCommand('import.quotes') && (
        <Button onClick={() => runCommand('import.quotes')}>Import quotes</Button>
      )}
    </>
  );
  return (
    <div className="chart-missing" data-loading={isLoading}>
      {isLoading ? (
        <EmptyState icon={LoaderCircle} title={`Loading ${chart.symbol}`} />
      ) : (
        <EmptyState icon={ChartCandlestick} title="No bars to show" actions={actions}>
          {reason}
        </EmptyState>
      )}
    </div>
  );
}
