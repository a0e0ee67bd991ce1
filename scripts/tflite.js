// Reads the operators and the weights of a TensorFlow Lite file, which is a FlatBuffer.

const OPERATORS = {
  0: 'add',
  2: 'concatenate',
  3: 'convolve',
  4: 'depthwise',
  6: 'dequantize',
  17: 'pool',
  19: 'relu',
  22: 'reshape',
  34: 'pad',
};

/** The table at a place. Its fields go by their order in the schema. */
function table(bytes, start) {
  const layout = start - bytes.readInt32LE(start);
  const place = (field) => {
    const offset = 4 + 2 * field < bytes.readUInt16LE(layout) && bytes.readUInt16LE(layout + 4 + 2 * field);
    return offset && start + offset;
  };
  const follow = (at) => at + bytes.readUInt32LE(at);
  const vector = (field, read, size = 4) => {
    if (!place(field)) return [];
    const at = follow(place(field));
    return Array.from({ length: bytes.readUInt32LE(at) }, (_, index) => read(at + 4 + size * index));
  };
  return {
    number: (field, size = 4) => (place(field) ? bytes.readIntLE(place(field), size) : 0),
    numbers: (field) => vector(field, (at) => bytes.readInt32LE(at)),
    bytes: (field) => Buffer.from(vector(field, (at) => bytes[at], 1)),
    tables: (field) => vector(field, (at) => table(bytes, follow(at))),
  };
}

/** Each operator has a `name`, `inputs` and an `output`. A tensor has a `shape`, and `data` if it is constant. */
export function readOperators(bytes) {
  const model = table(bytes, bytes.readUInt32LE(0));
  const [codes, [graph], buffers] = [1, 2, 4].map(model.tables);
  const tensors = graph
    .tables(0)
    .map((tensor) => ({ shape: tensor.numbers(0), data: buffers[tensor.number(2)].bytes(0) }));
  return graph.tables(3).map((operator) => {
    const code = codes[operator.number(0)].number(0, 1);
    if (!OPERATORS[code]) throw new Error(`The model has an operator of unknown code ${code}.`);
    return {
      name: OPERATORS[code],
      inputs: operator.numbers(1).map((at) => tensors[at]),
      output: tensors[operator.numbers(2)[0]],
    };
  });
}
