// Writing to a standing agent, and its chats so far.
import { SendHorizontal } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { change } from '@/app/client/changes';
import { useCan } from '@/app/client/permissions';
import { useSessions } from '@/app/client/queries';
import { Button } from '@/app/ui/button';
import { Switch } from '@/app/ui/fields';
import { Form } from '@/app/ui/form';
import { Section } from '@/app/ui/page-frame';
import { Loaded, Nothing } from '@/app/ui/states';
import type { StandingAgent } from '@/lib/contracts/standing';
import { useOpenSession } from '../../sessions/session-link';
import { SessionList } from '../../sessions/session-list';
import { useKeptText } from '../../tasks/kept';
import { Words } from '../../tasks/words';

const FIRST_CHATS = 10;

function Message({ agent: { id, name, sessionId } }: { agent: StandingAgent }): ReactNode {
  const openSession = useOpenSession();
  const [text, setText] = useKeptText(`standing ${id} message`);
  const [newChat, setNewChat] = useState(false);

  async function send(): Promise<void> {
    openSession((await change('standing.talk', { id, text, newChat })).id);
    setText(undefined);
  }

  const footer = (busy: boolean): ReactNode => (
    <div className="-mt-2 flex items-center justify-end gap-2">
      {sessionId && <Switch label="In a new chat" checked={newChat} onChange={setNewChat} />}
      <Button type="submit" variant="primary" icon={SendHorizontal} busy={busy}>
        Send
      </Button>
    </div>
  );
  return (
    <Form onSubmit={send} footer={footer}>
      <Words label={`Message to ${name}`} value={text} onChange={setText} />
    </Form>
  );
}

export function Talk({ agent }: { agent: StandingAgent }): ReactNode {
  const mayTalk = useCan()('sessions:write') && agent.status === 'ready';
  const sessions = useSessions({ standingId: agent.id });
  return (
    <>
      {agent.role && (
        <p className="line-clamp-3 wrap-anywhere whitespace-pre-line text-muted">{agent.role}</p>
      )}
      {mayTalk && <Message agent={agent} />}
      <Section title="Chats">
        <Loaded query={sessions}>
          {(list) =>
            list.length > 0 ? (
              <SessionList sessions={list} rows={FIRST_CHATS} />
            ) : (
              <Nothing>None yet. What it notes in one chat, it knows in the next.</Nothing>
            )
          }
        </Loaded>
      </Section>
    </>
  );
}
