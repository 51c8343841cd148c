// Whether an element is scrolled into view, so that costly reads wait until someone can see them.
import { useCallback, useState, type RefCallback } from 'react';

/** A little ahead of the scroll. */
const MARGIN = '100px';

export function useOnScreen(): [RefCallback<Element>, boolean] {
  const [onScreen, setOnScreen] = useState(false);
  const watch = useCallback((element: Element | null) => {
    if (!element) return;
    const observer = new IntersectionObserver(
      (entries) => setOnScreen(entries.at(-1)?.isIntersecting ?? false),
      { rootMargin: MARGIN },
    );
    observer.observe(element);
    return () => observer.disconnect();
  }, []);
  return [watch, onScreen];
}
