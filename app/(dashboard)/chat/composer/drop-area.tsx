// Takes files that are dropped anywhere on a chat.
import { Paperclip } from 'lucide-react';
import { useState, type DragEvent, type ReactNode } from 'react';
import { useChat, useOpenChat } from '../state/context';
import { attach } from './attachments';

export function DropArea({ children }: { children: ReactNode }): ReactNode {
  const { id, canWrite } = useOpenChat();
  const offers = useChat(id)?.offers;
  const [over, setOver] = useState(false);

  function take(event: DragEvent): boolean {
    if (!canWrite || !event.dataTransfer.types.includes('Files')) return false;
    event.preventDefault();
    event.stopPropagation();
    return true;
  }

  return (
    <div
      onDragOver={(event) => setOver(take(event))}
      onDragLeave={({ currentTarget, relatedTarget }) =>
        setOver(over && currentTarget.contains(relatedTarget as Node | null))
      }
      onDrop={(event) => {
        setOver(false);
        if (take(event)) attach(id, [...event.dataTransfer.files], offers);
      }}
      className="relative flex min-h-0 flex-1 flex-col"
    >
      {children}
      {over && (
        <div className="pointer-events-none absolute inset-0 z-10 grid place-items-center border-2 border-accent bg-accent/5">
          <p className="flex items-center gap-2 rounded-full bg-accent px-4 py-2 font-medium text-white shadow-float">
            <Paperclip />
            Attach to your message
          </p>
        </div>
      )}
    </div>
  );
}
