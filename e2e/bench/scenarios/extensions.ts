// What an extension costs an action that it vetoes, and one that it does not.
import { extensionsOf } from '../../support/extensions';
import { type Figure, interleave, median, type Scenario } from '../figures';

const ROUNDS = 600;

const extensions: Scenario = async (stage) => {
  async function subject(name: string, vetoed?: string) {
    const drover = await stage.drover();
    const { id } = await drover.project('shop');
    if (vetoed) await extensionsOf(drover).install('guard', `drover.veto('${vetoed}', () => {});`);
    return { name, read: () => drover.api.call('projects.get', { id }) };
  }
  const subjects = [
    await subject('None'),
    await subject('another action', 'git.push'),
    await subject('this action', 'projects.get'),
  ];
  const samples = await interleave(subjects, ROUNDS, async ({ read }) => {
    const start = performance.now();
    await read();
    return performance.now() - start;
  });

  const without = median(samples.None);
  return Object.entries({ 'another action': 1.15, 'this action': 1.75 }).map(([name, atMost]): Figure => ({
    name: `Reading a project, with a veto on ${name}`,
    unit: 'ms',
    values: { Drover: median(samples[name]), 'No extension': without },
    ratio: { value: median(samples[name]) / without, of: '× no extension', atMost },
  }));
};
export default extensions;
