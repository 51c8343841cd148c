// What the page offers when a provider is added. pi knows more of them, and the API takes those by name too.

export interface KnownProvider {
  /** pi's name for it. */
  name: string;
  label: string;
  /** Where a key is made. */
  keysAt: string;
}

export const KNOWN_PROVIDERS: KnownProvider[] = [
  { name: 'anthropic', label: 'Anthropic', keysAt: 'https://platform.claude.com/settings/keys' },
  { name: 'openai', label: 'OpenAI', keysAt: 'https://platform.openai.com/api-keys' },
  { name: 'google', label: 'Google', keysAt: 'https://aistudio.google.com/apikey' },
  { name: 'openrouter', label: 'OpenRouter', keysAt: 'https://openrouter.ai/settings/keys' },
  { name: 'deepseek', label: 'DeepSeek', keysAt: 'https://platform.deepseek.com/api_keys' },
  { name: 'groq', label: 'Groq', keysAt: 'https://console.groq.com/keys' },
  { name: 'mistral', label: 'Mistral', keysAt: 'https://console.mistral.ai' },
  { name: 'xai', label: 'xAI', keysAt: 'https://console.x.ai' },
];

export const knownProvider = (name: string): KnownProvider | undefined =>
  KNOWN_PROVIDERS.find((known) => known.name === name.toLowerCase());

/** Each at the address where it listens unless told otherwise. */
export const ENDPOINT_PRESETS = [
  { name: 'ollama', label: 'Ollama', baseUrl: 'http://localhost:11434/v1' },
  { name: 'vllm', label: 'vLLM', baseUrl: 'http://localhost:8000/v1' },
  { name: 'litellm', label: 'LiteLLM', baseUrl: 'http://localhost:4000/v1' },
];

export const PROVIDER_APIS = [
  'openai-completions',
  'openai-responses',
  'anthropic-messages',
  'google-generative-ai',
] as const;
export type ProviderApi = (typeof PROVIDER_APIS)[number];

export const THINKING_LEVELS = ['off', 'minimal', 'low', 'medium', 'high', 'xhigh', 'max'] as const;
