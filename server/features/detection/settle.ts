// Turns candidates into guesses: named, valid, and no more than a workspace can hold.
import { type Guess, serviceDefinition } from '@/lib/contracts/service-definition';
import { LIMITS } from '@/lib/limits';
import { mistakesIn, validate } from '@/lib/validation';
import type { Candidate } from './candidate';
import { Names, wishesOf } from './names';
import type { Tree } from './tree';

const EVIDENCE_CHARS = 300;
const EVIDENCE_ITEMS = 10;

export function settle(tree: Tree, candidates: Candidate[]): { guesses: Guess[]; ports: string[] } {
  const names = new Names();
  // Certain ones choose first, so that an uncertain newcomer renames nothing that runs.
  const kept = withinLimits(tree, [
    ...candidates.filter((one) => !one.doubt),
    ...candidates.filter((one) => one.doubt),
  ]);
  const named = kept.map((candidate) => ({ candidate, name: names.take(wishesOf(candidate)) }));

  const ports: string[] = [];
  const guesses = named.flatMap(({ candidate, name }): Guess[] => {
    const { kind, dir, doubt, evidence } = candidate;
    const { command, ...rest } = candidate.definition;
    const own = (candidate.portVariables ?? []).map((variable) => {
      const stem = variable.replace(/_PORT$/i, '');
      return { variable, port: names.take([stem, `${name}-${stem}`]) };
    });
    const unset = own.filter(
      ({ variable, port }) => variable !== `${port.toUpperCase().replaceAll('-', '_')}_PORT`,
    );
    const checked = validate(serviceDefinition, {
      command,
      ...(dir !== '.' && { cwd: dir }),
      ...rest,
      ...(unset.length > 0 && {
        env: Object.fromEntries(unset.map(({ variable, port }) => [variable, `{${port}.port}`])),
      }),
      ...(own[0] && rest.port === false && { ready: { port: own[0].port, ...rest.ready } }),
      ...(doubt && { auto: false }),
    });
    if (!checked.success) {
      tree.report(
        `${evidence[0]?.file}: ${name} cannot be a service: ${mistakesIn(checked.error, 'It')}`,
        'Correct the file, or add the service to drover.toml.',
      );
      return [];
    }
    ports.push(...own.map(({ port }) => port));
    const shown = evidence.slice(0, EVIDENCE_ITEMS).map(({ file, text }) => ({ file, text: shorten(text) }));
    return [{ name, kind, definition: checked.data, evidence: shown, doubt: doubt ? shorten(doubt) : null }];
  });
  return { guesses, ports };
}

function shorten(text: string): string {
  const cut = text.length > EVIDENCE_CHARS ? `${text.slice(0, EVIDENCE_CHARS - 1)}…` : text;
  return cut.replace(/[\x00-\x1f]/g, ' ').toWellFormed();
}

function withinLimits(tree: Tree, candidates: Candidate[]): Candidate[] {
  const kept: Candidate[] = [];
  const left: Candidate[] = [];
  let ports = 0;
  for (const candidate of candidates) {
    const needs = Number(candidate.definition.port !== false) + (candidate.portVariables?.length ?? 0);
    const fits = kept.length < LIMITS.services && ports + needs <= LIMITS.portsPerWorkspace;
    (fits ? kept : left).push(candidate);
    if (fits) ports += needs;
  }
  if (left[0])
    tree.report(
      `A workspace has room for ${LIMITS.services} services and ${LIMITS.portsPerWorkspace} ports, so detection left out ${left.length}, starting with one from ${left[0].evidence[0]?.file}.`,
      'List the ones that you need in drover.toml.',
    );
  return kept;
}
