// Well-known coding models, and the GPUs that each can run on. docs/pods.md says what the figures rest on.

export interface Layout {
  count: number;
  /** What vLLM's share of each GPU must come to. */
  needGib: number;
  /** Of each GPU's memory. */
  share: number;
  contextTokens?: number;
  args?: string[];
}

export interface Preset {
  model: string;
  args: string[];
  reasoning: boolean;
  /** The first that fits is taken. */
  layouts: Layout[];
}

export const DEFAULT_SHARE = 0.9;

const tools = (parser: string): string[] => ['--enable-auto-tool-choice', '--tool-call-parser', parser];
const on = (count: number, needGib: number, contextTokens: number, more?: Partial<Layout>): Layout => ({
  ...{ count, needGib, contextTokens, share: DEFAULT_SHARE },
  args: count > 1 ? ['--tensor-parallel-size', String(count)] : [],
  ...more,
});

export const PRESETS = new Map<string, Preset>(
  Object.entries({
    'gpt-oss-20b': {
      ...{ model: 'openai/gpt-oss-20b', args: tools('openai'), reasoning: true },
      layouts: [on(1, 20, 131_072), on(1, 15, 16_384, { share: 0.95 })],
    },
    'qwen3-coder-30b': {
      ...{ model: 'Qwen/Qwen3-Coder-30B-A3B-Instruct-FP8', args: tools('qwen3_xml'), reasoning: false },
      layouts: [on(1, 60, 262_144), on(1, 40, 65_536), on(2, 35, 262_144), on(2, 20, 32_768)],
    },
    'gpt-oss-120b': {
      ...{ model: 'openai/gpt-oss-120b', args: tools('openai'), reasoning: true },
      layouts: [
        on(1, 84, 131_072),
        on(1, 75, 131_072, { share: 0.95, args: ['--max-num-batched-tokens', '1024'] }),
        on(2, 40, 131_072),
        on(4, 20, 65_536),
      ],
    },
    'glm-4.5-air': {
      ...{ model: 'zai-org/GLM-4.5-Air-FP8', reasoning: true },
      args: [...tools('glm45'), '--reasoning-parser', 'glm45'],
      layouts: [on(2, 120, 131_072), on(4, 70, 131_072), on(1, 120, 32_768), on(2, 70, 65_536)],
    },
    'qwen3-coder-480b': {
      ...{ model: 'Qwen/Qwen3-Coder-480B-A35B-Instruct-FP8', args: tools('qwen3_coder'), reasoning: false },
      // Its FP8 weights cannot be split eight ways by tensor.
      layouts: [on(8, 120, 131_072, { args: ['--enable-expert-parallel', '--data-parallel-size', '8'] })],
    },
  }),
);
