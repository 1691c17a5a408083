// One bidirectional Transformer over a row's numbers, categories and words.
import { concat, constant, range, type Value, zeros } from '../../nn/graph/value';
import { transformer, type TransformerSize } from '../../nn/attention';
import { linear, linearByColumn, sinusoid } from '../../nn/layers';
import type { Pass } from '../../nn/pass';
import type { Weights } from '../../nn/weights';
import type { Field, Layout } from './layout';

export interface Design extends TransformerSize {
  /** Without it, numbers and tokens cannot see each other. */
  joint: boolean;
}

/** `numbers` and `angles` are [rows, numbers], `tokens` is [rows, slots], and `asked` lists some slots. */
export type Question = Record<'numbers' | 'angles' | 'tokens' | 'asked', Value>;
/** `speeds` is [rows, numbers], and `logits` is [rows, asked, vocabulary]. */
export type Network = (question: Question, pass: Pass) => Record<'speeds' | 'logits', Value>;

/** So far below any other logit or score that it is never drawn. */
const NEVER = -1e4;
const WAVES = 8;
/** What each word of distance takes from the score, in the heads that look nearby. */
const FADING = 0.7;

/** `prior` has the logit that each token starts at. */
export function buildNetwork(
  weights: Weights,
  layout: Layout,
  design: Design,
  prior: number[] = [],
): Network {
  const { numbers, slots, length, vocabulary, fields } = layout;
  const { width } = design;
  const numberIn = linearByColumn(weights, numbers, 2 + 2 * WAVES, width);
  const [numberMix, numberOut] = [
    linear(weights, width, width, 2),
    linearByColumn(weights, numbers, width, 1),
  ];
  const meanings = weights.normal([vocabulary, width], 0.3);
  const usual = weights.filled([vocabulary], (token) => prior[token] ?? 0);
  const positions = weights.normal([length, width], 0.3);
  const neighbours = layout.texts.length > 0 && linear(weights, 2 * width, width);
  const backbone = transformer(weights, design);
  const toMeaning = linear(weights, width, width, 0.3);

  const bias = attentionBias(layout, design);
  const fieldOfSlot = constant(fields.flatMap((field, at) => new Array<number>(field.slots).fill(at)));
  const foreign = constant(
    fields.flatMap(({ firstToken, tokens }) =>
      Array.from({ length: vocabulary }, (_, token) =>
        token >= firstToken && token < firstToken + tokens ? 0 : NEVER,
      ),
    ),
    [fields.length, vocabulary],
  );

  return (question, pass) => {
    const rows = question.tokens.length(0);
    const [value, angle] = [question.numbers, question.angles].map((each) => each.reshape(rows, numbers, 1));
    const waves = [sinusoid(value, WAVES, 1, 8), sinusoid(angle, WAVES, 1, 16)];
    const ofNumbers = numberMix(numberIn(concat([value, angle, ...waves], 2)).silu());
    const own = meanings.take(question.tokens);
    const ofTokens = neighbours ? own.add(neighbours(besideEach(own))) : own;
    const hidden = backbone(concat([ofNumbers, ofTokens], 1).add(positions), pass, { bias });

    const rowStarts = range(rows).reshape(rows, 1).mul(length).add(numbers);
    const atAsked = hidden.reshape(-1, width).take(question.asked.add(rowStarts));
    const logits = toMeaning(atAsked).matmul(meanings, { flipsB: true, bias: usual });
    return {
      speeds: numberOut(hidden.slice(1, 0, numbers)).reshape(rows, numbers),
      logits: logits.add(foreign.take(fieldOfSlot.take(question.asked))),
    };
  };

  /** Each slot's left and right neighbour, side by side. */
  function besideEach(x: Value): Value {
    const edge = zeros(x.length(0), 1, width);
    const padded = concat([edge, x, edge], 1);
    return concat([padded.slice(1, 0, slots), padded.slice(1, 2)], 2);
  }
}

/**
 * [heads, length, length]. Within a text the first head favours the words just before, and the second those
 * just after. A pretrained model knows that near words matter; ours has too few steps to find it out.
 */
function attentionBias({ length, numbers, texts }: Layout, { heads, joint }: Design): Value | undefined {
  if (joint && texts.length === 0) return undefined;
  const textAt = (place: number): Field | undefined =>
    texts.find(({ firstSlot, slots }) => place - numbers >= firstSlot && place - numbers < firstSlot + slots);
  const between = (head: number, from: number, to: number): number => {
    if (!joint && from < numbers !== to < numbers) return NEVER;
    if (head > 1 || heads <= 2 || !textAt(from)) return 0;
    const ahead = head === 0 ? from - to : to - from;
    return -FADING * (ahead > 0 && textAt(to) === textAt(from) ? Math.min(ahead, 8) : 8);
  };
  const biases = Array.from({ length: heads * length ** 2 }, (_, i) =>
    between(Math.floor(i / length ** 2), Math.floor(i / length) % length, i % length),
  );
  return constant(biases, [heads, length, length]);
}
