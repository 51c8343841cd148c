// The smallest request of each API that shows whether a chat would work.

export interface Dialect {
  /** The path below the address, and the body. */
  ask(model: string): [path: string, body: object];
  /** A good answer has one of these. */
  fields: string[];
  listPath: string;
  headers(key: string): Record<string, string>;
}

const PROMPT = 'Reply with the word OK.';
/** The least that OpenAI's Responses API takes. */
const TOKENS = 16;
const messages = [{ role: 'user', content: PROMPT }];
/** pi always sends tools, and a local server may refuse any request that has one. */
const tools = [
  {
    type: 'function',
    function: { name: 'wait', description: 'Does nothing.', parameters: { type: 'object', properties: {} } },
  },
];
const bearer = (key: string): Record<string, string> => ({ authorization: `Bearer ${key}` });

const completions = (prefix: string): Dialect => ({
  ask: (model) => [`${prefix}/chat/completions`, { model, messages, tools, max_tokens: TOKENS }],
  fields: ['choices'],
  listPath: `${prefix}/models`,
  headers: bearer,
});

export const DIALECTS: Record<string, Dialect | undefined> = {
  'openai-completions': completions(''),
  'mistral-conversations': completions('/v1'),
  'openai-responses': {
    ask: (model) => ['/responses', { model, input: messages, max_output_tokens: TOKENS, store: false }],
    fields: ['output', 'response'],
    listPath: '/models',
    headers: bearer,
  },
  'anthropic-messages': {
    ask: (model) => ['/v1/messages', { model, messages, max_tokens: TOKENS }],
    fields: ['content', 'stop_reason'],
    listPath: '/v1/models?limit=1000',
    headers: (key) => ({ 'x-api-key': key, 'anthropic-version': '2023-06-01' }),
  },
  'google-generative-ai': {
    ask: (model) => [
      `/models/${encodeURIComponent(model)}:generateContent`,
      {
        contents: [{ role: 'user', parts: [{ text: PROMPT }] }],
        generationConfig: { maxOutputTokens: TOKENS },
      },
    ],
    fields: ['candidates', 'usageMetadata'],
    listPath: '/models?pageSize=1000',
    headers: (key) => ({ 'x-goog-api-key': key }),
  },
};
