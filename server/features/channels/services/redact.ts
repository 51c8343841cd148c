// Takes tokens out of what a service or a library says.

/** Also as a URL has them. Of a Telegram token, the part after the colon is the secret, and may come alone. */
export function redact(text: string, tokens: string[]): string {
  return tokens
    .flatMap((token) => [token, encodeURIComponent(token), token.slice(token.indexOf(':') + 1)])
    .filter(Boolean)
    .sort((one, other) => other.length - one.length)
    .reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
}
