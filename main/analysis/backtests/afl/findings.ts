import type { SymbolFailure } from '#shared/analysis.ts';
import type { Options } from '#shared/backtest/settings.ts';
import type { HandOver } from '#shared/tasks.ts';
import type { BacktestSetup } from '../../../formula/backtest-setup.ts';
import type { SymbolSignals } from '../portfolio/signals.ts';
import { joinTimes } from '../portfolio/timeline.ts';

/** What the first phase found in some of the symbols. */
export interface Findings extends Pick<BacktestSetup, 'mode' | 'customProcedure' | 'formulaName'> {
  signals: SymbolSignals[];
  time: Float64Array;
  /** The formula's SetOption calls. A later symbol's win. */
  options: Options;
  failures: SymbolFailure[];
  excluded: number;
  notes: string[];
  symbolsRead: string[];
}

export function joinFindings(parts: Findings[]): Findings {
  const latest = <Key extends keyof Findings>(key: Key) =>
    parts.findLast((part) => part[key] !== undefined)?.[key];
  return {
    signals: parts.flatMap(({ signals }) => signals),
    time: parts.reduce<Float64Array>((known, { time }) => joinTimes(known, time), new Float64Array()),
    options: Object.assign({}, ...parts.map(({ options }) => options)),
    failures: parts.flatMap(({ failures }) => failures),
    excluded: parts.reduce((sum, { excluded }) => sum + excluded, 0),
    notes: [...new Set(parts.flatMap(({ notes }) => notes))],
    symbolsRead: [...new Set(parts.flatMap(({ symbolsRead }) => symbolsRead))],
    mode: latest('mode'),
    customProcedure: latest('customProcedure'),
    formulaName: latest('formulaName'),
  };
}

/** Findings between threads: the rows are one list that moves without a copy, and equal terms cross once. */
export interface SentFindings extends Omit<Findings, 'signals'>, HandOver {
  rows: Float64Array;
  symbols: string[];
  /** For each symbol: where its rows end, and its place in `terms`. */
  ends: number[];
  termsAt: number[];
  terms: Terms[];
}

type Terms = Omit<SymbolSignals, 'symbol' | 'rows'>;

export function packFindings({ signals, ...rest }: Findings): SentFindings {
  const rows = new Float64Array(signals.reduce((sum, { rows }) => sum + rows.length, 0));
  const sent: SentFindings = {
    ...rest,
    rows,
    symbols: [],
    ends: [],
    termsAt: [],
    terms: [],
    handOver: [rows.buffer],
  };
  let end = 0;
  for (const { symbol, rows: own, contract, holding, stops, resting } of signals) {
    const terms = { contract, holding, stops, resting };
    if (!areSame(terms, sent.terms.at(-1))) sent.terms.push(terms);
    rows.set(own, end);
    end += own.length;
    sent.symbols.push(symbol);
    sent.ends.push(end);
    sent.termsAt.push(sent.terms.length - 1);
  }
  return sent;
}

export function unpackFindings({ rows, symbols, ends, termsAt, terms, ...rest }: SentFindings): Findings {
  const signals = symbols.map((symbol, at) => {
    const { contract, holding, stops, resting } = terms[termsAt[at]];
    return { symbol, rows: rows.subarray(ends[at - 1] ?? 0, ends[at]), contract, holding, stops, resting };
  });
  return { ...rest, signals };
}

function areSame(terms: Terms, other: Terms | undefined): boolean {
  const isPlain = ({ stops, resting }: Terms) => stops.length === 0 && !resting;
  const areEqual = <Fields extends object>(a: Fields, b: Fields) => {
    for (const name in a) if (a[name] !== b[name]) return false;
    return true;
  };
  return (
    other !== undefined &&
    isPlain(terms) &&
    isPlain(other) &&
    areEqual(terms.contract, other.contract) &&
    areEqual(terms.holding, other.holding)
  );
}
