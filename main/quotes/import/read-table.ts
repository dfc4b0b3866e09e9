import { noteText, type TablePreview } from '#shared/contract/imports.ts';
import { symbolKey } from '../symbol-table.ts';
import { type Assembly, assembleBars, assembleSeries } from './assemble.ts';
import { symbolInName } from './detect/file-name.ts';
import { findHead } from './detect/header.ts';
import { detectLayout, type Layout } from './detect/layout.ts';
import { volumeRewrites } from './detect/quantity.ts';
import { withRewrites } from './detect/rewrites.ts';
import { stampRewrites } from './detect/stamp-parts.ts';
import { withUnits } from './detect/units.ts';
import type { Findings } from './findings.ts';
import { NoData, quoted, Refusal } from './refusal.ts';
import { type Gathered, RowReader } from './row-reader.ts';
import { scanCells, type Table } from './tables/table.ts';

export interface TableReading extends Assembly {
  show(preview: TablePreview): void;
  /** Asked before each row. */
  hasEnough?(): boolean;
}

/** `name` stands in for a symbol and a date that the table lacks. */
export function readTable(original: Table, name: string, reading: TableReading): Findings {
  const { format, notes, hasEnough } = reading;
  const warn = (text: string) => void notes.warnings.add(text);
  const found = findHead(original, format.skipLines);
  const { table, head } = withRewrites(original, found, [...stampRewrites(found), ...volumeRewrites(found)]);
  const layout = detectLayout(table, head, name, format, { warn, show: reading.show });
  const reader = new RowReader(
    layout,
    withUnits(format, layout, warn),
    format.symbol ?? symbolInName(name),
    notes,
  );
  if (!hasEnough) reader.likelyRows = original.likelyRows ?? 0;
  scanCells(table, (cells, line) => {
    if (line > layout.skipLines) reader.read(cells, line);
    return hasEnough?.();
  });
  const details = { symbols: reader.details.symbols(), watchlists: reader.details.watchlists() };
  if (layout.isList && details.symbols.length > 0) return details;

  const all = [...reader.gathered.values()].filter(({ bars, series }) => bars || series.size > 0);
  if (all.length === 0) throw new NoData(['No row holds data.', ...notes.list().map(noteText)].join(' '));
  const chosen = format.symbol ? [chooseSymbol(all, format.symbol)] : all;
  const nameOf = (symbol: string) => format.symbol ?? symbol;
  const keys = new Set(chosen.map(({ symbol }) => symbolKey(symbol)));
  const isChosen = (symbol: string) => keys.has(symbolKey(symbol));
  const assembly = {
    ...reading,
    format: { ...format, timeZone: format.timeZone ?? layout.timeZone },
    stored: (symbol: string) => reading.stored(nameOf(symbol)),
  };
  warnOfNames(chosen, table, reading);

  const drafts = chosen.flatMap(({ bars }) => bars ?? []);
  const optional =
    reader.groups[0].bar?.optional.filter((column) =>
      reader.groups.every(({ bar }) => bar?.optional.includes(column)),
    ) ?? [];
  const bars = drafts.length > 0 ? assembleBars(drafts, optional, assembly) : [];
  const series = chosen.flatMap(({ symbol, series }) =>
    Array.from(series, ([column, draft]) => ({
      symbol: nameOf(symbol),
      field: layout.names[column],
      ...assembleSeries(draft, assembly),
    })),
  );
  warnOfPrices(layout, warn);
  const zoned = format.timeZone ? chosen.filter(({ symbol }) => !assembly.stored(symbol).timeZone) : [];
  return {
    symbols: [
      ...details.symbols.filter(({ symbol }) => isChosen(symbol)),
      ...zoned.map(({ symbol }) => ({ symbol, timeZone: format.timeZone })),
    ].map((change) => ({ ...change, symbol: nameOf(change.symbol) })),
    watchlists: details.watchlists.map((list) => ({
      ...list,
      symbols: list.symbols.filter(isChosen).map(nameOf),
    })),
    bars: bars.map((write) => ({ ...write, symbol: nameOf(write.symbol) })),
    series,
  };
}

/** A given symbol renames the only one in a file, and picks from several. */
function chooseSymbol(all: Gathered[], wanted: string): Gathered {
  const found = all.length === 1 ? all[0] : all.find(({ symbol }) => symbolKey(symbol) === symbolKey(wanted));
  if (found) return found;
  const some = all
    .slice(0, 3)
    .map(({ symbol }) => symbol)
    .join(', ');
  throw new Refusal(
    `The file holds ${all.length} symbols (${some}${all.length > 3 ? ', …' : ''}), and ${wanted} is not among them.`,
  );
}

function warnOfNames(chosen: Gathered[], table: Table, { format, notes }: TableReading): void {
  const symbols = new Set(chosen.map(({ symbol }) => symbol));
  const dotted = [...symbols].find((symbol) => symbol.endsWith('.') && symbols.has(symbol.slice(0, -1)));
  if (dotted)
    notes.warnings.add(
      `${quoted(dotted)} and ${quoted(dotted.slice(0, -1))} differ by a full stop only, and were kept as two symbols.`,
    );
  const encoding = table.text?.encoding ?? 'utf-8';
  const foreign = [...symbols].find((symbol) => /[^ -~]/.test(symbol));
  if (foreign && !format.encoding && !format.symbol && !encoding.startsWith('utf')) {
    notes.warnings.add(
      `The file names no encoding and was read as ${encoding}. If ${quoted(foreign)} looks wrong, give the encoding.`,
    );
  }
}

function warnOfPrices({ roles, names }: Layout, warn: (text: string) => void): void {
  const has = roles.includes.bind(roles);
  if (!has('close') && has('bid'))
    warn(has('ask') ? 'Prices are midway between bid and ask.' : 'Prices are bids.');
  else if (!has('close'))
    warn(
      `There is no closing price, so ${names.filter((_, column) => roles[column] === 'series').join(', ')} went in as other series, not as bars.`,
    );
}
