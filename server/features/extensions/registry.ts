// The installed extensions, by name.
import { DroverError } from '@/lib/errors';
import type { Installed } from './installed';

export class Registry extends Map<string, Installed> {
  /** In the order of their names, which is also the order of their vetoes. */
  all(): Installed[] {
    return [...this.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  enabled(): Installed[] {
    return this.all().filter(({ row }) => row.enabled);
  }

  find(name: string): Installed {
    const found = this.get(name);
    if (found) return found;
    const hint =
      this.size > 0
        ? `The extensions are ${[...this.keys()].sort().join(', ')}.`
        : 'None is installed. Add one with `drover extensions install`.';
    throw new DroverError('not_found', `There is no extension ${name}.`, hint);
  }
}
