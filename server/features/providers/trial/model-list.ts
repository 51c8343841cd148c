// Reads an endpoint's list of models, with the sizes and prices that some servers add.
import { z } from 'zod';
import { type ProviderModel, providerModel } from '@/lib/contracts/providers';

const size = z.number().int().positive().max(1e9).optional().catch(undefined);
const perMillion = z
  .union([z.number(), z.string().min(1).transform(Number)])
  .transform((perToken) => Number((perToken * 1e6).toPrecision(12)))
  .pipe(z.number().min(0).max(1e6));
const entry = z.object({
  id: z.string().optional(),
  name: z.string().optional().catch(undefined),
  max_model_len: size,
  context_length: size,
  context_window: size,
  max_input_tokens: size,
  inputTokenLimit: size,
  pricing: z.object({ prompt: perMillion, completion: perMillion }).optional().catch(undefined),
});
const entries = z.array(z.unknown());
const list = z.union([
  entries,
  // Ollama sends null before its first model is pulled.
  z.object({ data: entries.nullable() }).transform(({ data }) => data ?? []),
  z.object({ models: entries }).transform(({ models }) => models),
]);

/** Undefined if it is no such list. Models that cannot chat are left out. */
export function readModelList(json: unknown): ProviderModel[] | undefined {
  return list.safeParse(json).data?.flatMap((item) => {
    const one = entry.safeParse(item).data;
    const model = providerModel.safeParse({
      id: one?.id ?? one?.name?.replace(/^models\//, ''),
      contextWindow:
        one?.max_model_len ??
        one?.context_length ??
        one?.context_window ??
        one?.max_input_tokens ??
        one?.inputTokenLimit,
      prices: one?.pricing && { input: one.pricing.prompt, output: one.pricing.completion },
    }).data;
    return model && !/embed|rerank|whisper/i.test(model.id) ? [model] : [];
  });
}
