import { type RefObject, useEffect } from 'react';

/** Tells the stage, as `--around`, the height of all else down to the end of `last`, so that both fit the screen. */
export function useRoom(stage: RefObject<HTMLElement | null>, last: RefObject<HTMLElement | null>): void {
  useEffect(() => {
    const [picture, below] = [stage.current, last.current];
    if (!picture || !below) return;
    const measure = () => {
      if (document.fullscreenElement) return;
      const around = scrollY + below.getBoundingClientRect().bottom - picture.getBoundingClientRect().height;
      picture.style.setProperty('--around', `${Math.ceil(around)}px`);
    };
    const observer = new ResizeObserver(measure);
    observer.observe(below);
    addEventListener('resize', measure);
    return () => {
      observer.disconnect();
      removeEventListener('resize', measure);
    };
  }, [stage, last]);
}
