// A stand-in for WhatsApp's Cloud API, which posts to Drover's webhook.
import { createHmac } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { until } from '../until';
import { type Answer, type Extras, Person, Service, type Shown } from './service';

const NUMBER_ID = '106540352242922';
const DAY_MS = 24 * 3600_000;
const refuse = (code: number, message: string, status = 400): Answer => ({
  status,
  json: { error: { code, message } },
});

export class WhatsApp extends Service {
  readonly name = 'whatsapp';
  readonly token = 'EAAG-whatsapp-secret';
  readonly appSecret = '0123456789abcdef0123456789abcdef';
  /** When each person last wrote. */
  readonly heardAtMs = new Map<string, number>();

  constructor(private readonly drover: { url: string }) {
    super();
  }

  setup = () => ({
    token: this.token,
    appSecret: this.appSecret,
    phoneNumberId: NUMBER_ID,
    template: 'news:en',
    apiRoot: this.url,
  });
  tooFast = (seconds: number) => ({
    ...refuse(130429, 'Rate limit hit', 429),
    headers: { 'retry-after': `${seconds}` },
  });

  /** One with a username may hide their number. */
  newPerson(hidesNumber = false) {
    const id = `${hidesNumber ? 'US.' : '1555555'}${this.nextId()}`;
    return new Person(this, id, id);
  }

  /** As Meta writes it, with escapes that JSON.stringify does not use. */
  bodyOf(value: object, numberId = NUMBER_ID) {
    const changes = [{ field: 'messages', value: { metadata: { phone_number_id: numberId }, ...value } }];
    return JSON.stringify({ object: 'whatsapp_business_account', entry: [{ changes }] }).replace(
      /[^ -~]/g,
      (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
  }

  post(body: string, secret: string | null = this.appSecret) {
    const signed = secret && {
      'x-hub-signature-256': `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`,
    };
    const headers = { 'content-type': 'application/json', ...signed };
    return fetch(`${this.drover.url}/api/v1/channels/whatsapp/webhook`, { method: 'POST', body, headers });
  }

  valueOf({ id: sender }: Person, content: object) {
    const [from, contact] = sender.startsWith('US.') ? ['from_user_id', 'user_id'] : ['from', 'wa_id'];
    const message = {
      id: `wamid.${this.nextId()}`,
      [from]: sender,
      timestamp: `${Math.floor(Date.now() / 1000)}`,
      ...content,
    };
    return { contacts: [{ [contact]: sender, profile: { name: 'Customer' } }], messages: [message] };
  }

  async say(person: Person, text: string, { replyTo, file }: Extras) {
    const [type, id] = [file?.name.endsWith('.png') ? 'image' : 'document', `${this.nextId()}`];
    if (file) this.files.set(id, file.bytes);
    const media = type === 'image' ? { mime_type: 'image/png' } : { filename: file?.name };
    const content = file
      ? { type, [type]: { id, caption: text, ...media } }
      : { type: 'text', text: { body: text } };
    return this.deliver(person, { ...content, context: replyTo && { id: replyTo.id } });
  }

  press(person: Person, message: Shown, id: string) {
    const interactive = { type: 'button_reply', button_reply: { id } };
    return this.deliver(person, { type: 'interactive', interactive, context: { id: message.id } });
  }

  /** Meta tries until it gets a 200. */
  private push(value: object) {
    return until('the webhook to take it', () =>
      this.post(this.bodyOf(value)).then(
        ({ ok }) => ok,
        () => false,
      ),
    );
  }

  private deliver(person: Person, content: object) {
    const value = this.valueOf(person, content);
    this.heardAtMs.set(person.id, Date.now());
    const first = this.push(value);
    return Promise.resolve({ id: value.messages[0].id, again: () => first.then(() => this.push(value)) });
  }

  private show(chatId: string, form) {
    const { text, interactive, template } = form;
    const body =
      text?.body ?? interactive?.body.text ?? `Template ${template.name} in ${template.language.code}`;
    const buttons =
      interactive?.action.buttons.map(({ reply }) => ({ label: reply.title, value: reply.id })) ?? [];
    const labels = new Set(buttons.map(({ label }) => label).filter((label) => label && label.length <= 20));
    if (
      !body.trim() ||
      body.length > (interactive ? 1024 : 4096) ||
      buttons.length > 3 ||
      labels.size < buttons.length
    )
      return this.breach('a parameter is not valid', refuse(131009, 'Parameter value is not valid'));
    if (this.isOver(chatId, 45, 45 * 6000))
      return this.breach('too fast', refuse(131056, 'Pair rate limit hit'));
    const id = `wamid.${this.nextId()}`;
    // It takes a message outside the window, and says only in the webhook that it has failed.
    if (!template && Date.now() - (this.heardAtMs.get(chatId) ?? 0) > DAY_MS)
      void this.push({ statuses: [{ id, status: 'failed', errors: [{ code: 131047 }] }] });
    else this.shown.push({ id, chatId, text: body, buttons, atMs: Date.now(), form });
    return { json: { messages: [{ id }] } };
  }

  protected answer({ pathname }: URL, body: Buffer, { headers }: IncomingMessage) {
    const [, first, second] = pathname.split('/');
    if (headers.authorization !== `Bearer ${this.token}`)
      return refuse(190, `Malformed access token ${headers.authorization?.slice('Bearer '.length)}`, 401);
    if (first === 'media') return { bytes: this.files.get(second) };
    if (this.files.has(first))
      return { json: { url: `${this.url}/media/${first}`, file_size: this.files.get(first)!.length } };
    if (first !== NUMBER_ID) return refuse(100, `Object with ID '${first}' does not exist`);
    if (!second) return { json: { id: NUMBER_ID, display_phone_number: '+1 555-555-0100' } };
    const form = JSON.parse(body.toString());
    if (form.status === 'read') return { json: { success: this.acknowledged.push(form.message_id) > 0 } };
    if (form.messaging_product !== 'whatsapp' || /\D/.test(form.to ?? ''))
      return this.breach('a wrong address', refuse(100, 'Invalid parameter'));
    const chatId = form.to ?? form.recipient;
    return this.sending(chatId, () => this.show(chatId, form));
  }
}
