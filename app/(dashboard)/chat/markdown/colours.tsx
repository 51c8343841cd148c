// Syntax colours for a few lines of code. The parsers load after the text shows.
import { useEffect, useState, type ReactNode } from 'react';
import { piecesOf, type Stretch, type Token } from '../../review/diff/pieces';
import type { Colours } from '../../review/diff/syntax';

/** More is left plain. */
const COLOURED_CHARS = 100_000;

/** `kind` is a language's name, or a file's path. */
export function useColours(kind: string, code: string): Colours | undefined {
  const [found, setFound] = useState<{ colours: Colours }>();
  useEffect(() => {
    if (!kind || code.length > COLOURED_CHARS) return;
    const stop = new AbortController();
    async function paint(): Promise<void> {
      const { colour, languageNamed, languageOf } = await import('../../review/diff/syntax');
      const language = (await languageNamed(kind)) ?? (await languageOf(kind));
      if (language) setFound({ colours: await colour(language, code.split('\n'), stop.signal) });
    }
    // Plain text will do, and the next token aborts it anyway.
    void Promise.allSettled([paint()]);
    return () => stop.abort();
  }, [kind, code]);
  return found?.colours;
}

interface ColouredProps {
  text: string;
  tokens?: Token[];
  changes?: Stretch[];
}

export function Coloured({ text, tokens = [], changes = [] }: ColouredProps): ReactNode {
  return piecesOf(text, tokens, changes).map(({ text: part, style, changed }, index) => {
    if (changed) return <mark key={index}>{part}</mark>;
    return style ? (
      <span key={index} style={style}>
        {part}
      </span>
    ) : (
      part
    );
  });
}
