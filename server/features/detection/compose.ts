// A Compose file, as one service. COMPOSE_PROJECT_NAME keeps workspaces apart, except for what the file fixes.
import { type Candidate, type Evidence, present } from './candidate';
import { listOf, readYaml, type Table, tableOf } from './formats';
import { quotePath } from './shell';
import type { Tree } from './tree';

const NAMES = ['compose.yaml', 'compose.yml', 'docker-compose.yml', 'docker-compose.yaml'];
const VARIABLE = /\$\{(\w+)[^}]*\}|\$(\w+)/g;

interface Findings {
  evidence: Evidence[];
  doubts: string[];
  variables: Set<string>;
  builds: boolean;
}

export async function detectCompose(tree: Tree, others: Candidate[]): Promise<Candidate[]> {
  const base = await tree.find('.', ...NAMES);
  if (!base) return [];
  const stem = base.replace(/\.\w+$/, '');
  const files = present(base, await tree.find('.', `${stem}.override.yml`, `${stem}.override.yaml`));
  const findings: Findings = { evidence: [], doubts: [], variables: new Set(), builds: false };
  for (const file of files) {
    const data = await readYaml(tree, file);
    if (!data) return [];
    inspect(file, data, findings);
  }
  const { evidence, doubts, variables, builds } = findings;
  if (!evidence.length) return [];
  if (builds && others.some(({ doubt }) => !doubt))
    doubts.push('It builds an image, which may be the app that is also run without Docker.');

  const isUsual = files.every((file) => file === file.toLowerCase());
  const compose = ['docker compose', ...(isUsual ? [] : files.map((file) => `-f ${quotePath(file)}`))].join(
    ' ',
  );
  const hasPort = variables.delete('PORT');
  return [
    {
      kind: 'Compose',
      dir: '.',
      label: hasPort && !others.length ? undefined : 'compose',
      definition: {
        command: `${compose} up`,
        stop: `${compose} stop`,
        ...(!hasPort && { port: false }),
        // The first start pulls or builds the images.
        ...((hasPort || variables.size > 0) && { ready: { timeoutSeconds: 900 } }),
      },
      evidence,
      doubt: doubts[0],
      portVariables: [...variables],
    },
  ];
}

function inspect(file: string, data: Table, findings: Findings): void {
  const { evidence, doubts, variables } = findings;
  // A service with a profile does not start unless it is asked for.
  const services = Object.entries(tableOf(data.services)).filter(
    ([, one]) => !listOf(tableOf(one).profiles).length,
  );
  if (services.length)
    evidence.push({ file, text: `Services: ${services.map(([name]) => name).join(', ')}` });
  if (data.include) {
    evidence.push({ file, text: 'Includes other files' });
    doubts.push('It includes other files, which were not checked for fixed ports.');
  }
  for (const [name, value] of services) {
    const service = tableOf(value);
    findings.builds ||= Boolean(service.build);
    for (const port of listOf(service.ports)) {
      const host = hostPortOf(port);
      if (!host) continue;
      evidence.push({ file, text: `${name} publishes ${typeof port === 'string' ? port : host}` });
      const variable = /^\$\{([A-Za-z_]\w*)\}$/.exec(host)?.[1];
      if (variable && !variable.startsWith('DROVER_')) variables.add(variable);
      else {
        const better = `\${${name.toUpperCase().replace(/\W/g, '_')}_PORT:-${host}}`;
        doubts.push(
          `${name} publishes port ${host}, which only one workspace can have. Put ${better} there.`,
        );
      }
    }
    if (isFixed(service.container_name))
      doubts.push(`${name} has a container_name, which only one workspace can have. Remove it.`);
    if (service.network_mode === 'host')
      doubts.push(`${name} uses the host's network, so its ports collide between workspaces.`);
    if (tableOf(service.extends).file)
      doubts.push(`${name} extends another file, which was not checked for fixed ports.`);
  }
  for (const [name, volume] of Object.entries(tableOf(data.volumes)))
    if (tableOf(volume).external || isFixed(tableOf(volume).name))
      doubts.push(`The volume ${name} has a fixed name, so all workspaces would share its data.`);
}

const isFixed = (name: unknown): boolean =>
  typeof name === 'string' && !name.includes('COMPOSE_PROJECT_NAME');

/** A number, a range or `${NAME}`. Nothing if Docker picks the port. */
function hostPortOf(port: unknown): string | undefined {
  const { published } = tableOf(port);
  const given =
    typeof port === 'string'
      ? port
      : typeof published === 'string' || typeof published === 'number'
        ? `${published}:`
        : '';
  const plain = given
    .slice(0, 500)
    .replace(VARIABLE, (_all, braced?: string, bare?: string) => `\${${braced ?? bare}}`);
  const host = plain.split(':').at(-2);
  return host && host !== '0' ? host : undefined;
}
