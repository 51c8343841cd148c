// What Telegram's updates say.
import type { Chat, Message, Update, User } from 'grammy/types';
import type { Arrival, RemoteFile } from '@/lib/channels';
import type { Bot } from '../messenger';

function filesOf(message: Message): RemoteFile[] {
  const { photo, document, video, audio, voice, video_note: note } = message;
  const named = (file: Message['document'], name: string): RemoteFile[] =>
    file ? [{ ref: file.file_id, name: file.file_name ?? name, size: file.file_size }] : [];
  return [
    // Its sizes come smallest first.
    ...named(photo?.at(-1), 'photo.jpg'),
    ...named(document, 'file'),
    ...named(video ?? note, 'video.mp4'),
    ...named(audio ?? voice, 'audio.ogg'),
  ];
}

/** A link's address is not in the text, and an agent needs it. Entities come in order. */
function typedIn({ text, caption, entities, caption_entities: ofCaption }: Message): string {
  return (entities ?? ofCaption ?? []).reduceRight(
    (typed, entity) => {
      if (entity.type !== 'text_link') return typed;
      const end = entity.offset + entity.length;
      return `${typed.slice(0, end)} (${entity.url})${typed.slice(end)}`;
    },
    text ?? caption ?? '',
  );
}

function origin(
  from: User,
  chat: Chat,
  message: Partial<Pick<Message, 'is_topic_message' | 'message_thread_id'>>,
): Pick<Arrival, `sender${'Id' | 'Name'}` | `chat${'Id' | 'Kind' | 'Title'}` | 'threadId'> {
  return {
    senderId: `${from.id}`,
    senderName: from.username ? `@${from.username}` : [from.first_name, from.last_name].join(' ').trim(),
    chatId: `${chat.id}`,
    chatKind: chat.type === 'private' ? 'direct' : chat.is_forum ? 'forum' : 'group',
    chatTitle: chat.title,
    // Without the flag it is only the start of a chain of replies.
    threadId: message.is_topic_message ? `${message.message_thread_id}` : undefined,
  };
}

export function arrivalOf(
  bot: Bot,
  { update_id: id, message, callback_query: press }: Update,
): Arrival | undefined {
  const key = `${bot.id} ${id}`;
  if (press?.message && press.data)
    return {
      ...origin(press.from, press.message.chat, press.message),
      ...{ key, messageId: press.id, writtenAtMs: Date.now(), text: '', files: [], pressed: press.data },
    };
  // Whoever posts as a group or a channel has no name of their own.
  if (!message?.from || message.from.is_bot || message.sender_chat) return undefined;
  const typed = typedIn(message);
  const [, command = '', addressee, rest = ''] = /^(\/\w+)(@\w+)(.*)$/s.exec(typed) ?? [];
  if (addressee && addressee.toLowerCase() !== bot.name.toLowerCase()) return undefined;
  const text = addressee ? command + rest : typed;
  const files = filesOf(message);
  // Such as the news that a message was pinned.
  if (!text && files.length === 0 && !(message.sticker ?? message.location ?? message.contact))
    return undefined;
  const replied = message.reply_to_message;
  return {
    ...origin(message.from, message.chat, message),
    ...{ key, text, files, messageId: `${message.message_id}`, writtenAtMs: message.date * 1000 },
    // In a topic, a message that replies to nothing replies to the topic's start.
    replyTo: replied && !replied.forum_topic_created ? `${replied.message_id}` : undefined,
  };
}
