// Replaces {api.port}, {api.url}, {api.path} and {DB_NAME} in commands and variables.
import { DroverError } from '@/lib/errors';
import { SIBLING_PATH } from '@/lib/preview';

export interface Referable {
  /** For each service with a port, and each named port. */
  ports: ReadonlyMap<string, { port: number; url: string }>;
  services: string[];
  dbName: string;
}

/** Not `${…}`, which is the shell's. Twice the braces stand for the text itself. */
const REFERENCE = /\{\{([\w-]+\.\w+|DB_NAME)\}\}|(?<!\$)\{(?:([\w-]+)\.(\w+)|DB_NAME)\}/g;
const PARTS = ['port', 'url', 'path'];

/** `where` names the text in an error, which never quotes it. */
export function expand(text: string, { ports, services, dbName }: Referable, where: string): string {
  return text.replace(REFERENCE, (whole, escaped?: string, given?: string, givenPart?: string) => {
    if (escaped) {
      const [name = '', part = ''] = escaped.split('.');
      return escaped === 'DB_NAME' || PARTS.includes(part) || ports.has(name) ? `{${escaped}}` : whole;
    }
    if (!given || !givenPart) return dbName;
    const part = givenPart.toLowerCase();
    const name = [...ports.keys(), ...services].find((one) => one.toLowerCase() === given.toLowerCase());
    // Braces are common in code, as in `node -e "if (x) {process.exit}"`.
    if (!name && !PARTS.includes(part)) return whole;
    const found = ports.get(name ?? '');
    if (found && part === 'port') return String(found.port);
    const isService = services.includes(name ?? '');
    if (found && isService && PARTS.includes(part)) return part === 'url' ? found.url : SIBLING_PATH + name;

    const why = !name
      ? `there is no service or named port ${given}`
      : !found
        ? `${name} has no port`
        : `${name} has only ${isService ? '.port, .url and .path' : '.port'}`;
    const known =
      ports.size > 0 ? `Those with a port are ${[...ports.keys()].join(', ')}.` : 'Nothing has a port.';
    throw new DroverError(
      'invalid_config',
      `${where} refers to ${whole}, but ${why}.`,
      `${known} For the text itself, write {${whole}}.`,
    );
  });
}
