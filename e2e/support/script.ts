// One scripted model for every agent. It answers by the latest prompt that it knows, and how far that has got.
import type { ServerResponse } from 'node:http';
import { LLMock } from '@copilotkit/aimock';

export const INPUT_TOKENS = 1000;
export const OUTPUT_TOKENS = 50;
/** A prompt that is answered for longer than any test runs. */
export const ENDLESS = 'Think for ever';
/** An answer that repeats these words until `cut` breaks it off. */
export const HALF_ANSWER = 'Half an ans';

const usage = {
  prompt_tokens: INPUT_TOKENS,
  input_tokens: INPUT_TOKENS,
  promptTokenCount: INPUT_TOKENS,
  completion_tokens: OUTPUT_TOKENS,
  output_tokens: OUTPUT_TOKENS,
  candidatesTokenCount: OUTPUT_TOKENS,
  total_tokens: INPUT_TOKENS + OUTPUT_TOKENS,
  totalTokenCount: INPUT_TOKENS + OUTPUT_TOKENS,
};

export const toolCall = (name: string, input: object) => ({
  toolCalls: [{ name, arguments: JSON.stringify(input) }],
});

/** An answer of the model that comes when the test says so. */
export function heldAnswer(answer: unknown) {
  const [asked, released] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
  const step = () => (asked.resolve(), released.promise.then(() => answer));
  return Object.assign(step, { asked: asked.promise, release: released.resolve });
}

export class Script {
  readonly mock = new LLMock({ host: '127.0.0.1', port: 0 });
  /** The prompt that the model answered last. */
  latest = '';
  private readonly answers = new Map<string, unknown[]>([[ENDLESS, []]]);
  private readonly open = new Set<ServerResponse>();
  private readonly requests = new Map<string, { model: string; messages: unknown[] }>();

  async start() {
    const forEver = { content: 'Let me think. '.repeat(5000) };
    const isEndless = (request) => this.place(request).prompt === ENDLESS;
    this.mock.on({ predicate: isEndless }, forEver, { latency: 100, chunkSize: 14 });
    const isHalf = (request) => this.planned(request) === HALF_ANSWER;
    this.mock.on(
      { predicate: isHalf },
      { content: HALF_ANSWER.repeat(5000) },
      { latency: 50, chunkSize: 11 },
    );
    const handleRequest = async (_, response) => {
      this.open.add(response.on('close', () => this.open.delete(response)));
      return false;
    };
    for (const path of ['/v1', '/v1beta']) this.mock.mount(path, { handleRequest });
    this.mock.on({ predicate: () => true }, async (request) => {
      const { prompt } = this.place(request);
      if (prompt) this.requests.set((this.latest = prompt), request);
      const planned = this.planned(request);
      const answer = typeof planned === 'function' ? await planned() : planned;
      if (typeof answer === 'string') return { content: answer, usage };
      return answer.error ? answer : { ...answer, usage };
    });
    await this.mock.start();
    return this;
  }

  /** An answer is text, a response of aimock's, or a function that gives one. No prompt may contain another. */
  on(prompt: string, ...answers: unknown[]) {
    this.answers.set(prompt, answers);
    return prompt;
  }

  /** Breaks the connection of every answer that is under way. */
  cut() {
    for (const response of this.open) response.destroy();
  }

  /** The last request that was answered for this prompt. */
  request(prompt: string) {
    return this.requests.get(prompt);
  }

  /** How often a text was in that request. */
  timesSeen(prompt: string, text: string) {
    return JSON.stringify(this.request(prompt)!.messages).split(text).length - 1;
  }

  private planned(request) {
    const { prompt, step } = this.place(request);
    return this.answers.get(prompt)?.[step] ?? 'Noted.';
  }

  /** Requests for a title or a summary come without tools, or after the script has run out. */
  private place({ messages, tools }) {
    for (let at = tools?.length ? messages.length - 1 : -1; at >= 0; at--) {
      if (messages[at].role === 'assistant') continue;
      const said = JSON.stringify(messages[at].content ?? '');
      const [prompt] = [...this.answers.keys()]
        .filter((known) => said.includes(known))
        .sort((one, other) => said.lastIndexOf(other) - said.lastIndexOf(one));
      if (prompt)
        return { prompt, step: messages.slice(at).filter(({ role }) => role === 'assistant').length };
    }
    return { prompt: '', step: 0 };
  }
}
