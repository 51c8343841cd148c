// A form's texts, which outlast the folding of their fields.
import { useState, type ChangeEvent } from 'react';

interface Bound {
  value: string;
  onChange: (event: ChangeEvent<HTMLInputElement | HTMLTextAreaElement>) => void;
}

export function useTexts<Name extends string>(
  initial: Record<Name, string>,
): [Record<Name, string>, (name: Name) => Bound] {
  const [texts, setTexts] = useState(initial);
  const bind = (name: Name): Bound => ({
    value: texts[name],
    onChange: ({ target: { value } }) => setTexts((earlier) => ({ ...earlier, [name]: value })),
  });
  return [texts, bind];
}
