// A Drover with the real pi and all three stand-ins, as the Vitest files use it.
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { chatHandle } from '../chat-handle';
import { useChats } from '../chats';
import { addUser } from '../suite';
import { until } from '../until';
import type { Person, Service } from './service';
import { Slack } from './slack';
import { Telegram } from './telegram';
import { WhatsApp } from './whatsapp';

/** They mostly wait for the inbox and the pace, but each one's limit must cover the work of all. */
export const SIDE_BY_SIDE = { concurrent: true, timeout: 240_000 };

export function useMessengers() {
  const chats = useChats();
  const { drover, call } = chats;
  const services = { telegram: new Telegram(), slack: new Slack(), whatsapp: new WhatsApp(drover) };
  const all: Service[] = Object.values(services);
  let count = 0;

  beforeAll(async () => {
    for (const service of all) await call(`channels.${service.name}`, (await service.start()).setup());
  });
  afterEach(() => expect(all.flatMap(({ breaches }) => breaches)).toEqual([]));
  afterAll(() => all.forEach((service) => service.close()));

  /** A user of their own, so that tests can run side by side. */
  async function newUser(role = 'member') {
    const username = `user${++count}`;
    const { api } = await addUser(drover, username, role);
    const user = {
      username,
      call: api.call,
      async pair(service: Service, person: Person = service.newPerson()) {
        // What a stranger writes while the app is away is lost.
        await until('the socket', () => services.slack.sockets.clients.size > 0);
        await person.say((await api.call('channels.pair', { name: service.name })).command);
        await person.gets(/You are paired as \*?user/);
        return person;
      },
      /** In a project of the admin's that is shared with them. */
      async project(approvalPolicy = 'never') {
        const project = await drover.project(`shop-${username}-${++count}`);
        await call('projects.setPolicy', { id: project.id, approvalPolicy });
        await call('shares.set', { projectId: project.id, user: username, access: 'write' });
        return project;
      },
      async chat(name: string, approvalPolicy?: string) {
        const project = await user.project(approvalPolicy);
        const { id } = await api.call('sessions.create', {
          workspaceId: project.mainWorkspaceId,
          kind: 'chat',
          name,
        });
        return { ...chatHandle(drover, id), project };
      },
      inbox: async () => (await api.call('inbox.list', {})).items,
    };
    return user;
  }

  return { ...chats, ...services, all, newUser };
}
