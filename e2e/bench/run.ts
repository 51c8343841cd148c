// `npm run bench [-- NAME…]`: runs the scenarios in scenarios/, and prints their figures beside their targets.
import { readdirSync } from 'node:fs';
import { cpus, loadavg, totalmem } from 'node:os';
import { join } from 'node:path';
import type { Figure, Scenario } from './figures';
import { Stage } from './stage';
import { isMissed, printTable } from './table';

const known = readdirSync(join(import.meta.dirname, 'scenarios')).map((file) => file.replace(/\.ts$/, ''));
const names = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = names.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no scenario called "${unknown}". The scenarios are ${known.join(', ')}.`);
  process.exit(2);
}

const figures: Figure[] = [];
let stage: Stage | undefined;
let failed = false;
// Drover's host and Postgres are detached, so they would outlive a Ctrl-C.
for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, () => void Promise.resolve(stage?.clear()).finally(() => process.exit(130)));
}

for (const name of names) {
  console.error(`${name}… (load average ${loadavg()[0].toFixed(1)})`);
  const scenario: Scenario = (await import(`./scenarios/${name}.ts`)).default;
  stage = new Stage();
  try {
    figures.push(...(await scenario(stage)));
  } catch (error) {
    failed = true;
    console.error(`${name} failed:`, error);
  } finally {
    await stage.clear();
  }
}

const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(
  `\n${cpus().length} × ${cpus()[0].model}, ${memory}, ${process.platform} ${process.arch}, Node ${process.versions.node}\n`,
);
printTable(figures);
process.exit(failed || figures.some(isMissed) ? 1 : 0);
