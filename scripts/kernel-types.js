// Writes the kernels' TypeScript declarations from the compiled program: signatures, struct layouts and constants.
import { ElementKind } from 'assemblyscript';

/** The classes that a kernel takes, or whose fields are read from outside. */
const structsOf = (program) =>
  [...program.instancesByName.values()].filter(
    ({ kind, internalName }) => kind === ElementKind.Class && !internalName.startsWith('~lib'),
  );

const fieldsOf = (struct) =>
  [...struct.members.values()]
    .map(({ instance }) => instance)
    .filter((property) => property?.isField)
    .sort((a, b) => a.memoryOffset - b.memoryOffset);

function typeName(type) {
  const struct = type.getClass();
  if (struct) return `Ref['${struct.name}']`;
  return { void: 'void', bool: 'boolean' }[type.toString()] ?? 'number';
}

function signature(program, name, prototype) {
  const { signature: types } = program.resolver.resolveFunction(prototype, null);
  const parameters = prototype.functionTypeNode.parameters.map(
    (parameter, at) => `${parameter.name.text}: ${typeName(types.parameterTypes[at])}`,
  );
  // WebAssembly returns a truth value as a number.
  return `  ${name}(${parameters.join(', ')}): ${typeName(types.returnType).replace('boolean', '0 | 1')};`;
}

/** Returns the source text of a module. `exports` are those of an instance, which hold the constants' values. */
export function declareKernels(program, exports) {
  const entry = [...program.filesByName.get('kernels/index').exports];
  const structs = structsOf(program);
  const brands = (struct) => (struct ? [`readonly ${struct.name}: true`, ...brands(struct.base)] : []);
  const members = (struct, write) => fieldsOf(struct).map(write).join(', ');
  const each = (write) => structs.map((struct) => `  ${struct.name}: ${write(struct)},`).join('\n');
  return `/** The address of a struct. The brand keeps one kind from being passed for another, or for a number. */
export interface Ref {
${each((struct) => `number & { ${brands(struct).join(', ')} }`)}
}
export interface Structs {
${each((struct) => `{ ${members(struct, ({ name, type }) => `${name}: ${typeName(type)}`)} }`)}
}
/** Each field's offset in bytes. */
export const OFFSETS = {
${each((struct) => `{ ${members(struct, ({ name, memoryOffset }) => `${name}: ${memoryOffset}`)} }`)}
} as const;
export const STRUCT_BYTES = {
${each((struct) => struct.nextMemoryOffset)}
} as const;
export interface Kernels {
${entry
  .filter(([, { kind }]) => kind === ElementKind.FunctionPrototype)
  .map(([name, prototype]) => signature(program, name, prototype))
  .join('\n')}
}
${entry
  .filter(([, { kind }]) => kind === ElementKind.Global)
  .map(([name]) => `export const ${name} = ${exports[name].value};`)
  .join('\n')}
`;
}
