import { type ChartOptions, type DeepPartial, TickMarkType, type Time } from 'lightweight-charts';
import { SECOND } from '#shared/time.ts';
import { token } from './theme.ts';

const MONTH_AND_DAY = new Intl.DateTimeFormat('en', { month: 'short', day: 'numeric', timeZone: 'UTC' });

/** A bare day would mean nothing among the years and months of a long curve. */
function tickMarkFormatter(time: Time, type: TickMarkType): string | null {
  return type === TickMarkType.DayOfMonth ? MONTH_AND_DAY.format(Number(time) * SECOND) : null;
}

/** For a chart of equity or another curve, in the present theme. */
export function curveChartOptions(): DeepPartial<ChartOptions> {
  const border = token('--border');
  return {
    layout: {
      background: { color: 'transparent' },
      textColor: token('--text-muted'),
      fontFamily: token('--font'),
      fontSize: 11,
      panes: { separatorColor: border },
    },
    localization: { locale: 'en' },
    grid: { vertLines: { visible: false }, horzLines: { color: border } },
    rightPriceScale: { borderVisible: false, entireTextOnly: true },
    timeScale: {
      borderColor: border,
      minBarSpacing: 0.001,
      lockVisibleTimeRangeOnResize: true,
      tickMarkFormatter,
    },
  };
}

/** For the chart's main curve. */
export function areaStyle() {
  const accent = token('--accent');
  return {
    lineWidth: 2,
    lineColor: accent,
    topColor: `${accent}33`,
    bottomColor: `${accent}00`,
    priceLineVisible: false,
  } as const;
}
