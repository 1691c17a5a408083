// A traced forward pass as an ONNX graph, with its weights inside. Only operators that ONNX Runtime has on
// WebGPU are used, since any other would take a tensor to the CPU and back.
import { create, type MessageInitShape, toBinary } from '@bufbuild/protobuf';
import {
  AttributeProto_AttributeType as AttributeType,
  type AttributeProtoSchema,
  ModelProtoSchema,
  type NodeProtoSchema,
  TensorProto_DataType as DataType,
  type TensorProtoSchema,
  type ValueInfoProtoSchema,
} from 'onnx-buf';
import { NORMALISE_EPSILON } from '../../../backends/executor';
import { graphOf, type Operation, type Shape, type Value } from './value';

type Attributes = Record<string, number | string | readonly number[] | { float: number }>;

const OPSET = 20n;
const IR_VERSION = 9n;
const PLAIN: Partial<Record<string, string>> = {
  exp: 'Exp',
  log: 'Log',
  sqrt: 'Sqrt',
  sigmoid: 'Sigmoid',
  tanh: 'Tanh',
  relu: 'Relu',
  sin: 'Sin',
  abs: 'Abs',
  add: 'Add',
  sub: 'Sub',
  mul: 'Mul',
  div: 'Div',
};

/** Gives the file, and the names of the inputs that the outputs depend on. */
export function toOnnx(
  inputs: Record<string, Value>,
  outputs: Record<string, Value>,
): { bytes: Uint8Array; reads: string[] } {
  const values = graphOf(Object.values(outputs));
  const used = Object.entries(inputs).filter(([, value]) => values.includes(value));
  const names = new Map(used.map(([name, value]) => [value, name]));
  const nameOf = (value: Value): string => names.get(value) ?? '';
  const writer = new Writer();
  for (const value of values) {
    if (!names.has(value)) names.set(value, translate(writer, value, value.inputs.map(nameOf)));
  }
  const results = Object.entries(outputs).map(([name, value]) => {
    writer.nodes.push({ opType: 'Identity', input: [nameOf(value)], output: [outputName(name)] });
    return describe(outputName(name), value.shape);
  });
  const graph = {
    name: 'network',
    node: writer.nodes,
    initializer: writer.tensors,
    input: used.map(([name, value]) => describe(name, value.shape)),
    output: results,
  };
  const model = create(ModelProtoSchema, { irVersion: IR_VERSION, opsetImport: [{ version: OPSET }], graph });
  return { bytes: toBinary(ModelProtoSchema, model), reads: used.map(([name]) => name) };
}

/** Inputs and outputs share one set of names in ONNX. */
export const outputName = (name: string): string => `out:${name}`;

function translate(writer: Writer, { operation, inputs, shape }: Value, names: string[]): string {
  const { node, whole } = writer;
  const [x, y, bias] = names;
  switch (operation.kind) {
    case 'stored':
      return writer.floats(operation.data, shape);
    case 'detach':
      return x;
    case 'reshape':
      return node('Reshape', [x, whole(shape)]);
    case 'map':
    case 'zip':
    case 'rows':
      return translateFunction(writer, operation.fn, names, inputs[0].length(-1));
    case 'reduce':
      return node(operation.fn === 'sum' ? 'ReduceSum' : 'ReduceMax', [x, whole([operation.axis])]);
    case 'matmul': {
      const last = shape.length - 1;
      const perm = [...shape.keys()].with(-1, last - 1).with(-2, last);
      const flipped = (name: string, flips: boolean): string =>
        flips ? node('Transpose', [name], { perm }) : name;
      const product = node('MatMul', [flipped(x, operation.flipsA), flipped(y, operation.flipsB)]);
      return bias ? node('Add', [product, bias]) : product;
    }
    case 'permute':
      return node('Transpose', [x], { perm: operation.axes });
    case 'slice': {
      const { axis, from } = operation;
      return node('Slice', [x, whole([from]), whole([from + shape[axis]]), whole([axis])]);
    }
    case 'concat':
      return node('Concat', names, { axis: operation.axis });
    case 'broadcast':
      return node('Expand', [x, whole(shape)]);
    case 'take':
      return node('Gather', [x, node('Cast', [y], { to: DataType.INT32 })]);
    default:
      throw new Error(`${operation.kind} cannot be exported: make it an input`);
  }
}

function translateFunction(
  writer: Writer,
  fn: Extract<Operation, { fn: string }>['fn'],
  names: string[],
  width: number,
): string {
  const { node, whole } = writer;
  const [x, y] = names;
  const ones = (length: number): string => writer.floats(new Float32Array(length).fill(1), [length]);
  switch (fn) {
    case 'silu':
      return node('Mul', [x, node('Sigmoid', [x])]);
    case 'gelu':
      return node('Gelu', [x], { approximate: 'tanh' });
    case 'softplus': {
      const tail = node('Exp', [node('Neg', [node('Abs', [x])])]);
      return node('Add', [node('Relu', [x]), node('Log', [node('Add', [tail, ones(1)])])]);
    }
    case 'max':
      return node('Where', [node('Greater', names), x, y]);
    case 'min':
      return node('Where', [node('Greater', names), y, x]);
    case 'greater':
    case 'equal':
      return node('Cast', [node(fn === 'equal' ? 'Equal' : 'Greater', names)], { to: DataType.FLOAT });
    case 'softmax':
      return node('Softmax', [x]);
    case 'normalise':
      return node('LayerNormalization', [x, ones(width)], { epsilon: { float: NORMALISE_EPSILON } });
    case 'logSumExp': {
      const largest = node('ReduceMax', [x, whole([-1])]);
      const total = node('ReduceSum', [node('Exp', [node('Sub', [x, largest])]), whole([-1])]);
      return node('Add', [node('Log', [total]), largest]);
    }
    default:
      if (!PLAIN[fn]) throw new Error(`${fn} belongs to training, and cannot be exported`);
      return node(PLAIN[fn], names);
  }
}

/** Each method adds a node or a tensor to the graph, and gives its name. */
class Writer {
  readonly nodes: MessageInitShape<typeof NodeProtoSchema>[] = [];
  readonly tensors: MessageInitShape<typeof TensorProtoSchema>[] = [];

  node = (opType: string, input: string[], attributes: Attributes = {}): string => {
    const name = `node:${this.nodes.length}`;
    this.nodes.push({
      opType,
      input,
      output: [name],
      attribute: Object.entries(attributes).map(toAttribute),
    });
    return name;
  };

  whole = (values: readonly number[]): string =>
    this.tensor(DataType.INT64, BigInt64Array.from(values, BigInt), [values.length]);

  floats = (data: Float32Array, shape: Shape): string => this.tensor(DataType.FLOAT, data, shape);

  private tensor(dataType: DataType, data: ArrayBufferView, shape: Shape): string {
    const name = `tensor:${this.tensors.length}`;
    const rawData = new Uint8Array(data.buffer, data.byteOffset, data.byteLength).slice();
    this.tensors.push({ name, dataType, dims: shape.map(BigInt), rawData });
    return name;
  }
}

function toAttribute([name, value]: [string, Attributes[string]]): MessageInitShape<
  typeof AttributeProtoSchema
> {
  if (typeof value === 'number') return { name, type: AttributeType.INT, i: BigInt(value) };
  if (typeof value === 'string')
    return { name, type: AttributeType.STRING, s: new TextEncoder().encode(value) };
  if ('float' in value) return { name, type: AttributeType.FLOAT, f: value.float };
  return { name, type: AttributeType.INTS, ints: value.map(BigInt) };
}

function describe(name: string, shape: Shape): MessageInitShape<typeof ValueInfoProtoSchema> {
  const dim = shape.map((length) => ({ value: { case: 'dimValue', value: BigInt(length) } as const }));
  return {
    name,
    type: { value: { case: 'tensorType', value: { elemType: DataType.FLOAT, shape: { dim } } } },
  };
}

/** A network as ONNX Runtime runs it. */
export interface Model<In extends string, Out extends string> {
  bytes: Uint8Array;
  inputs: Record<In, Shape>;
  outputs: Record<Out, Shape>;
  /** The inputs that the outputs depend on. ONNX Runtime refuses any other. */
  reads: string[];
  /** The arithmetic of one call, in the units of `TrainingSpec.work`. */
  work: number;
  /** The same network for an equal part of the rows. If there is one, it is run in this one's place. */
  part?: Model<In, Out>;
}
