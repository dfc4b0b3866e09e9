import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { SinglePass } from '#main/formula/afl/runtime/single-pass.ts';
import { barsOf, problemOf, series } from './run.ts';

test('indicators that share a loop give the same numbers as each alone, to the last digit', () => {
  const passes = vi.spyOn(SinglePass.prototype, 'apply');
  const period = fc.constantFrom(1, 2, 3, 4.5, 7, 0, 'three');
  const indicator = fc
    .tuple(fc.constantFrom('EMA(C, ', 'MA(C, ', 'MA(H, ', 'Wilders(V, ', 'RSI(', 'RSIa(L, '), period)
    .map(([start, length]) => `${start}${length})`);
  const other = fc.oneof(indicator, fc.constantFrom('C', 'late', 'holey', 'three', '50', '(three > 2)'));
  const form = fc.constantFrom(
    '($0 - $1)',
    '($0 / $1)',
    '($0 > $1)',
    'Cross($0, $1)',
    'Cross($1, $0)',
    '($0 AND $1)',
    '($1 OR $0)',
    'Min($0, $1)',
  );
  const closes = fc.array(fc.constantFrom(0.1, 0.1, 7.3, 7.3, 8, 250.25), {
    minLength: 1,
    maxLength: 40,
    size: 'max',
  });
  const setUp = fc.constantFrom(
    '',
    '',
    '',
    'C = Ref(C, -1);',
    'C = 1 / (C - 8);',
    'three = Null;',
    'C[0] = 3;',
  );

  fc.assert(
    fc.property(
      closes,
      setUp,
      indicator,
      fc.array(fc.tuple(form, other), { minLength: 1, maxLength: 4 }),
      (values, change, first, rest) => {
        const before = `three = 3; late = Ref(O, -4); holey = IIf(O == 8, Null, O); ${change}`;
        const join = (shape, left, right) => shape.replace('$0', left).replace('$1', right);
        const whole = rest.reduce((left, [shape, right]) => join(shape, left, right), first);
        const steps = [
          `x = ${first};`,
          ...rest.flatMap(([shape, right]) => [`y = ${right};`, `x = ${join(shape, 'x', 'y')};`]),
        ];
        const bars = barsOf(values);
        const resultOf = (source) => series(before + source, { bars });
        const alone = resultOf(steps.join('apart = 1;'));
        expect(resultOf(steps.join(''))).toEqual(alone);
        // Within one expression a Null in the middle of an array never counts as its start or end.
        if (!whole.includes('holey')) expect(resultOf(`x = ${whole};`)).toEqual(alone);
      },
    ),
    { numRuns: 1000 },
  );
  expect(passes.mock.results.filter(({ value }) => value).length).toBeGreaterThan(150);
  passes.mockRestore();
});

test('assignments that share a loop each get an array of their own, in the order written', () => {
  const passes = vi.spyOn(SinglePass.prototype, 'apply');
  const bars = barsOf([1, 2, 4, 8]);
  const source = 'n = 2; a = MA(C, n); b = a; n = MA(C, 3); a = a + n; b[3] = 0; x = a - b;';
  // By hand: MA(2) is 1.5, 3, 6 and MA(3) is 7/3, 14/3.
  expect(series(source, { bars }).slice(2)).toEqual([3 + 7 / 3 - 3, 6 + 14 / 3]);
  expect(passes.mock.results.map(({ value }) => value.length)).toEqual([4]);
  passes.mockRestore();
});

test('errors keep their own place', () => {
  expect(problemOf('x = MA(C, 2) > EMA(C, -1);')).toMatchObject({ code: 52, column: 16 });
  expect(problemOf('x = MA(C, 2) > EMA(C, n);')).toMatchObject({ code: 29, column: 23 });
  expect(problemOf('x = MA(C, 2); y = EMA(C, n);')).toMatchObject({ code: 29, column: 26 });
});
