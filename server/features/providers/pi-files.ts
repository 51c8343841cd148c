// What can be told about pi's own logins from its files and variables, without starting it.
import { createHash } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { expandHome } from '../../platform/config';
import { decodeText } from '../../platform/files';
import type { Env } from '../../platform/login-env';

/** Those of pi's providers.md. Any other `*_API_KEY` is for something else. */
export const KEY_VARIABLE =
  /^((ANTHROPIC|ANT_LING|OPENAI|AZURE_OPENAI|DEEPSEEK|NVIDIA|GEMINI|GOOGLE_CLOUD|MISTRAL|GROQ|CEREBRAS|XAI|OPENROUTER|AI_GATEWAY|OPENCODE|RADIUS|FIREWORKS|TOGETHER|BASETEN|KIMI|META|MOONSHOT|(ZAI|MINIMAX|QWEN_TOKEN_PLAN|XIAOMI)\w*)_API_KEY|ANTHROPIC_O?AUTH_TOKEN|COPILOT_GITHUB_TOKEN|HF_TOKEN|AWS_(PROFILE|SECRET_ACCESS_KEY|BEARER_TOKEN_BEDROCK))$/;

const fileOf = (env: Env, name: string): string =>
  join(expandHome(env.PI_CODING_AGENT_DIR || join(env.HOME ?? '/', '.pi', 'agent')), name);

/** Differs whenever pi's answer may. */
export async function fingerprint(env: Env): Promise<string> {
  const files = ['auth.json', 'models.json', 'settings.json', 'extensions'].map((name) =>
    stat(fileOf(env, name)).then(
      // pi makes an empty auth.json when it first starts.
      ({ size, mtimeMs }) => (size > '{}'.length ? [size, mtimeMs] : null),
      () => null,
    ),
  );
  const variables = Object.entries(env).filter(([name]) => /KEY|TOKEN|^(PATH$|PI_|AWS_|GOOGLE_)/.test(name));
  const all = JSON.stringify([await Promise.all(files), variables.sort()]);
  return createHash('sha256').update(all).digest('hex');
}

/** Not parsed: pi allows comments, and is the one to say what is wrong with a file. */
export async function seemsLoggedIn(env: Env): Promise<boolean> {
  if (Object.entries(env).some(([name, value]) => value && KEY_VARIABLE.test(name))) return true;
  const has = (name: string, pattern: RegExp): Promise<boolean> =>
    readFile(fileOf(env, name))
      .then((bytes) => pattern.test(decodeText(bytes, name)))
      .catch(() => false);
  return (await has('auth.json', /"type"\s*:/)) || has('models.json', /"apiKey"\s*:/);
}
