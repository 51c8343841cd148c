// A stand-in for Telegram's Bot API.
import { EventEmitter, once } from 'node:events';
import { type Answer, type Extras, Person, Service, type Shown } from './service';

const refuse = (status: number, description: string, parameters?: object): Answer => ({
  status,
  json: { ok: false, error_code: status, description, parameters },
});
const ok = (result: unknown): Answer => ({ json: { ok: true, result } });

export class Telegram extends Service {
  readonly name = 'telegram';
  token = '4242:AAH-telegram_secret-part';
  /** By id. */
  readonly topics = new Map<string, string>();
  readonly blocked = new Set<string>();
  mayManageTopics = true;
  menu = [];
  private updates = [];
  private readonly bell = new EventEmitter();

  setup = () => ({ token: this.token, apiRoot: this.url });
  tooFast = (seconds: number) =>
    refuse(429, `Too Many Requests: retry after ${seconds}`, { retry_after: seconds });

  newPerson() {
    const id = `${this.nextId()}`;
    return new Person(this, id, id);
  }

  /** Every group here has topics. */
  newGroup() {
    return `-100${this.nextId()}`;
  }

  revoke() {
    this.token = `4242:AAH-another-${this.nextId()}`;
    this.bell.emit('ring');
  }

  async say(
    person: Person,
    text: string,
    {
      replyTo,
      file,
      threadId = replyTo?.threadId,
      id = this.nextId(),
      entities,
    }: Extras & { threadId?: string; id?: number; entities?: object[] },
  ) {
    const sized = file && { file_id: `f${id}`, file_size: file.size ?? file.bytes.length };
    if (file) this.files.set(`f${id}`, file.bytes);
    const media = file?.name.endsWith('.png')
      ? { photo: [{ file_id: 'thumbnail' }, sized] }
      : { document: { ...sized, file_name: file?.name } };
    const topicStart = threadId && { message_id: Number(threadId), forum_topic_created: {} };
    const message = {
      ...{ ...this.frame(person, threadId), message_id: id, from: this.user(person) },
      ...(file ? { ...media, caption: text || undefined } : { text, entities }),
      reply_to_message: replyTo ? { message_id: Number(replyTo.id) } : topicStart,
    };
    return this.deliver(`${id}`, { message });
  }

  async press(person: Person, { id: messageId, threadId }: Shown, data: string) {
    const id = `${this.nextId()}`;
    const message = { ...this.frame(person, threadId), message_id: Number(messageId) };
    return this.deliver(id, { callback_query: { id, from: this.user(person), message, data } });
  }

  private user = ({ id }: Person) => ({
    id: Number(id),
    is_bot: false,
    first_name: 'User',
    username: `user${id}`,
  });

  private frame({ chatId }: Person, threadId?: string) {
    const kind = chatId.startsWith('-')
      ? { type: 'supergroup', title: 'Crew', is_forum: true }
      : { type: 'private' };
    const topic = threadId && { is_topic_message: true, message_thread_id: Number(threadId) };
    return { chat: { id: Number(chatId), ...kind }, date: Math.floor(Date.now() / 1000), ...topic };
  }

  private deliver(id: string, content: object) {
    const update = { update_id: this.nextId(), ...content };
    const push = async (isRepeat: boolean) => (
      this.updates.push({ update, isRepeat }),
      this.bell.emit('ring')
    );
    void push(false);
    return { id, again: () => push(true) };
  }

  private async poll({ offset = 0, timeout = 0 }, token: string) {
    this.updates = this.updates.filter(({ update, isRepeat }) => isRepeat || update.update_id >= offset);
    this.bell.emit('ring', 'another poll');
    if (this.updates.length === 0 && timeout > 0) {
      const [why] = await once(this.bell, 'ring', { signal: AbortSignal.timeout(timeout * 1000) }).catch(
        () => [],
      );
      if (why) return refuse(409, 'Conflict: terminated by other getUpdates request');
    }
    if (token !== this.token) return refuse(401, 'Unauthorized');
    for (const one of this.updates) one.isRepeat = false;
    return ok(this.updates.slice(0, 100).map(({ update }) => update));
  }

  private fault({ text = '', entities = [], reply_markup: markup, parse_mode: mode }) {
    const keys = markup?.inline_keyboard.flat() ?? [];
    if (!text.trim()) return 'message text is empty';
    if (text.length > 4096) return 'message is too long';
    if (!text.isWellFormed()) return 'strings must be encoded in UTF-8';
    if (mode) return "can't parse entities";
    if (
      entities.length > 100 ||
      entities.some(({ offset, length }) => length < 1 || offset + length > text.length)
    )
      return 'wrong entities';
    if (keys.some((key) => !key.text || Buffer.byteLength(key.callback_data) > 64))
      return 'BUTTON_DATA_INVALID';
    return undefined;
  }

  private show(form) {
    const [chatId, threadId] = [`${form.chat_id}`, form.message_thread_id && `${form.message_thread_id}`];
    if (this.blocked.has(chatId)) return refuse(403, 'Forbidden: bot was blocked by the user');
    if (threadId && !this.topics.has(threadId)) return refuse(400, 'Bad Request: message thread not found');
    const isFlood = this.shown.filter(({ atMs }) => Date.now() - atMs < 1000).length >= 30;
    if (
      isFlood ||
      this.isOver(chatId, 5, 2000) ||
      (chatId.startsWith('-') && this.isOver(chatId, 20, 60_000))
    )
      return this.breach('too fast', this.tooFast(1));
    const buttons = (form.reply_markup?.inline_keyboard.flat() ?? []).map((key) => ({
      label: key.text,
      value: key.callback_data,
    }));
    const id = this.nextId();
    this.shown.push({ id: `${id}`, chatId, threadId, text: form.text, buttons, atMs: Date.now(), form });
    return ok({ message_id: id });
  }

  protected answer({ pathname }: URL, body: Buffer) {
    const [, isFile, token, method] = /^(\/file)?\/bot([^/]+)\/(.*)/.exec(pathname) ?? [];
    // As a careless relay might, so that a token in an error would be seen.
    if (token !== this.token) return refuse(401, `Unauthorized: ${pathname}`);
    if (isFile) return { bytes: this.files.get(method) };
    const form = JSON.parse(body.toString() || '{}');
    const fault = /^(sendMessage|editMessageText)$/.test(method) && this.fault(form);
    if (fault) return this.breach(fault, refuse(400, `Bad Request: ${fault}`));
    switch (method) {
      case 'getMe':
        return ok({
          id: Number(token.split(':')[0]),
          is_bot: true,
          first_name: 'Drover',
          username: 'drover_bot',
        });
      case 'getUpdates':
        return this.poll(form, token);
      case 'sendMessage':
        return this.sending(`${form.chat_id}`, () => this.show(form));
      case 'editMessageText':
        Object.assign(
          this.shown.find(({ id }) => id === `${form.message_id}`)!,
          { text: form.text, buttons: form.reply_markup ?? [] },
        );
        return ok(true);
      case 'createForumTopic': {
        if (!this.mayManageTopics) return refuse(400, 'Bad Request: not enough rights to create a topic');
        const id = this.nextId();
        this.topics.set(`${id}`, form.name);
        return ok({ message_thread_id: id, name: form.name });
      }
      case 'getFile':
        return this.files.has(form.file_id)
          ? ok({ file_path: form.file_id })
          : refuse(400, 'Bad Request: invalid file_id');
      case 'answerCallbackQuery':
      case 'setMessageReaction':
        return ok(this.acknowledged.push(`${form.callback_query_id ?? form.message_id}`) > 0);
      case 'setMyCommands':
        return ok(Boolean((this.menu = form.commands)));
      default:
        return this.breach(method, refuse(404, 'Not Found'));
    }
  }
}
