import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scanDelimitedCells } from '#main/quotes/import/tables/delimited.ts';
import { parseNumber } from '#main/quotes/import/values/numbers.ts';

function readRows(lines, read) {
  const rows = [];
  scanDelimitedCells(
    lines.map((line) => `${line}\n`),
    ';',
    (cells) => void rows.push(Array.from({ length: cells.length + 1 }, (_, column) => read(cells, column))),
  );
  return rows;
}

test('a number in a line is the nearest double to its digits, with either decimal mark', () => {
  const digits = fc.stringMatching(/^\d{1,9}$/);
  fc.assert(
    fc.property(digits, digits, (whole, fraction) => {
      const line = `${whole}.${fraction};${whole},${fraction};${whole}`;
      const value = Number(`${whole}.${fraction}`);
      const [[byPoint, , plain]] = readRows([line], (cells, column) => cells.number(column, 'point'));
      const [[, byComma]] = readRows([line], (cells, column) => cells.number(column, 'comma'));
      expect([byPoint, byComma, plain]).toEqual([value, value, Number(whole)]);
    }),
  );
  expect(readRows(['1,5;.;1.2.3'], (cells, column) => cells.number(column, 'point'))).toEqual([
    Array(4).fill(Number.NaN),
  ]);
});

test('cells that stay in their line read as if it had been split and trimmed, whatever came before', () => {
  // The low bytes of л and а are those of the separator and of a digit.
  const cell = fc.string({ unit: fc.constantFrom(...'0019.,,- \u00a0ла😀e'), maxLength: 18 });
  const rows = fc.array(fc.array(cell, { minLength: 1, maxLength: 5 }), { maxLength: 6 });
  fc.assert(
    fc.property(rows, fc.constantFrom('point', 'comma'), (written, decimal) => {
      const found = readRows(
        written.map((row) => row.join(';')),
        (cells, column) => [cells.number(column, decimal), cells.text(column)],
      );
      const trimmed = written.map((row) => [...row.map((text) => text.trim()), '']);
      expect(found).toEqual(
        trimmed
          .filter((row) => row.some(Boolean))
          .map((row) => row.map((text) => [parseNumber(text, decimal), text])),
      );
    }),
    { numRuns: 1000 },
  );
});
