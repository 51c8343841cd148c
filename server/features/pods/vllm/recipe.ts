// Turns a wish for a model into the ways in which it could run, and one of those into vLLM's arguments.
import { DroverError } from '@/lib/errors';
import { count as countOf } from '@/lib/format';
import { LIMITS } from '@/lib/limits';
import { flagsIn, readArguments, refuseToken } from './arguments';
import { DEFAULT_SHARE, type Layout, PRESETS } from './presets';

const GIB_PER_GB = 1e9 / 2 ** 30;
/** On each GPU, beside the weights: the least for activations and a short context. */
const WORKING_GIB = 2;
/** A model's attention heads must divide among its GPUs. */
const COUNTS = [1, 2, 4, 8];
/** With these, the weights take another amount of GPU memory than their files suggest. */
const CHANGES_SIZE = ['--quantization', '--cpu-offload-gb', '--enable-expert-parallel'];

export interface Wish {
  model: string;
  name?: string;
  args: string;
  gpus?: number;
  sizeGb?: number;
}

export interface Recipe {
  name: string;
  model: string;
  reasoning: boolean;
  layouts: Layout[];
  /** What else to try when it does not fit. */
  hint: string;
  argsFor(layout: Layout): string[];
}

const mistake = (message: string, hint: string): DroverError =>
  new DroverError('invalid_input', message, hint);

/** In GB, from a name such as Llama-3.3-70B-Instruct-AWQ. */
export function guessSize(model: string): number | undefined {
  const name = model.split('/').findLast(Boolean) ?? '';
  const billions = /(?<![a-z\d.])(\d+(?:\.\d+)?)b(?![a-z\d])/i.exec(name)?.[1];
  if (!billions) return undefined;
  const isFourBit = /awq|gptq|int4|fp4|4bit|w4a|gguf|gpt-oss/i.test(name);
  return Number(billions) * (/fp8|int8|8bit|w8a/i.test(name) ? 1 : isFourBit ? 0.5 : 2);
}

function nameFrom(model: string): string {
  const name = (model.split('/').findLast(Boolean) ?? '').toLowerCase().replace(/[^\w.-]+/g, '-');
  return name.replace(/^[^a-z\d]+/, '').slice(0, LIMITS.podNameChars) || 'model';
}

/** The user's own come last, and take the place of ours. */
function merged(ours: string[], theirs: string[]): string[] {
  const given = flagsIn(theirs);
  const kept = [...flagsIn(ours)].filter(([flag]) => !given.has(flag));
  return [...kept.flatMap(([flag, value]) => (value ? [flag, value] : [flag])), ...theirs];
}

export function recipeFor(wish: Wish): Recipe {
  refuseToken(wish.model, "the model's name");
  const { words, flags, share, count = wish.gpus } = readArguments(wish.args);
  if (wish.gpus && count !== wish.gpus)
    throw mistake(
      `The arguments use ${count} GPUs, but ${wish.gpus} are asked for.`,
      'Leave out one of the two.',
    );
  const isSplitByUser = [...flags.keys()].some((flag) =>
    /^--(tensor|pipeline|data)-parallel-size$/.test(flag),
  );
  const preset = PRESETS.get(wish.model.toLowerCase());
  const argsFor = ({ contextTokens, share, args = [] }: Layout): string[] => {
    const context = contextTokens ? ['--max-model-len', String(contextTokens)] : [];
    const own = isSplitByUser && args.some((word) => word.endsWith('-parallel-size')) ? [] : args;
    return merged(
      [...(preset?.args ?? []), ...own, ...context, '--gpu-memory-utilization', String(share)],
      words,
    );
  };

  if (preset) {
    const hint = `To size it yourself, start ${preset.model} with your own arguments.`;
    const layouts = preset.layouts
      .filter((layout) => layout.count === (count ?? layout.count))
      .map((layout) => ({ ...layout, share: share ?? layout.share }));
    if (layouts.length > 0)
      return { ...preset, name: wish.name ?? wish.model.toLowerCase(), layouts, hint, argsFor };
    const counts = [...new Set(preset.layouts.map((layout) => layout.count))].sort((a, b) => a - b);
    throw mistake(
      `The preset ${wish.model} is for ${counts.map((gpus) => countOf(gpus, 'GPU')).join(' or ')}, not ${count}.`,
      hint,
    );
  }

  const model = wish.model.replace(/^(https?:\/\/)?(huggingface|hf)\.co\/([^/]+\/[^/?#]+).*/i, '$3');
  if (!model.includes('/') || /^([-~]|https?:)/i.test(model))
    throw mistake(
      `${model} is no preset, no id on Hugging Face and no absolute path.`,
      `The presets are ${[...PRESETS.keys()].join(', ')}. An id is like Qwen/Qwen3-8B.`,
    );
  const sizeGb = wish.sizeGb ?? (CHANGES_SIZE.some((flag) => flags.has(flag)) ? undefined : guessSize(model));
  const copies = Number(flags.get('--data-parallel-size') ?? 1);
  return {
    ...{ name: wish.name ?? nameFrom(model), model, reasoning: flags.has('--reasoning-parser'), argsFor },
    hint:
      sizeGb && wish.sizeGb === undefined
        ? `Its weights are taken to be ${sizeGb} GB, by its name; if that is wrong, give their size.`
        : 'Or choose a smaller or a quantised model.',
    layouts: (count ? [count] : sizeGb ? COUNTS : [1]).map((gpus) => ({
      ...{ count: gpus, share: share ?? DEFAULT_SHARE },
      needGib: sizeGb ? Math.ceil((sizeGb * GIB_PER_GB * copies) / gpus) + WORKING_GIB : 0,
      args: gpus > 1 ? ['--tensor-parallel-size', String(gpus)] : [],
    })),
  };
}
