import { firstValid, NULL } from '../../indicators/null.ts';
import { Links } from './links.ts';
import { decidingOperands, NULL_CODE, type Shape, writeShape } from './operations.ts';
import type { Recurrence } from './recurrences.ts';
import type { Run } from './run.ts';
import type { Value } from './values.ts';

/** What a position in a shape stands for. `input`, `source` and `period` are positions among the inputs. */
export type Term =
  | { kind: 'input'; input: number }
  | { kind: 'indicator'; recurrence: Recurrence; source: number; period: number }
  | { kind: 'cross'; above: Shape; below: Shape }
  | { kind: 'result'; shape: Shape };

type Loop = (run: Run, inputs: Value[]) => Float64Array[] | undefined;

/**
 * Expressions with their indicators and crosses in one loop. Each step of an indicator waits for the one before,
 * so several together take little longer than one alone.
 */
export class SinglePass {
  /** Each after those that it reads. */
  private readonly terms: Term[];
  private readonly loops = new Map<number, Loop | undefined>();

  constructor(terms: Term[]) {
    this.terms = terms;
  }

  /** An array for each result. Undefined where the inputs are anything but plain, which leaves them to the built-ins. */
  apply(run: Run, inputs: Value[]): Float64Array[] | undefined {
    if (run.everyBarNullCheck) return undefined;
    let arrays = 0;
    for (let position = 0; position < this.terms.length; position++) {
      const term = this.terms[position];
      if (term.kind === 'indicator' && !canRecur(run, inputs[term.source], inputs[term.period]))
        return undefined;
      const value = term.kind === 'input' ? inputs[term.input] : undefined;
      const last = value instanceof Float64Array ? value[value.length - 1] : value;
      if (term.kind === 'input' && (typeof last !== 'number' || last === NULL)) return undefined;
      if (typeof value !== 'number') arrays |= 1 << position;
    }
    if (!this.loops.has(arrays))
      this.loops.set(arrays, this.isGuarded(arrays) ? undefined : this.generate(arrays, inputs.length));
    const results = this.loops.get(arrays)?.(run, inputs);
    if (results) run.spend(this.terms.length * run.barCount);
    return results;
  }

  /** Whether a number may decide an AND or an OR, and with it the first bar that has a result. */
  private isGuarded(arrays: number): boolean {
    return this.terms
      .flatMap(shapesIn)
      .some((shape) => decidingOperands(shape, arrays).some(({ guards }) => guards.length > 0));
  }

  private generate(arrays: number, inputCount: number): Loop {
    const links = new Links();
    const starts: string[] = [];
    const steps: string[] = [];
    const steadySteps: string[] = [];
    const periods: string[] = [];
    const endings: string[] = [];
    const results: string[] = [];
    const addStep = (step: string, steadyStep = step) => {
      steps.push(step);
      steadySteps.push(steadyStep);
    };
    const write = (shape: Shape) =>
      writeShape(shape, {
        links,
        single: false,
        arrays,
        meetsNull: true,
        operand: (position) => this.valueCode(position),
        step(code, { kind }) {
          // Left in place, a test after a rare one is seldom computed, and nor are the values that it compares.
          if (kind === 'test' || kind === 'logic') return code;
          const name = `y${steps.length}`;
          addStep(`const ${name}=${code};`);
          return name;
        },
      });
    const deciding = (shapes: Shape[]) =>
      shapes.flatMap((shape) => decidingOperands(shape, arrays)).map(({ position }) => position);
    const firstBar = (...shapes: Shape[]) => `Math.max(${[0, ...deciding(shapes).map((at) => `from${at}`)]})`;
    const readAgain = new Set(deciding(this.terms.flatMap(shapesIn)));

    const sources = this.terms.flatMap((term) => (term.kind === 'indicator' ? term.source : []));
    for (const source of new Set(sources))
      addStep(`const x_${source}=in${source}[i];if(!(Math.abs(x_${source})<${-NULL}))return;`);

    for (const [position, term] of this.terms.entries()) {
      const own = (code: string) => code.replaceAll('#', `${position}`);
      const add = (start: string, step = '', steadyStep = step) => {
        starts.push(own(start));
        addStep(own(step), own(steadyStep));
      };
      if (term.kind === 'indicator') {
        const { start, step, steadyStep = step } = term.recurrence;
        const read = `const x#=x_${term.source};`;
        add(`const a#=in${term.source},p#=in${term.period}|0;${start}`, read + step, read + steadyStep);
        periods.push(own('p#'));
      } else if (term.kind === 'cross') {
        const test = `const is#=(${write(term.above)}>${write(term.below)})|0,e#=is#&~was#;`;
        add(
          `const from#=${firstBar(term.above, term.below)};let was#=1;`,
          `${test}was#=i<from#?1:is#;`,
          `${test}was#=is#;`,
        );
        periods.push(own('from#'));
      } else if (term.kind === 'result') {
        add(
          `const from#=${firstBar(term.shape)},out#=run.newArray();`,
          `const e#=${write(term.shape)};out#[i]=e#;`,
        );
        // A Null at either end would narrow whatever reads the variable, which the loop cannot know ahead.
        if (readAgain.has(position))
          endings.push(own(`if(out#[from#]===${NULL_CODE}||out#[end-1]===${NULL_CODE})return;`));
        results.push(own(`out#.fill(${NULL_CODE},0,from#)`));
      } else if ((arrays >> position) & 1) {
        add(`const a#=in${term.input},from#=${links.name(firstValid)}(a#);`, 'const e#=a#[i];');
      } else add(`const e#=+in${term.input},from#=0;`);
    }
    return links.evaluate<Loop>(`return function singlePass(run,inputs){
      ${Array.from({ length: inputCount }, (_, at) => `const in${at}=inputs[${at}];`).join('')}
      ${starts.join('')}
      const end=run.barCount|0,steady=Math.min(end,Math.max(${periods}))|0;
      for(let i=0;i<steady;i++){${steps.join('')}}
      for(let i=steady;i<end;i++){${steadySteps.join('')}}
      ${endings.join('')}
      return [${results}];
    }`);
  }

  private valueCode(position: number): string {
    const term = this.terms[position];
    return (term.kind === 'indicator' ? term.recurrence.value : 'e#').replaceAll('#', `${position}`);
  }
}

function shapesIn(term: Term): Shape[] {
  if (term.kind === 'cross') return [term.above, term.below];
  return term.kind === 'result' ? [term.shape] : [];
}

function canRecur(run: Run, source: Value, period: Value): boolean {
  return (
    source instanceof Float64Array && typeof period === 'number' && period >= 1 && period <= run.barCount
  );
}
