// Names why a request got no answer at all.
import type { Finding } from '@/lib/contracts/providers';
import { codeOf } from '@/lib/errors';

const CERTIFICATE_FAULTS: [RegExp, what: string, hint: string][] = [
  [/EXPIRED|NOT_YET_VALID/, 'is out of date', "Renew it, or check this machine's clock."],
  [/ALTNAME/, 'is for another name', 'Use the name that is in the certificate.'],
  [
    /CERT|UNABLE_TO_VERIFY/,
    'is not signed by an authority that this machine trusts',
    "Export NODE_EXTRA_CA_CERTS in your shell's profile, as the path of the authority's certificate.",
  ],
];

export function timedOut(baseUrl: string, seconds: number): Finding {
  return {
    cause: 'timeout',
    message: `${new URL(baseUrl).host} did not answer within ${seconds} s.`,
    hint: 'A local server may still be loading the model, so test again. Otherwise check the address, and any firewall or VPN.',
  };
}

export function whyNoAnswer(error: unknown, baseUrl: string): Finding {
  const { host, hostname, port } = new URL(baseUrl);
  const code = codeOf(error) ?? 'unknown error';
  if (code === 'ECONNREFUSED') {
    const start = port === '11434' ? 'Start Ollama with `ollama serve`' : 'Start the server';
    const isLocal = /^(localhost|127\.|\[::1\])/.test(hostname);
    const where = isLocal
      ? `${hostname} is the machine that Drover runs on.`
      : 'It must listen on more than its own loopback.';
    const hint = `${start}, or correct the port. ${where}`;
    return { cause: 'not_listening', message: `Nothing is listening at ${host}.`, hint };
  }
  if (code === 'ENOTFOUND' || code.startsWith('EAI_')) {
    const hint = 'Check its spelling, and that the machine that Drover runs on is online.';
    return { cause: 'unknown_host', message: `The host ${hostname} cannot be found.`, hint };
  }
  if (code === 'EPROTO' || /WRONG_VERSION|PACKET_LENGTH/.test(code)) {
    const plain = baseUrl.replace(/^https/, 'http');
    const message = `${host} does not speak https.`;
    return {
      cause: 'wrong_address',
      message,
      hint: `On a network that you trust, use ${plain}.`,
      baseUrl: plain,
    };
  }
  const [, what, hint] = CERTIFICATE_FAULTS.find(([pattern]) => pattern.test(code)) ?? [];
  if (hint) return { cause: 'certificate', message: `The certificate of ${host} ${what}.`, hint };
  if (code === 'ECONNRESET' || code.startsWith('HPE_'))
    return {
      cause: 'unreachable',
      message: `${host} hung up without a whole HTTP answer.`,
      hint: `Check the port${baseUrl.startsWith('http:') ? ', whether it needs https,' : ''} and the server's log.`,
    };
  return {
    cause: 'unreachable',
    message: `${host} cannot be reached (${code}).`,
    hint: 'Check the address, and any proxy, firewall or VPN on the machine that Drover runs on.',
  };
}
