import { useEffect, useState } from 'react';

/** Takes files dropped anywhere on the page. Returns whether any are being held over it. */
export function useFileDrop(onFiles: (files: File[]) => void): boolean {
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
          if (type === 'drop') onFiles([...event.dataTransfer.files]);
        },
        { signal: mounted.signal },
      );
    (['dragover', 'dragleave', 'drop'] as const).forEach(listen);
    return () => mounted.abort();
  }, [onFiles]);
  return isOver;
}
