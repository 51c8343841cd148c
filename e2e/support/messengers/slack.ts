// A stand-in for Slack's Web API and Socket Mode. Like Slack, it keeps no event for an app that is away.
import type { IncomingMessage } from 'node:http';
import { type WebSocket, WebSocketServer } from 'ws';
import { SLACK_SCOPES } from '../../../server/features/channels/services/slack-manifest';
import { type Answer, type Extras, Person, Service, type Shown } from './service';

const refuse = (error: string): Answer => ({ json: { ok: false, error } });
const ok = (more = {}): Answer => ({ json: { ok: true, ...more } });
const textOf = (element) =>
  element.type === 'text' ? element.text : (element.elements ?? []).map(textOf).join('');
const buttonsOf = (blocks) =>
  blocks
    .find(({ type }) => type === 'actions')
    ?.elements.map(({ text, value }) => ({ label: text.text, value })) ?? [];

export class Slack extends Service {
  readonly name = 'slack';
  readonly token = 'xoxb-1-slack-bot-secret';
  readonly appToken = 'xapp-1-A0APP-1-slack-app-secret';
  scopes = SLACK_SCOPES;
  /** The envelopes that the app has yet to acknowledge. */
  readonly unacknowledged = new Set<string>();
  readonly sockets = new WebSocketServer({ server: this.server }).on('connection', (socket: WebSocket) => {
    socket.on('message', (data) => this.unacknowledged.delete(JSON.parse(`${data}`).envelope_id));
    socket.on('error', () => socket.terminate());
    socket.send(JSON.stringify({ type: 'hello' }));
  });
  private readonly history = [];

  setup = () => ({ token: this.token, appToken: this.appToken, apiRoot: `${this.url}/api` });
  tooFast = (seconds: number) => ({
    ...refuse('ratelimited'),
    status: 429,
    headers: { 'retry-after': `${seconds}` },
  });

  newPerson() {
    const id = this.nextId();
    return new Person(this, `U${id}`, `D${id}`);
  }

  override close() {
    for (const socket of this.sockets.clients) socket.terminate();
    super.close();
  }

  /** Slack does this every few hours. */
  refresh() {
    for (const socket of this.sockets.clients) {
      socket.send(JSON.stringify({ type: 'disconnect', reason: 'refresh_requested' }));
      // It gets no more events.
      this.sockets.clients.delete(socket);
    }
  }

  async say(
    { id: user, chatId }: Person,
    typed: string,
    { replyTo, file, origin = this.url }: Extras & { origin?: string },
  ) {
    const ts = this.stamp();
    if (file) this.files.set(ts, file.bytes);
    const files = file && [
      {
        name: file.name,
        size: file.size ?? file.bytes.length,
        url_private_download: `${origin}/files/${ts}`,
      },
    ];
    const text = typed.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
    const message = {
      user,
      ts,
      text,
      thread_ts: replyTo && (replyTo.threadId ?? replyTo.id),
      ...(file && { subtype: 'file_share', files }),
    };
    return this.post(chatId, message);
  }

  async press({ id, chatId }: Person, { id: ts, threadId }: Shown, value: string) {
    const actions = [{ value, action_ts: this.stamp() }];
    const payload = {
      type: 'block_actions',
      user: { id },
      channel: { id: chatId },
      message: { ts, thread_ts: threadId },
      actions,
    };
    return this.deliver(actions[0].action_ts, 'interactive', payload);
  }

  private stamp = () => `${(Date.now() / 1000).toFixed(3)}${`${this.nextId()}`.slice(-3)}`;

  /** The app's own messages come back as events too. */
  private post(channel: string, message) {
    this.history.push({ ...message, channel });
    const parent = this.history.find(({ ts }) => ts === message.thread_ts);
    if (parent) Object.assign(parent, { latest_reply: message.ts, thread_ts: parent.ts });
    const event = { ...message, type: 'message', channel, channel_type: 'im' };
    return this.deliver(message.ts, 'events_api', { event_id: `Ev${this.nextId()}`, event });
  }

  private deliver(id: string, type: string, payload: object) {
    let attempt = 0;
    const push = async () => {
      const [socket] = [...this.sockets.clients].slice(-1);
      if (!socket) return;
      const envelope = { type, payload, envelope_id: `e${this.nextId()}`, retry_attempt: attempt++ };
      this.unacknowledged.add(envelope.envelope_id);
      socket.send(JSON.stringify(envelope));
    };
    void push();
    return { id, again: push };
  }

  private fault(form, blocks) {
    if (blocks.length > 50 || blocks.map(textOf).join('').length > 4000) return 'msg_blocks_too_long';
    if (
      /"text":""|"elements":\[\]/.test(form.blocks) ||
      buttonsOf(blocks).some(({ label }) => label.length > 75)
    )
      return 'invalid_blocks';
    // The real one would take it, and call people or make links.
    return /[<>]|&(?!(amp|lt|gt);)/.test(form.text) ? 'unescaped_text' : undefined;
  }

  private show(form, blocks) {
    const { channel: chatId, thread_ts: threadId } = form;
    if (this.isOver(chatId, 5, 2000)) return this.breach('too fast', this.tooFast(1));
    const ts = this.stamp();
    this.shown.push({
      id: ts,
      chatId,
      threadId,
      text: textOf(blocks[0]),
      buttons: buttonsOf(blocks),
      atMs: Date.now(),
      form,
    });
    this.post(chatId, { ts, thread_ts: threadId, user: 'UBOT', bot_id: 'B1', text: form.text, blocks });
    return ok({ ts });
  }

  protected answer({ pathname }: URL, body: Buffer, { headers }: IncomingMessage) {
    const method = pathname.replace('/api/', '');
    const form = Object.fromEntries(new URLSearchParams(body.toString()));
    if (headers.authorization !== `Bearer ${method === 'apps.connections.open' ? this.appToken : this.token}`)
      return refuse('invalid_auth');
    if (method.startsWith('/files/')) return { bytes: this.files.get(method.slice('/files/'.length)) };
    const blocks = JSON.parse(form.blocks ?? '[]');
    const fault = method.startsWith('chat.') && this.fault(form, blocks);
    if (fault) return this.breach(fault, refuse(fault));
    const said = this.history.filter(
      ({ channel, ts }) => channel === form.channel && Number(ts) > Number(form.oldest ?? 0),
    );
    switch (method) {
      case 'auth.test':
        return {
          ...ok({ team_id: 'T1', team: 'Crew', user_id: 'UBOT', user: 'drover' }),
          headers: { 'x-oauth-scopes': this.scopes.join() },
        };
      case 'apps.connections.open':
        return ok({ url: `${this.url.replace('http', 'ws')}/link?ticket=${this.nextId()}` });
      case 'users.info':
        return ok({ user: { real_name: `Member ${form.user}` } });
      case 'chat.postMessage':
        return this.sending(form.channel, () => this.show(form, blocks));
      case 'chat.update':
        Object.assign(
          this.shown.find(({ id }) => id === form.ts)!,
          { text: textOf(blocks[0]), buttons: buttonsOf(blocks) },
        );
        return ok();
      case 'reactions.add':
        this.acknowledged.push(form.timestamp);
        return ok();
      case 'conversations.history':
        return ok({ messages: said.filter(({ ts, thread_ts: parent = ts }) => parent === ts).toReversed() });
      case 'conversations.replies':
        return ok({ messages: said.filter((message) => message.thread_ts === form.ts) });
      default:
        return this.breach(method, refuse('unknown_method'));
    }
  }
}
