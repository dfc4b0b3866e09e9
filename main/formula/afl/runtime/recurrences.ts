/**
 * An indicator as source that takes one bar at a time, for a series with no Null, NaN or infinity. It must give
 * exactly the numbers of its built-in. `#` stands for a number that keeps its variables apart from others':
 * `a#` is the series, `p#` the period, `i` the bar, and `x#` the series' value there.
 */
export interface Recurrence {
  /** The price array that it reads, unless its first argument is the series. */
  implied?: 'close';
  /** Sets `from#`, its first bar with a value. */
  start: string;
  step: string;
  /** A shorter step, which holds from bar `p#` on. */
  steadyStep?: string;
  /** Its value after a step, on bars from `from#` on. */
  value: string;
}

const smoothing = (factor: string): Recurrence => ({
  start: `const from#=p#-1,factor#=${factor},keep#=1-factor#;let e#=0;`,
  step: 'if(i<p#)e#+=(x#-e#)/(i+1);else if(x#!==e#)e#=factor#*x#+keep#*e#;',
  steadyStep: 'if(x#!==e#)e#=factor#*x#+keep#*e#;',
  value: 'e#',
});

const AVERAGE_STEP = 'const total#=sum#+x#;repeats#=(repeats#+1)&-(x#===previous#);previous#=x#;';
const AVERAGE_SLIDE = 'sum#=repeats#>=from#?x#*from#:sum#+(x#-a#[i-from#]);';

const AVERAGE: Recurrence = {
  start: 'const from#=p#-1;let sum#=0,repeats#=-1,previous#=a#[0];',
  step: `${AVERAGE_STEP}if(i<from#)sum#=total#;else ${AVERAGE_SLIDE}`,
  steadyStep: AVERAGE_STEP + AVERAGE_SLIDE,
  value: '(repeats#>=from#?x#:total#/p#)',
};

const STRENGTH: Recurrence = {
  start: 'const from#=p#,keep#=(p#-1)/p#;let gains#=0,moves#=0,previous#=a#[0];',
  step: `const change#=x#-previous#,size#=Math.abs(change#);previous#=x#;
    gains#=gains#*keep#+(size#+change#);moves#=moves#*keep#+(size#+size#);`,
  value: '(moves#===0?50:100*(gains#/moves#))',
};

/** By the built-in's name in lower case. */
export const RECURRENCES: ReadonlyMap<string, Recurrence> = new Map([
  ['ema', smoothing('2/(p#+1)')],
  ['wilders', smoothing('1/p#')],
  ['ma', AVERAGE],
  ['rsi', { ...STRENGTH, implied: 'close' }],
  ['rsia', STRENGTH],
]);
