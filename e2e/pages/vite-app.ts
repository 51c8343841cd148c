// A Vite app as its author would leave it, with no drover.toml. It runs on this checkout's Vite.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, type Drover } from '../support/drover';

export function viteProject(drover: Drover, name: string, files: Record<string, string>) {
  // On the PATH, so that no workspace has to install it.
  symlinkSync(join(CHECKOUT, 'node_modules/vite/bin/vite.js'), join(drover.bin, 'vite'));
  drover.write('.npmrc', 'update-notifier=false\noffline=true\n');
  const manifest = {
    private: true,
    type: 'module',
    scripts: { dev: 'vite' },
    devDependencies: { vite: '8' },
  };
  return drover.project(name, {
    'package.json': JSON.stringify(manifest, null, 2),
    'vite.config.js': "export default { cacheDir: '.vite' };\n",
    '.gitignore': '.vite\nnode_modules\n.env\n',
    ...files,
  });
}
