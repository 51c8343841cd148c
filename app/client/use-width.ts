// The width of an element, for the choices that a container query cannot make.
import { useCallback, useState, type RefCallback } from 'react';

export function useWidth(): [RefCallback<HTMLElement>, number] {
  const [width, setWidth] = useState(0);
  const measure = useCallback((element: HTMLElement | null) => {
    if (!element) return;
    // A hidden element has no width, and should come back as it was.
    const read = (): void => setWidth((earlier) => element.offsetWidth || earlier);
    const observer = new ResizeObserver(read);
    observer.observe(element);
    read();
    return () => observer.disconnect();
  }, []);
  return [measure, width];
}
