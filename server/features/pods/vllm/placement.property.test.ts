import fc from 'fast-check';
import { expect, test } from 'vitest';
import { flagsIn } from './arguments';
import { doesNotFit, freePort, place } from './placement';
import { PRESETS } from './presets';
import { guessSize, recipeFor } from './recipe';

const runs = { seed: 10, numRuns: 300 };
/** In MiB, as nvidia-smi gives them. */
const CARDS = { RTX4080: 16_376, RTX4090: 24_564, L40S: 46_068, H100: 81_559, H200: 143_771 };
const podOf = (...names) => names.map((name, index) => ({ index, name, totalMib: CARDS[name], usedMib: 4 }));
const times = (count, name) => podOf(...Array(count).fill(name));

function argsOn(gpus, model, more = {}) {
  const recipe = recipeFor({ model, args: '', ...more });
  const placed = place(recipe.layouts, gpus, []);
  if (!placed) throw doesNotFit(recipe, gpus, []);
  return `${placed.gpus}: ${recipe.argsFor(placed.layout).join(' ')}`;
}

test.each([
  ['gpt-oss-20b', podOf('H100', 'RTX4090'), /^1: .*parser openai --max-model-len 131072/],
  ['GPT-OSS-20B', podOf('RTX4080'), /^0: .*--max-model-len 16384 --gpu-memory-utilization 0.95$/],
  ['gpt-oss-120b', times(2, 'H100'), /^0: .*--max-num-batched-tokens 1024 .*utilization 0.95$/],
  ['gpt-oss-120b', times(2, 'L40S'), /^0,1: .*--tensor-parallel-size 2/],
  [
    'qwen3-coder-30b',
    times(2, 'RTX4090'),
    /^0,1: .*qwen3_xml --tensor-parallel-size 2 --max-model-len 32768/,
  ],
  ['glm-4.5-air', times(4, 'H100'), /^0,1,2,3: .*--reasoning-parser glm45 .*131072/],
  ['qwen3-coder-480b', times(8, 'H200'), /--enable-expert-parallel --data-parallel-size 8/],
  [
    'https://huggingface.co/meta-llama/Llama-3.3-70B-Instruct/tree/main',
    times(4, 'H100'),
    /^0,1: --tensor-parallel-size 2/,
  ],
])('%s is sized to its GPUs', (model, gpus, wanted) => expect(argsOn(gpus, model)).toMatch(wanted));

test("the user's arguments take the place of a preset's, and say how many GPUs it gets", () => {
  expect(argsOn(times(4, 'H100'), 'gpt-oss-120b', { args: '-tp 2 \\\r\n --max_model_len=8k' })).toBe(
    '0,1: --enable-auto-tool-choice --tool-call-parser openai --gpu-memory-utilization 0.9 -tp 2 --max_model_len=8k',
  );
});

test.each([
  [{ args: '--port 80' }, '--port cannot be among'],
  [{ args: '--api_key=abc' }, '--api-key cannot be among'],
  [{ args: '--hf-tok abc' }, '--hf-token cannot be among'],
  [{ args: `--x hf_${'a'.repeat(34)}` }, 'There is a Hugging Face token in the arguments.'],
  [{ args: '--tensor-par 2' }, 'only the start of an option'],
  [{ args: '-tp two' }, '--tensor-parallel-size is "two"'],
  [{ args: '--gpu-memory-utilization 90' }, '--gpu-memory-utilization is "90"'],
  [{ args: 'vllm serve x' }, 'must begin with an option'],
  [{ args: '-tp 2', gpus: 4 }, 'use 2 GPUs, but 4 are asked for'],
  [{ model: 'gpt-oss-20b', gpus: 2 }, 'is for 1 GPU, not 2'],
  [{ model: 'qwen' }, 'is no preset'],
  [{ model: 'a/b-70B' }, 'It needs 1 GPU of 147.8 GiB, or 2 GPUs of 75.6 GiB'],
])('refuses %j', ({ model = 'a/b', ...more }, cause) => {
  expect(() => argsOn(podOf('H100'), model, more)).toThrow(cause);
});

test('a size is guessed from the total of parameters in a name, and can be given', () => {
  const names = [
    'Qwen/Qwen3-30B-A3B',
    'x/Llama-3.3-70B-AWQ',
    'x/Qwen2.5-1.5b-FP8',
    'x/Mixtral-8x7B',
    '/m/8b/base',
  ];
  expect(names.map(guessSize)).toEqual([60, 35, 1.5, undefined, undefined]);
  expect(argsOn(podOf('H100'), 'a/b-70B', { sizeGb: 40 })).toMatch(/^0: /);
});

const card = fc.tuple(
  fc.constantFrom(...Object.keys(CARDS)),
  fc.constantFrom(0, 0, 0, 0.05, 0.5),
  fc.integer({ min: 1, max: 4 }),
);
const pods = fc
  .array(card, { minLength: 1, maxLength: 3 })
  .map((cards) =>
    cards
      .flatMap(([name, busy, count]) =>
        Array(count).fill({ name, totalMib: CARDS[name], usedMib: busy * CARDS[name] }),
      )
      .map((gpu, index) => ({ ...gpu, index })),
  );
const wishes = fc.record({
  model: fc.constantFrom(...PRESETS.keys(), 'a/tiny-1B', 'a/mid-32B', 'a/unknown'),
  args: fc.constantFrom('', '', '--gpu-memory-utilization 0.3', '--gpu_memory_utilization=0.45'),
});

test('through any starts and stops no GPU is given away twice, and nothing that fits is refused', () => {
  const seen = { placed: 0, refused: 0, shared: 0 };
  fc.assert(
    fc.property(pods, fc.array(fc.oneof(wishes, wishes, fc.nat())), (gpus, steps) => {
      const claims = [];
      const given = (gpu) =>
        claims.reduce((sum, one) => sum + (one.gpus.includes(gpu.index) ? one.memoryShare : 0), 0);
      for (const step of steps) {
        if (typeof step === 'number') {
          claims.splice(step % (claims.length || 1), 1);
          continue;
        }
        const recipe = recipeFor(step);
        const holds = (gpu, { share, needGib }) =>
          given(gpu) + share < 1.001 &&
          gpu.totalMib - gpu.usedMib >= share * gpu.totalMib - 1 &&
          share * gpu.totalMib >= needGib * 1024;
        const placed = place(recipe.layouts, gpus, claims);
        if (!placed) {
          seen.refused++;
          for (const layout of recipe.layouts)
            for (const name of Object.keys(CARDS))
              expect(gpus.filter((gpu) => gpu.name === name && holds(gpu, layout)).length).toBeLessThan(
                layout.count,
              );
          expect(doesNotFit(recipe, gpus, claims).message.match(/GiB of [\d.]+ GiB free/g)).toHaveLength(
            gpus.length,
          );
          continue;
        }
        const chosen = placed.gpus.map((index) => gpus[index]);
        expect(chosen.filter((gpu) => !holds(gpu, placed.layout) || gpu.name !== chosen[0].name)).toEqual([]);
        // vLLM is told just what was reserved.
        const flags = flagsIn(recipe.argsFor(placed.layout));
        const split = flags.get('--tensor-parallel-size') ?? flags.get('--data-parallel-size') ?? 1;
        expect([Number(split), Number(flags.get('--gpu-memory-utilization'))]).toEqual([
          new Set(placed.gpus).size,
          placed.layout.share,
        ]);
        seen[chosen.some(given) ? 'shared' : 'placed']++;
        claims.push({ name: recipe.name, gpus: placed.gpus, memoryShare: placed.layout.share });
      }
    }),
    runs,
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(10);
});

test('a port is one that nothing has', () => {
  const taken = fc.array(fc.integer({ min: 8100, max: 8104 }));
  fc.assert(
    fc.property(taken, (ports) => void expect(ports).not.toContain(freePort(0, ports))),
    runs,
  );
});
