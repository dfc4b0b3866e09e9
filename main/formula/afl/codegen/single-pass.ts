import { BUILTINS } from '../builtins/index.ts';
import { CHOOSE, LARGER, type Shape } from '../runtime/operations.ts';
import { isPriceName } from '../runtime/predefined.ts';
import { RECURRENCES } from '../runtime/recurrences.ts';
import { SinglePass, type Term } from '../runtime/single-pass.ts';
import type { Call, Expression, Statement } from '../syntax/tree.ts';
import { withDefaults } from './arguments.ts';
import { operationOf } from './arithmetic.ts';
import type { Variable } from './bindings.ts';
import type { Context } from './context.ts';
import { emitName, emitPeek } from './variables.ts';

const MAX_NODES = 30;
/** A term has a bit of an integer. */
const MAX_TERMS = 31;

/**
 * Code that tries an expression in one pass, if it has several indicators of the prices and nothing with an
 * effect. It gives undefined where that cannot be done, so the ordinary code must follow it.
 */
export function emitSinglePass(context: Context, root: Expression): string | undefined {
  if (context.unit.single || (root.kind !== 'binary' && root.kind !== 'call')) return undefined;
  const plan = new Plan(context);
  return plan.add(root) && plan.isWorthwhile ? `${plan.emit()}?.[0]` : undefined;
}

/** The same for as many assignments from `start` on as can share a pass. `orElse` takes their ordinary code. */
export function emitSharedPass(context: Context, body: Statement[], start: number) {
  if (context.unit.single) return undefined;
  const plan = new Plan(context);
  const places: string[] = [];
  for (let at = start; at < body.length; at++) {
    const statement = body[at];
    const node = statement.kind === 'expression' ? statement.expression : undefined;
    if (node?.kind !== 'assignment' || node.operator || node.target.kind !== 'name') break;
    const variable = context.variable(node.target);
    if (isPriceName(variable.name) || !plan.add(node.value, variable)) break;
    places.push(context.place(variable));
  }
  if (places.length < 2 || !plan.isWorthwhile) return undefined;
  // An optimisation does better to remember each indicator from one step to the next.
  const attempt = `const q=!r.request.memo&&${plan.emit()};`;
  const assignments = places.map((place, at) => `${place}=q[${at}];`).join('');
  return {
    count: places.length,
    orElse: (ordinary: string) => `{${attempt}if(q){${assignments}}else{${ordinary}}}`,
  };
}

/** Gathers the terms of a pass. Inputs and indicators that are written twice become one term. */
class Plan {
  private readonly context: Context;
  private readonly terms: Term[] = [];
  private readonly inputs: string[] = [];
  private readonly codes = new Map<Variable, string>();
  /** The variables that the pass sets, with the position of their latest result. */
  private readonly results = new Map<Variable, number>();
  private nodes = 0;
  private readsIndicator = false;

  constructor(context: Context) {
    this.context = context;
  }

  get isWorthwhile(): boolean {
    return this.terms.filter(({ kind }) => kind === 'indicator').length >= 2;
  }

  /** Takes the expression in whole, or not at all. */
  add(node: Expression, target?: Variable): boolean {
    const [terms, inputs] = [this.terms.length, this.inputs.length];
    this.nodes = 0;
    this.readsIndicator = false;
    const shape = this.gather(node);
    if (shape === undefined || !this.readsIndicator || this.terms.length >= MAX_TERMS) {
      this.terms.length = terms;
      this.inputs.length = inputs;
      return false;
    }
    if (target) this.results.set(target, this.terms.length);
    this.terms.push({ kind: 'result', shape });
    return true;
  }

  emit(): string {
    return `${this.context.link(new SinglePass(this.terms))}.apply(r,[${this.inputs}])`;
  }

  private gather(node: Expression): Shape | undefined {
    if (++this.nodes > MAX_NODES) return undefined;
    const applied = operationOf(this.context, node);
    if (applied) {
      if (applied.operation === CHOOSE || applied.operation === LARGER) return undefined;
      const operands = applied.operands.map((operand) => this.gather(operand));
      return operands.every((operand) => operand !== undefined)
        ? { operation: applied.operation, operands }
        : undefined;
    }
    if (node.kind === 'call') return this.ofCall(node);
    const input = this.plain(node);
    if (input !== undefined) return this.once({ kind: 'input', input });
    const result = node.kind === 'name' ? this.results.get(this.context.variable(node)) : undefined;
    this.readsIndicator ||= result !== undefined;
    return result;
  }

  private ofCall(call: Call): number | undefined {
    const builtin = BUILTINS.get(call.name);
    if (!builtin || this.context.unit.bindings.functions.has(call.name)) return undefined;
    if (call.name === 'cross') {
      const [above, below] = withDefaults(builtin, call).map((operand) => this.gather(operand));
      if (above === undefined || below === undefined) return undefined;
      return this.terms.push({ kind: 'cross', above, below }) - 1;
    }
    const recurrence = RECURRENCES.get(call.name);
    if (!recurrence) return undefined;
    const { implied } = recurrence;
    const args = withDefaults(builtin, call);
    const series: Expression = implied
      ? { kind: 'name', name: implied, written: implied, at: call.at }
      : args[0];
    const source = this.isPrice(series) ? this.plain(series) : undefined;
    const period = this.plain(args[args.length - 1]);
    if (source === undefined || period === undefined) return undefined;
    this.readsIndicator = true;
    return this.once({ kind: 'indicator', recurrence, source, period });
  }

  private isPrice(node: Expression): boolean {
    const variable = node.kind === 'name' ? this.context.variable(node) : undefined;
    return Boolean(variable?.isGlobal && isPriceName(variable.name));
  }

  /** The position among the inputs of a number, or of a variable as it stands before the pass. */
  private plain(node: Expression): number | undefined {
    const { context, inputs, codes } = this;
    const input = (code: string) => (inputs.includes(code) ? inputs.indexOf(code) : inputs.push(code) - 1);
    if (node.kind === 'number') return input(context.emit(node).text);
    if (node.kind !== 'name') return undefined;
    const variable = context.variable(node);
    if (variable.changesInPlace || this.results.has(variable)) return undefined;
    const code =
      codes.get(variable) ?? (this.isPrice(node) ? emitName(context, node).text : emitPeek(context, node));
    codes.set(variable, code);
    return input(code);
  }

  private once(term: Term): number {
    const fields = Object.values(term);
    const known = this.terms.findIndex((other) =>
      Object.values(other).every((own, at) => own === fields[at]),
    );
    return known >= 0 ? known : this.terms.push(term) - 1;
  }
}
