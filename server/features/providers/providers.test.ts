// Saving and testing providers, against one on loopback.
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { join } from 'node:path';
import { afterAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { Endpoint, listen } from '@/e2e/support/endpoint';
import { Script } from '@/e2e/support/script';
import { addUser, inDatabase, refusal, useDrover } from '@/e2e/support/suite';
import { until } from '@/e2e/support/until';
import { LIMITS } from '@/lib/limits';
import { loadAuthority } from '../../platform/network/authority';
import { whyNoAnswer } from './trial/no-answer';

const KEY = 'sk-Zq7vK2mXw9RtB4n8';
const script = new Script();
const endpoint = new Endpoint();
const drover = useDrover({}, async () => endpoint.start((await script.start()).mock));
afterAll(() => (endpoint.stop(), script.mock.stop()));
beforeEach(() => {
  Object.assign(endpoint, { key: KEY, answer: undefined });
  endpoint.seen.length = 0;
});
const { call } = drover.api;

const settings = (more = {}) => ({
  ...{ name: 'office', baseUrl: `${endpoint.url}/v1`, apiKey: KEY, models: [{ id: 'small' }] },
  ...more,
});
const problemWith = async (more = {}) => (await call('providers.test', settings(more))).problem;
const error = (message, more = {}) => ({ error: { message, ...more } });

describe('a test', () => {
  test.each([
    ['openai-completions', '/v1', '/v1/chat/completions'],
    ['openai-responses', '/v1', '/v1/responses'],
    ['anthropic-messages', '/v1', '/v1/messages'],
    ['google-generative-ai', '/v1beta', '/v1beta/models/small:generateContent'],
  ])('passes over %s, and saves nothing', async (api, base, path) => {
    const result = await call('providers.test', settings({ api, baseUrl: endpoint.url + base }));
    expect(result).toMatchObject({ ok: true, model: 'office/small', problem: null });
    expect(endpoint.seen).toMatchObject([{ path, key: KEY }]);
    expect((await call('providers.list', {})).items).toEqual([]);
  });

  test.each([
    ['wrong_key', 'refused the key', 400, [error('API key not valid. Please pass a valid API key.')]],
    ['forbidden', 'does not allow', 403, error('Not offered in your country')],
    ['no_credit', 'no credit left', 429, error('Quota', { code: 'insufficient_quota' })],
    ['no_credit', 'no credit left', 400, error('Your credit balance is too low')],
    ['no_credit', 'no credit left', 200, error('Pay up', { code: 402 })],
    ['rate_limit', 'again in 7 s', 429, error('Slow down'), { 'retry-after': '7' }],
    ['unknown_model', 'has no model small', 404, error("model 'small' not found")],
    ['no_tools', 'cannot call tools', 400, error('small does not support tools')],
    ['no_tools', 'Start vLLM with', 400, { message: '"auto" needs --enable-auto-tool-choice' }],
    ['provider_down', 'status 529', 529, error('Overloaded')],
    ['provider_down', 'status 502', 502, '<html>Bad gateway</html>'],
    ['not_json', 'a web page', 200, '<!doctype html><title>Sign in</title>'],
    ['wrong_address', 'is not this API', 200, { hello: 'world' }],
    ['refused', 'status 422', 422, { detail: 'Odd field' }],
  ])('finds %s (%s) in a %i', async (cause, words, ...answer) => {
    endpoint.answer = () => answer;
    const problem = await problemWith();
    expect(problem.cause).toBe(cause);
    expect(`${problem.message} ${problem.hint}`).toContain(words);
  });

  test('tells a wrong key from a missing one, and does not repeat it', async () => {
    expect(await problemWith({ apiKey: 'sk-wrong-123456' })).toMatchObject({
      ...{ cause: 'wrong_key', message: expect.stringContaining('refused the key') },
      said: 'Unknown key [key] was given.',
    });
    expect((await problemWith({ apiKey: null })).message).toContain('wants a key');
  });

  test('offers the address with /v1, and looks for it without the key', async () => {
    expect(await problemWith({ baseUrl: endpoint.url })).toMatchObject({
      ...{ cause: 'wrong_address', message: 'The address lacks /v1.', baseUrl: `${endpoint.url}/v1` },
    });
    expect(endpoint.seen.map(({ key }) => key)).toEqual([KEY, undefined]);
  });

  test('follows no redirect', async () => {
    endpoint.answer = () => [307, '', { location: '/other/chat/completions' }];
    expect(await problemWith()).toMatchObject({
      cause: 'redirect',
      message: expect.stringContaining(`to ${endpoint.url}/other.`),
    });
    expect(endpoint.seen).toHaveLength(1);
  });

  test('asks again by the newer name for the longest answer', async () => {
    endpoint.answer = ({ body }) => body.max_tokens && [400, error("Use 'max_completion_tokens' instead.")];
    expect(await problemWith()).toBeNull();
    expect(endpoint.seen[1].body.max_completion_tokens).toBe(16);
  });

  test('names why there is no answer', async () => {
    const rude = createServer((request) => request.socket.destroy());
    const baseUrl = `http://${await listen(rude)}`;
    expect((await problemWith({ baseUrl })).cause).toBe('unreachable');
    await new Promise((closed) => rude.close(closed));
    expect((await problemWith({ baseUrl })).cause).toBe('not_listening');

    const authority = await loadAuthority(join(drover.dir, 'authority.pem'), 'test', []);
    const secure = createSecureServer(await authority.issue(['127.0.0.1']));
    onTestFinished(() => void secure.close());
    expect((await problemWith({ baseUrl: `https://${await listen(secure)}` })).cause).toBe('certificate');
    expect(await problemWith({ baseUrl: endpoint.url.replace('http', 'https') })).toMatchObject({
      message: expect.stringContaining('does not speak https'),
      baseUrl: endpoint.url,
    });

    endpoint.answer = () => new Promise(() => undefined);
    expect((await problemWith({ timeoutSeconds: 0.05 })).cause).toBe('timeout');
    // Not through the API, which would ask a name server.
    const unknown = Object.assign(new Error(), { code: 'ENOTFOUND' });
    expect(whyNoAnswer(unknown, 'https://typo.invalid/v1').cause).toBe('unknown_host');
  });

  test("does not send a subscription's token", async () => {
    expect((await problemWith({ apiKey: 'sk-ant-oat01-abc' })).cause).toBe('untestable');
    expect(endpoint.seen).toEqual([]);
  });

  test('is refused while too many run', async () => {
    const held = Promise.withResolvers();
    endpoint.answer = () => held.promise;
    const running = Array.from({ length: LIMITS.providerTestsAtOnce }, () => problemWith());
    await until('all to ask', () => endpoint.seen.length === running.length);
    expect((await refusal(problemWith())).code).toBe('limit_reached');
    held.resolve(undefined);
    expect(await Promise.all(running)).toEqual(running.map(() => null));
  });
});

test("an endpoint's models are read with their sizes and prices, without those that cannot chat", async () => {
  const discover = () => call('providers.discover', settings({ models: [] }));
  const data = [
    { id: 'vllm', max_model_len: 32_768 },
    { id: 'routed', pricing: { prompt: '0.0000003', completion: '0.000015' } },
    { id: 'auto', pricing: { prompt: '-1', completion: '-1' } },
    ...[{ id: 'nomic-embed-text' }, { id: '--help' }, 7],
  ];
  endpoint.answer = () => [200, { data }];
  expect((await discover()).models).toEqual([
    { id: 'vllm', contextWindow: 32_768 },
    { id: 'routed', prices: { input: 0.3, output: 15 } },
    { id: 'auto' },
  ]);
  endpoint.answer = () => [200, { data: null }];
  expect((await discover()).problem.cause).toBe('no_models');
});

describe('a saved provider', () => {
  beforeEach(() =>
    call('providers.save', settings({ models: [{ id: 'small' }, { id: 'large' }] })).then(() => {}),
  );

  test('keeps its key through an edit, but never for another address', async () => {
    expect(await call('providers.save', settings({ name: 'OFFICE', apiKey: '' }))).toMatchObject({
      name: 'office',
      key: 'stored',
    });
    expect((await call('providers.test', { name: 'office' })).ok).toBe(true);

    const moved = settings({ baseUrl: `${endpoint.url}/v1/elsewhere`, apiKey: undefined });
    for (const action of ['providers.save', 'providers.test', 'providers.discover'])
      expect((await refusal(call(action, moved))).message).toContain('The address has changed');
    expect(endpoint.seen).toHaveLength(1);
    expect((await call('providers.save', { ...moved, apiKey: null })).key).toBe('none');
  });

  test('has an unreadable key once its address is changed in the database', async () => {
    await inDatabase(drover, (sql) => sql`update providers set base_url = base_url || '/elsewhere'`);
    expect((await call('providers.list', {})).items).toMatchObject([{ key: 'unreadable' }]);
    expect(await call('providers.status', {})).toEqual({ ready: false });
  });

  test('takes a default with it when the model goes, and leaves the thinking level', async () => {
    await call('providers.setDefaults', { model: 'office/large', thinking: 'low' });
    await call('providers.save', settings());
    expect(await call('providers.defaults', {})).toEqual({ model: null, thinking: 'low' });
    await call('providers.setDefaults', { model: 'office/small' });
    await call('providers.delete', { name: 'office' });
    expect((await call('providers.defaults', {})).model).toBeNull();
    expect((await refusal(call('providers.delete', { name: 'office' }))).code).toBe('not_found');
  });

  test('is changed and tested by admins only, and defaults are for each user', async () => {
    const { api } = await addUser(drover, 'ada', 'member');
    for (const action of ['providers.save', 'providers.test', 'providers.discover', 'providers.delete'])
      expect((await refusal(api.call(action, settings()))).code).toBe('forbidden');
    await api.call('providers.setDefaults', { model: 'office/large' });
    expect((await api.call('providers.defaults', {})).model).toBe('office/large');
    expect((await call('providers.defaults', {})).model).toBeNull();
  });

  test.each([
    [{ name: 'openai', models: [], baseUrl: null, apiKey: ' ' }, 'OpenAI needs a key.'],
    [{ name: 'other', baseUrl: '' }, 'other has no address.'],
  ])('is not made from %j', async (more, message) => {
    expect((await refusal(call('providers.save', settings(more)))).message).toBe(message);
  });
});
