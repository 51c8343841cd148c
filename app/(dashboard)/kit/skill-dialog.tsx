// One skill: where it came from, what is wrong with it, and its files as the agent reads them.
import { FileText } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useRead } from '@/app/client/queries';
import { Dialog } from '@/app/ui/dialog';
import { Select } from '@/app/ui/fields';
import { Loaded, Nothing } from '@/app/ui/states';
import { Age } from '@/app/ui/text';
import type { KitItem, KitSource } from '@/lib/contracts/kit';
import { count, formatBytes } from '@/lib/format';
import { visibleLines } from '../review/visible-text';
import { Problems } from './problems';

function describeSource({ label, folder, ref, commit }: KitSource): string {
  return [label, folder, ref, commit?.slice(0, 7)].filter(Boolean).join(' · ');
}

function SkillFile({ name, path }: { name: string; path: string }): ReactNode {
  return (
    <Loaded query={useRead('skills.readFile', { name, path }, { staleTime: 0 })}>
      {({ text }) =>
        text === null ? (
          <Nothing>This file is not text, or is too long to show. Export the skill to open it.</Nothing>
        ) : (
          <pre
            tabIndex={0}
            className="max-h-[52dvh] overflow-y-auto rounded-lg border bg-sunken p-3 text-xs leading-5 wrap-anywhere whitespace-pre-wrap"
          >
            {visibleLines(text)}
          </pre>
        )
      }
    </Loaded>
  );
}

export function SkillDialog({ skill: { name, source, updatedAt } }: { skill: KitItem }): ReactNode {
  const query = useRead('skills.get', { name }, { staleTime: 0 });
  const [path, setPath] = useState('SKILL.md');
  return (
    <Dialog title={name} wide>
      <div className="grid grid-cols-1 gap-3">
        <p className="-mt-3 pr-6 text-xs wrap-anywhere text-muted">
          Installed <Age since={updatedAt} suffix=" ago" />
          {source && ` from ${describeSource(source)}`}
        </p>
        <Loaded query={query}>
          {({ files, problems }) => (
            <>
              <Problems problems={problems} />
              <div className="flex items-center justify-between gap-3">
                <Select label="File" icon={FileText} value={path} onChange={setPath}>
                  {files.map((file) => (
                    <option key={file.path} value={file.path}>
                      {file.path}
                    </option>
                  ))}
                </Select>
                <span className="shrink-0 text-xs text-muted">
                  {count(files.length, 'file')}, {formatBytes(files.reduce((sum, { size }) => sum + size, 0))}
                </span>
              </div>
              <SkillFile name={name} path={path} />
            </>
          )}
        </Loaded>
      </div>
    </Dialog>
  );
}
