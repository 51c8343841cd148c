// A scripted model on loopback, and the settings that point the real pi at it.
import { LLMock } from '@copilotkit/aimock';
import type { Drover } from './drover';

export const MODEL = 'scripted/model';

/** Script it with `model.on(match, answer)`. Match on content, never on order: agents make side requests. */
export async function startModel(drover: Drover) {
  const model = new LLMock({ host: '127.0.0.1', port: 0 });
  await model.start();
  const provider = {
    baseUrl: `${model.url}/v1`,
    api: 'openai-completions',
    apiKey: 'dummy',
    models: [{ id: 'model' }],
  };
  drover.write('.pi/agent/models.json', JSON.stringify({ providers: { scripted: provider } }));
  drover.write(
    '.pi/agent/settings.json',
    JSON.stringify({ defaultProvider: 'scripted', defaultModel: 'model' }),
  );
  return model;
}
