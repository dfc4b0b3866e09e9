import {
  AreaSeries,
  createChart,
  type IChartApi,
  type ISeriesApi,
  type UTCTimestamp,
} from 'lightweight-charts';
import { useEffect, useRef, useState } from 'react';
import type { RunnerHistory } from '#shared/strategies/runner.ts';
import { SECOND } from '#shared/time.ts';
import { timeZone } from '#shared/time-zone.ts';
import { areaStyle, curveChartOptions } from '../ui/curve-style.ts';
import { formatPrice, LOCAL_ZONE } from '../ui/format.ts';
import { Select } from '../ui/inputs.tsx';
import { useTheme } from '../ui/theme.ts';

/** The runner's equity, or one of the numbers that it records. */
export default function Curves({ curves }: Pick<RunnerHistory, 'curves'>) {
  const host = useRef<HTMLDivElement>(null);
  const theme = useTheme();
  const [name, setName] = useState('Equity');
  const [drawn, setDrawn] = useState<{ chart: IChartApi; series: ISeriesApi<'Area'> }>();
  const curve = curves.find((each) => each.name === name);

  // biome-ignore lint/correctness/useExhaustiveDependencies: the tokens change with the theme.
  useEffect(() => {
    if (!host.current) return undefined;
    const chart = createChart(host.current, { ...curveChartOptions(), autoSize: true });
    chart.applyOptions({
      localization: { priceFormatter: (value: number) => formatPrice(value) },
      timeScale: { timeVisible: true },
      handleScroll: false,
      handleScale: false,
    });
    setDrawn({ chart, series: chart.addSeries(AreaSeries, areaStyle()) });
    return () => chart.remove();
  }, [theme]);

  useEffect(() => {
    const zone = timeZone(LOCAL_ZONE);
    const bySecond = new Map(
      curve?.time.map((time, at) => [Math.floor(zone.toWall(time) / SECOND), curve.values[at]]),
    );
    drawn?.series.setData(
      [...bySecond].sort(([a], [b]) => a - b).map(([time, value]) => ({ time: time as UTCTimestamp, value })),
    );
    drawn?.chart.timeScale().fitContent();
  }, [drawn, curve]);

  return (
    <>
      <div className="runner-curve" ref={host} />
      {curves.length > 1 && (
        <Select
          className="runner-curve-choice"
          aria-label="Curve"
          value={name}
          onChange={setName}
          choices={curves.map((each) => each.name)}
        />
      )}
    </>
  );
}
