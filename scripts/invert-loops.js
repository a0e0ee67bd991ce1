// Loop inversion: `for (; test; step) body` becomes `if (test) do { body; step } while (test)`.
// V8 in Node 20 keeps work out of a loop only if the loop tests at its end. Otherwise it works out row
// addresses and vector constants again on every turn.
import binaryen from 'assemblyscript/binaryen';

const { Break, If, getExpressionInfo: infoOf } = binaryen;

/** The compiler writes a `for` as (loop (if test (block body step (br loop)))). */
function invert(module, { name, body }) {
  const { id, condition, ifTrue } = infoOf(body);
  if (!name?.startsWith('for-loop') || id !== binaryen.IfId) return;
  const last = infoOf(ifTrue).children?.at(-1);
  if (!last || infoOf(last).id !== binaryen.BreakId || infoOf(last).name !== name) return;
  Break.setName(last, `inverted-${name}`);
  Break.setCondition(last, module.copyExpression(condition));
  for (const changed of [last, ifTrue]) binaryen.Expression.finalize(changed);
  If.setIfTrue(body, module.loop(`inverted-${name}`, ifTrue));
}

function visit(module, expression) {
  const info = infoOf(expression);
  const isIf = info.id === binaryen.IfId;
  for (const inner of isIf ? [info.ifTrue, info.ifFalse] : (info.children ?? [info.body]))
    if (inner) visit(module, inner);
  if (info.id === binaryen.LoopId) invert(module, info);
}

/** An AssemblyScript transform. */
export const invertLoops = {
  afterCompile(module) {
    for (let at = 0; at < module.getNumFunctions(); at++) {
      const { body } = binaryen.getFunctionInfo(module.getFunctionByIndex(at));
      if (body) visit(module, body);
    }
  },
};
