import type { Variable } from '#shared/backtest/optimization.ts';
import {
  BACKTEST_MODES,
  type BacktestSetup,
  type OptionValue,
  STOP_TYPES,
  type StopType,
} from '../../backtest-setup.ts';
import { badValue, ERROR, Fault, quoted } from '../../faults.ts';
import { NULL } from '../../indicators/null.ts';
import type { RunState } from '../../program.ts';
import { type Run, runState } from '../runtime/run.ts';
import { isNumeric, type Numeric, numberAt, type Value } from '../runtime/values.ts';
import { builtin, withVariables } from './declare.ts';
import { OPTION_ALIASES, READ_ONLY_OPTIONS, SETTABLE_OPTIONS } from './options.ts';

const SIZE_METHOD = { noChange: 0, value: 1, percentOfEquity: 2, percentOfPosition: 3, shares: 4 };
const OPTIMIZERS = ['spso', 'trib', 'cmae'];
const MAX_OPTIMIZED = 100;

export const backtestSetup = runState((): BacktestSetup => ({ options: new Map(), stops: {}, optimize: [] }));

export function numericOf(run: Run, name: string): Float64Array | number | undefined {
  const value = name.endsWith('price') ? run.variable(name) : run.assigned(name);
  return isNumeric(value) ? value : undefined;
}

export function seriesOf(run: Run, name: string): Float64Array | undefined {
  const value = numericOf(run, name);
  return value === undefined ? undefined : run.toSeries(value);
}

function stateOf(run: Run): RunState {
  return {
    series: (name) => seriesOf(run, name),
    numeric: (name) => numericOf(run, name),
    backtest: backtestSetup(run),
  };
}

const optionKey = (name: string) => OPTION_ALIASES.get(name.toLowerCase()) ?? name.toLowerCase();

export function getOption(run: Run, name: string): OptionValue {
  const key = optionKey(name);
  const fallback = SETTABLE_OPTIONS.get(key) ?? READ_ONLY_OPTIONS.get(key);
  if (fallback === undefined) throw new Fault(ERROR.getOption, `There is no option ${quoted(name)}.`);
  return backtestSetup(run).options.get(key) ?? run.request.options?.[key] ?? fallback;
}

function setOption(run: Run, name: string, given: Value): void {
  const key = optionKey(name);
  if (!SETTABLE_OPTIONS.has(key))
    throw new Fault(ERROR.setOption, `There is no option ${quoted(name)} to set.`);
  const value = isNumeric(given) ? run.selected(given) : given;
  if (typeof value !== typeof SETTABLE_OPTIONS.get(key) || typeof value === 'object' || value === undefined) {
    throw new Fault(
      ERROR.argumentType,
      `The option ${quoted(name)} takes a ${typeof SETTABLE_OPTIONS.get(key)}.`,
    );
  }
  backtestSetup(run).options.set(key, value);
  if (key === 'everybarnullcheck') run.everyBarNullCheck = value !== 0;
}

function stopType(number: number): StopType {
  if (STOP_TYPES[number]) return STOP_TYPES[number];
  throw badValue(`${number} is no type of stop. Use a constant such as stopTypeLoss.`);
}

function setPositionSize(run: Run, size: Numeric, method: Numeric): void {
  const old = run.variable('positionsize');
  const encode = (bar: number) => {
    const [amount, kind] = [numberAt(size, bar), numberAt(method, bar)];
    if (kind === SIZE_METHOD.noChange || kind === NULL) return isNumeric(old) ? numberAt(old, bar) : NULL;
    if (kind === SIZE_METHOD.value || amount === NULL) return amount;
    return (
      (kind === SIZE_METHOD.shares ? -2000 : kind === SIZE_METHOD.percentOfPosition ? -1000 : 0) - amount
    );
  };
  const isScalar = typeof size === 'number' && typeof method === 'number' && method !== SIZE_METHOD.noChange;
  run.setVariable('positionsize', isScalar ? encode(0) : run.byBar(encode));
}

/** The arguments of each distinct call of Optimize, and what it was named. */
const optimizedNames = runState((): { range: Variable; name: string }[] => []);

const isSameRange = (a: Variable, b: Variable) =>
  a.name === b.name &&
  Object.is(a.default, b.default) &&
  a.min === b.min &&
  a.max === b.max &&
  a.step === b.step;

/** Copied lines often keep their name. With other numbers they are another variable, such as "Period (2)". */
function variableName(run: Run, range: Variable): string {
  const known = optimizedNames(run).find((earlier) => isSameRange(earlier.range, range));
  if (known) return known.name;
  const ranges = backtestSetup(run).optimize;
  if (ranges.length >= MAX_OPTIMIZED) throw badValue(`A formula may optimise ${MAX_OPTIMIZED} values.`);
  const isTaken = (name: string) => ranges.some((other) => other.name.toLowerCase() === name.toLowerCase());
  let { name } = range;
  for (let count = 2; isTaken(name); count++) name = `${range.name} (${count})`;
  ranges.push({ ...range, name });
  optimizedNames(run).push({ range, name });
  return name;
}

function optimize(
  run: Run,
  written: string,
  initial: number,
  min: number,
  max: number,
  step: number,
): number {
  if (!written) throw new Fault(ERROR.optimizeName, 'Optimize needs a name.');
  if (!(min <= max && step > 0)) {
    throw new Fault(
      ERROR.optimizeRange,
      `${quoted(written)} needs a minimum no higher than its maximum, and a step above 0.`,
    );
  }
  const name = variableName(run, { name: written, default: initial, min, max, step });
  const { optimized, params = {} } = run.request;
  if (optimized && Object.hasOwn(optimized, name)) return optimized[name];
  // Outside an optimisation it is a parameter like any other, which is how a chosen row is applied.
  const chosen = Object.keys(params).find((key) => key.toLowerCase() === name.toLowerCase());
  if (chosen === undefined) return initial;
  if (Number.isFinite(Number(params[chosen]))) return Number(params[chosen]);
  throw badValue(`${quoted(name)} needs a number, not ${quoted(String(params[chosen]))}.`);
}

function equity(run: Run, flags: number, rangeType: number, from: number, to: number): Float64Array {
  const { backtester } = run.request;
  if (!backtester?.equity)
    throw new Fault(ERROR.exception, 'Equity needs the backtester, which this run does not have.');
  run.spend(100 * run.barCount);
  const result = backtester.equity(stateOf(run), {
    flags,
    rangeType,
    from,
    to,
    request: run.request,
    precision: run.single ? 'single' : 'double',
    price: (name) => run.price(name),
  });
  for (const [name, values] of Object.entries(result.variables ?? {}))
    run.setVariable(name, run.copyOf(values));
  return run.copyOf(result.equity);
}

export const BACKTESTS = [
  builtin(
    'SetOption(name: text, value: any)',
    'Overrides a setting of the analysis, such as InitialEquity.',
    setOption,
  ),
  builtin('GetOption(name: text)', 'A setting of the analysis.', getOption),
  builtin(
    'SetTradeDelays(buy: selected, sell: selected, short: selected, cover: selected)',
    'Bars from each kind of signal to its trade.',
    (run, ...delays) => {
      for (const [index, kind] of ['buy', 'sell', 'short', 'cover'].entries()) {
        backtestSetup(run).options.set(`${kind}delay`, delays[index]);
      }
    },
  ),
  withVariables(
    'SetPositionSize(size: numeric, method: numeric)',
    'Sets PositionSize in money, percent or shares, by an sps constant.',
    setPositionSize,
  ),
  builtin(
    'ApplyStop(type, mode, amount: numeric, exitAtStop = -1, volatile = False, reEntryDelay = 0, validFrom = 0, validTo = -1)',
    'Sets a loss, profit, trailing or N-bar stop. Left out, exitAtStop is 1, but 0 for an N-bar stop.',
    (run, type, mode, amount, exitAtStop, volatile, reEntryDelay, validFrom, validTo) => {
      backtestSetup(run).stops[stopType(type)] = {
        mode,
        amount,
        // For an N-bar stop, 1 would put it before the other stops.
        exitAtStop: exitAtStop < 0 ? Number(stopType(type) !== 'bars') : exitAtStop,
        volatile: volatile !== 0,
        reEntryDelay,
        validFrom,
        validTo,
      };
    },
  ),
  builtin(
    'SetStopPrecedence(first, second, third, fourth)',
    'The order in which the four types of stop are tested.',
    (run, ...types) => {
      backtestSetup(run).stopPrecedence = types.map(stopType);
    },
  ),
  builtin(
    'SetBacktestMode(mode)',
    'How the backtester treats surplus signals, by a backtest constant.',
    (run, mode) => {
      if (!BACKTEST_MODES[mode])
        throw badValue(`${mode} is no backtest mode. Use a constant such as backtestRegular.`);
      backtestSetup(run).mode = BACKTEST_MODES[mode];
    },
  ),
  builtin(
    'EnableRotationalTrading(enable = True)',
    'The old form of SetBacktestMode(backtestRotational).',
    (run, enable) => {
      backtestSetup(run).mode = enable ? 'rotational' : 'regular';
    },
  ),
  builtin(
    'SetCustomBacktestProc(file: text, enable = True)',
    'Names the formula of the portfolio phase; empty for this one.',
    (run, file, enable) => {
      backtestSetup(run).customProcedure = enable ? file : undefined;
      backtestSetup(run).options.set('usecustombacktestproc', Number(enable !== 0));
    },
  ),
  withVariables('GetBacktesterObject()', 'The backtester, in the portfolio phase.', (run) => {
    const object = run.request.backtester?.object?.(stateOf(run));
    if (object) return object;
    throw new Fault(
      ERROR.notAnObject,
      'The backtester object exists only while Status("action") is actionPortfolio.',
    );
  }),
  withVariables(
    'Equity(flags = 0, rangeType = -1, from: selected = 0, to: selected = 0)',
    'The equity of a backtest of this symbol alone. Flags 1 also writes stops into the signals.',
    equity,
  ),
  builtin('SetFormulaName(name: text)', 'Names the formula in reports.', (run, name) => {
    backtestSetup(run).formulaName = name;
  }),
  builtin(
    'Optimize(name: text, default: selected, min: selected, max: selected, step: selected)',
    'A value that an optimisation varies; otherwise the parameter of that name, or the default.',
    optimize,
  ),
  builtin(
    'OptimizerSetEngine(name: text)',
    'Searches with spso, trib or cmae, and not exhaustively.',
    (run, name) => {
      const engine = name.toLowerCase();
      if (!OPTIMIZERS.includes(engine))
        throw new Fault(ERROR.optimizer, `There is no optimiser ${quoted(name)}. Use spso, trib or cmae.`);
      backtestSetup(run).optimizer = { engine, options: new Map() };
    },
  ),
  builtin(
    'OptimizerSetOption(name: text, value)',
    "Sets the optimiser's Runs or MaxEval.",
    (run, name, value) => {
      const { optimizer } = backtestSetup(run);
      if (!optimizer) throw new Fault(ERROR.noOptimizer, 'Call OptimizerSetEngine first.');
      run.retain(200 + 2 * name.length);
      optimizer.options.set(name.toLowerCase(), value);
    },
  ),
];
