import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NEVER, Trigger } from '#main/analysis/backtests/afl/trigger.ts';
import { NULL } from '#main/formula/indicators/null.ts';

const SILENT = [0, -0, NULL, Number.NaN];
const stretch = fc.tuple(fc.nat(30), fc.constantFrom(...SILENT, 1, -1, 2, 0.5, Number.MIN_VALUE));

test('the search finds every signal in the range, after its delay, and nothing else', () => {
  const property = fc.property(fc.array(stretch), fc.nat(3), fc.nat(9), (stretches, delay, cutOff) => {
    const values = Float64Array.from(
      stretches.flatMap(([zeros, value]) => [...new Array(zeros).fill(0), value]),
    );
    const last = values.length - 1 - cutOff;
    const run = { settings: { BuyDelay: delay }, range: { first: 0, last }, bars: { time: values } };
    const trigger = new Trigger(run, 'buy', values);
    const found = [];
    for (let bar = trigger.next(0); bar !== NEVER; bar = trigger.next(bar + 1)) found.push(bar);
    const signalBars = [...values.keys()].filter((bar) => !SILENT.includes(values[bar]));
    expect(found).toEqual(signalBars.map((bar) => bar + delay).filter((bar) => bar <= last));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
