import { useEffect, useState } from 'react';

/** Takes a file dropped anywhere on the page. Returns whether one is being held over it. */
export function useFileDrop(onFile: (file: File) => void): boolean {
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    const mounted = new AbortController();
    const listen = (type: 'dragover' | 'dragleave' | 'drop') =>
      addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes('Files')) return;
          event.preventDefault();
          setOver(type === 'dragover');
          if (type === 'drop' && event.dataTransfer.files[0]) onFile(event.dataTransfer.files[0]);
        },
        { signal: mounted.signal },
      );
    (['dragover', 'dragleave', 'drop'] as const).forEach(listen);
    return () => mounted.abort();
  }, [onFile]);
  return isOver;
}
