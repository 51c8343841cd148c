// What the stand-ins for the chat services share. Each refuses what the real one refuses, and notes it in `breaches`.
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { until } from '../until';

/** A message of the bot's, as a person sees it. */
export interface Shown {
  id: string;
  chatId: string;
  threadId?: string;
  text: string;
  buttons: { label: string; value: string }[];
  atMs: number;
  /** The request. */
  form;
}

export interface Extras {
  replyTo?: Shown;
  file?: { name: string; bytes: Buffer; size?: number };
}

export interface Answer {
  status?: number;
  headers?: Record<string, string>;
  json?: unknown;
  bytes?: Buffer;
}

/** Instead of the usual answer. `deliver` does what the service would have done. Undefined breaks the connection. */
export type Mishap = (deliver: () => Answer) => Answer | undefined | Promise<Answer | undefined>;

export abstract class Service {
  abstract readonly name: 'telegram' | 'slack' | 'whatsapp';
  readonly shown: Shown[] = [];
  readonly breaches: string[] = [];
  /** The ids of the messages and presses that the bot has marked as taken. */
  readonly acknowledged: string[] = [];
  readonly files = new Map<string, Buffer>();
  readonly server = createServer((request, response) => void this.serve(request, response));
  url = '';
  private readonly mishaps = new Map<string, Mishap[]>();
  private readonly read = new Set<Shown>();
  private counter = 1000;

  protected abstract answer(
    url: URL,
    body: Buffer,
    request: IncomingMessage,
  ): Answer | Promise<Answer | undefined> | undefined;
  /** The input of the action that connects it. */
  abstract setup(): object;
  abstract tooFast(seconds: number): Answer;
  abstract say(person: Person, text: string, extras: Extras): Promise<Delivery>;
  abstract press(person: Person, message: Shown, value: string): Promise<Delivery>;
  abstract newPerson(): Person;

  async start() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    return this;
  }

  close() {
    this.server.close().closeAllConnections();
  }

  nextId() {
    return ++this.counter;
  }

  /** For the next message to that chat. */
  befall(chatId: string, mishap: Mishap) {
    this.mishaps.set(chatId, [...(this.mishaps.get(chatId) ?? []), mishap]);
  }

  in(chatId: string) {
    return this.shown.filter((message) => message.chatId === chatId);
  }

  /** The first such message that has not been waited for yet. */
  async next(chatId: string, wanted: string | RegExp) {
    const fits = ({ text }: Shown) =>
      typeof wanted === 'string' ? text.includes(wanted) : wanted.test(text);
    const message = await until(
      () =>
        `${wanted} in ${this.name}, among ${JSON.stringify(this.in(chatId).map(({ text }) => text.slice(0, 200)))} ${this.breaches}`,
      () => this.in(chatId).find((one) => !this.read.has(one) && fits(one)),
    );
    this.read.add(message);
    return message;
  }

  protected async sending(chatId: string, deliver: () => Answer) {
    const mishap = this.mishaps.get(chatId)?.shift();
    return mishap ? mishap(deliver) : deliver();
  }

  protected breach(what: string, answer: Answer) {
    this.breaches.push(what);
    return answer;
  }

  /** Whether one more would pass `most` in that time. */
  protected isOver(chatId: string, most: number, ms: number) {
    return this.in(chatId).filter(({ atMs }) => Date.now() - atMs < ms).length >= most;
  }

  private async serve(request: IncomingMessage, response: ServerResponse) {
    const body = await buffer(request).catch(() => undefined);
    const answer = body && (await this.answer(new URL(request.url!, this.url), body, request));
    if (!answer) return void response.destroy();
    response.writeHead(answer.status ?? 200, { 'content-type': 'application/json', ...answer.headers });
    response.end(answer.bytes ?? JSON.stringify(answer.json));
  }
}

export interface Delivery {
  id: string;
  /** As a service does when it has missed the acknowledgement. */
  again(): Promise<unknown>;
}

export class Person {
  constructor(
    readonly service: Service,
    readonly id: string,
    readonly chatId: string,
  ) {}

  get messages() {
    return this.service.in(this.chatId);
  }

  /** The same person in another chat. */
  in(chatId: string) {
    return new Person(this.service, this.id, chatId);
  }

  say(text: string, extras: Extras = {}) {
    return this.service.say(this, text, extras);
  }

  /** With the service's own mark. */
  command(line: string, extras: Extras = {}) {
    return this.say((this.service.name === 'slack' ? '!' : '/') + line, extras);
  }

  press(message: Shown, label: string, buttons = message.buttons) {
    return this.service.press(this, message, buttons.find((button) => button.label === label)!.value);
  }

  gets(wanted: string | RegExp) {
    return this.service.next(this.chatId, wanted);
  }
}
