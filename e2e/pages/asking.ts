// A program that asks a question as an agent does.

const report = (state: string) => String.raw`printf '\033]7501;state=${state}\033\\'`;

/** Fields for a session. With `onEnter` it asks only once it has read a line. */
export function asker(question: string, { name = 'asker', onEnter = false } = {}) {
  const ask = report(`blocked:msg=${Buffer.from(question).toString('base64')}`);
  const script = `${ask}; read answer; ${report('idle')}; echo "got $answer"; read line`;
  return { name, command: ['sh', '-c', onEnter ? `read go; ${script}` : script] };
}
