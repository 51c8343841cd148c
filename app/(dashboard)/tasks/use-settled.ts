// A value that follows typing, but only once there is a pause.
import { useEffect, useState } from 'react';

export function useSettled(value: string, pauseMs = 150): string {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), pauseMs);
    return () => clearTimeout(timer);
  }, [value, pauseMs]);
  return settled;
}
