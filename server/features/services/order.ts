// Puts services in the order in which they must start.
import type { ServiceDefinition } from '@/lib/contracts/service-definition';
import { DroverError } from '@/lib/errors';

/** `wanted` and all that they depend on, each after its dependencies. */
export function inOrder(
  definitions: ReadonlyMap<string, Pick<ServiceDefinition, 'dependsOn'>>,
  wanted: Iterable<string>,
): string[] {
  const ordered = new Set<string>();
  function visit(name: string, trail: string[]): void {
    if (ordered.has(name)) return;
    if (trail.includes(name)) {
      throw new DroverError(
        'invalid_config',
        `These services depend on each other in a cycle: ${[...trail.slice(trail.indexOf(name)), name].join(' → ')}.`,
        'Take one out of dependsOn. A reference such as {api.port} needs no dependsOn.',
      );
    }
    const definition = definitions.get(name);
    if (!definition) {
      throw new DroverError(
        'invalid_config',
        `${trail.at(-1)} depends on ${name}, and there is no such service.`,
        `The services are ${[...definitions.keys()].join(', ')}.`,
      );
    }
    for (const other of definition.dependsOn ?? []) visit(other, [...trail, name]);
    ordered.add(name);
  }
  for (const name of wanted) visit(name, []);
  return [...ordered];
}
