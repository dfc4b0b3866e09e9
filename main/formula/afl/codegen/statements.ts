import { ERROR, Fault } from '../../faults.ts';
import { OPEN_LOOP_WEIGHT } from '../../limits.ts';
import { declareStatic } from '../builtins/variables.ts';
import { NULL_CODE } from '../runtime/operations.ts';
import { echo, endless, holds, switchSubject } from '../runtime/support.ts';
import type { Declaration, Expression, Loop, Statement, Switch } from '../syntax/tree.ts';
import { Context } from './context.ts';
import { emitExpression } from './expressions.ts';
import { isCounted, privateGlobals } from './loops.ts';
import { emitSharedPass } from './single-pass.ts';

export function emitStatement(context: Context, node: Statement): string {
  switch (node.kind) {
    case 'expression':
      return emitExpressionStatement(context, node.expression);
    case 'block':
      return emitBlock(context, node.body);
    case 'if': {
      // A labelled block keeps a long chain of `else if` from nesting in the JavaScript too.
      const label = `b${node.at}`;
      const branches = node.branches.map(
        ({ test, body }) =>
          `if(${emitTest(context, test)}){${emitStatement(context, body)}\nbreak ${label};}`,
      );
      return `${label}:{${branches.join('')}${node.otherwise ? emitStatement(context, node.otherwise) : ''}}`;
    }
    case 'loop':
      return context.owner || context.loopDepth > 0 ? emitLoop(context, node) : emitTopLoop(context, node);
    case 'switch':
      return emitSwitch(context, node);
    case 'declaration':
      return node.scope === 'static' ? emitStatic(context, node) : '';
    case 'function':
      return '';
    case 'return':
      if (!context.owner) throw new Fault(ERROR.syntax, '"return" belongs inside a function.', node.at);
      return `result=${node.value ? context.emitShared(node.value).text : 'undefined'};break body;`;
    case 'break':
    case 'continue':
      if (node.kind === 'break' ? context.breakDepth : context.loopDepth) return `${node.kind};`;
      throw new Fault(ERROR.syntax, `"${node.kind}" belongs inside a loop.`, node.at);
  }
}

function emitBlock(context: Context, body: Statement[]): string {
  const parts: string[] = [];
  for (let start = 0; start < body.length; ) {
    const shared = emitSharedPass(context, body, start);
    const statements = body.slice(start, start + (shared?.count ?? 1));
    const ordinary = statements.map((statement) => emitStatement(context, statement)).join('\n');
    parts.push(shared ? shared.orElse(ordinary) : ordinary);
    start += statements.length;
  }
  return parts.join('\n');
}

/** Outside functions, a statement that gives a string is a line of commentary. */
function emitExpressionStatement(context: Context, node: Expression): string {
  const { text, type } = context.emit(node);
  if (context.owner || type === 'number') return `${text};`;
  return `if(typeof(result=${text})==='string')${context.call(echo, 'r', 'result')};`;
}

function emitTest(context: Context, node: Expression): string {
  return context.scoped(() => {
    const { text, type } = context.emit(node);
    const value = context.temporary();
    const isTrue = `${value}!==0&&${value}!==${NULL_CODE}`;
    if (type === 'number') return `(${value}=${text},${isTrue})`;
    return `(${value}=${text},typeof ${value}==='number'?${isTrue}:${context.call(holds, value, node.at)})`;
  });
}

function emitLoop(context: Context, loop: Loop): string {
  const list = (nodes: Expression[]) => nodes.map((node) => context.emit(node).text).join();
  const [start, step] = [list(loop.start), list(loop.step)];
  const test = loop.test ? emitTest(context, loop.test) : 'true';
  const passes = `p${context.loopDepth++}`;
  context.breakDepth++;
  const weight = isCounted(loop) ? 1 : OPEN_LOOP_WEIGHT;
  const stop = context.call(endless, 'r', context.link(loop.form), loop.at);
  const body = `{if((${passes}+=${weight})>r.loopLimit)${stop};\n${emitStatement(context, loop.body)}}`;
  context.loopDepth--;
  context.breakDepth--;
  const repeat = loop.form === 'do' ? `do${body}while(${test});` : `for(${start};${test};${step})${body}`;
  // `finally`, since a return may leave the loop.
  const charge = `r.spend(${passes}*${2 / weight});`;
  return `{let ${passes}=0;${context.owner ? `try{${repeat}}finally{${charge}}` : repeat + charge}}`;
}

/** A loop gets a function of its own, small enough for V8 to optimise, with its variables as locals. */
function emitTopLoop({ unit }: Context, loop: Loop): string {
  const cached = privateGlobals(loop, unit.bindings);
  const context = new Context(unit, emitExpression, undefined, cached);
  const body = emitLoop(context, loop);
  const slots = [...cached].map(({ slot }) => slot);
  const load = slots.map((slot) => `let v${slot}=g[${slot}],w${slot}=o[${slot}];`).join('');
  const save = slots
    .map((slot) => `if(v${slot}!==undefined){g[${slot}]=v${slot};o[${slot}]=w${slot};}`)
    .join('');
  unit.functions.push(`function l${loop.at}(r){${context.preamble}${load}\n${body}\n${save}}`);
  return `l${loop.at}(r);`;
}

function emitSwitch(context: Context, node: Switch): string {
  const subject = context.call(switchSubject, context.emit(node.subject).text, node.subject.at);
  context.breakDepth++;
  const cases = node.cases.map(({ label, body }) => {
    const head = label ? `case ${context.emit(label).text}:` : 'default:';
    return head + body.map((statement) => emitStatement(context, statement)).join('\n');
  });
  context.breakDepth--;
  return `switch(${subject}){${cases.join('\n')}}`;
}

function emitStatic(context: Context, node: Declaration): string {
  const { staticPrefix } = context.unit;
  if (staticPrefix === undefined) {
    throw new Fault(ERROR.syntax, '"static" needs #pragma enable_static_decl "prefix" above it.', node.at);
  }
  const names = node.names.map((name) => context.link(context.variable(name).name));
  return `r.at=${node.at};${names.map((name) => `${context.call(declareStatic, 'r', context.link(staticPrefix), name)};`).join('')}`;
}
