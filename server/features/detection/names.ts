// Gives services and named ports names that differ also as variables: `web-app` and `Web_App` are both WEB_APP_PORT.
import { basename } from 'node:path';
import { LIMITS } from '@/lib/limits';
import type { Candidate } from './candidate';

/** Leaves room for a number. */
const STEM_CHARS = LIMITS.serviceNameChars - 4;

function slug(wish: string): string {
  const plain = wish
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .replace(/^-/, '');
  // Variables that start with DROVER_ are Drover's own.
  const valid = /^(?!drover(-|$))[a-z]/.test(plain) ? plain : `app-${plain}`;
  return valid.slice(0, STEM_CHARS).replace(/-$/, '');
}

export class Names {
  private readonly taken = new Set<string>();

  /** The first of `wishes` that is free, or else the last with a number. */
  take(wishes: string[]): string {
    const slugs = wishes.map(slug);
    let name = slugs.find((one) => !this.taken.has(one));
    for (let count = 2; name === undefined || this.taken.has(name); count++)
      name = `${slugs.at(-1)}-${count}`;
    this.taken.add(name);
    return name;
  }
}

export function wishesOf({ dir, label, kind, definition, runsOthers }: Candidate): string[] {
  const folder = basename(dir);
  if (dir === '.') {
    if (label) return [label];
    if (runsOthers && definition.port === false) return ['all'];
    return definition.port === false ? [kind] : ['web', kind];
  }
  return label ? [`${folder}-${label}`, `${dir}-${label}`] : [folder, dir, `${folder}-${kind}`];
}
