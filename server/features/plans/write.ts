// Writes a plan as the features.md that parse.ts reads.

export interface Written {
  id: string;
  title: string;
  body: string;
  status: string;
  paths: string[];
  dependsOn: string[];
}

export function writePlan(name: string, intro: string, tasks: Written[]): string {
  const numbers = new Map(tasks.map(({ id }, index) => [id, index + 1]));
  const sections = tasks.map(({ id, title, body, status, paths, dependsOn }) => {
    const needs = dependsOn.flatMap((other) => numbers.get(other) ?? []).map((number) => `Feature ${number}`);
    const fields = [
      `- Status: ${status === 'done' ? status : status === 'blocked' ? 'todo' : status}`,
      `- Dependencies: ${needs.join(', ') || 'none'}`,
      ...(paths.length > 0 ? [`- Paths: ${paths.map((path) => `\`${path}\``).join(', ')}`] : []),
    ];
    return [`## Feature ${numbers.get(id)}: ${title}`, fields.join('\n'), body];
  });
  return `${[`# ${name}`, intro, ...sections.flat()].filter(Boolean).join('\n\n')}\n`;
}
