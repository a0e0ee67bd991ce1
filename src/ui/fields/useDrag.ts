import { type PointerEvent, useRef } from 'react';

/** CSS pixels. A shorter movement is a click. */
const SLOP = 6;

/** Tells a drag from a click, and a finger that drags sideways from one that scrolls the page. */
export function useDrag() {
  const press = useRef({ x: 0, y: 0, isDown: false, isTouch: false, isDrag: false }).current;
  return {
    press,
    /** Spread them on the element, whose `touch-action` must be `pan-y`. */
    watchers: {
      onPointerDownCapture({ clientX, clientY, pointerType }: PointerEvent) {
        Object.assign(press, {
          x: clientX,
          y: clientY,
          isDown: true,
          isTouch: pointerType === 'touch',
          isDrag: false,
        });
      },
      onPointerMoveCapture({ clientX, clientY }: PointerEvent) {
        const [across, down] = [Math.abs(clientX - press.x), Math.abs(clientY - press.y)];
        press.isDrag ||=
          press.isDown && (press.isTouch ? across > Math.max(SLOP, down) : Math.hypot(across, down) > SLOP);
      },
      onPointerUpCapture() {
        press.isDown = false;
      },
      onPointerCancelCapture() {
        press.isDown = false;
      },
    },
  };
}

/** Where a pointer is on its element, from 0 to 1. */
export function shareAcross({
  clientX,
  currentTarget,
}: Pick<PointerEvent, 'clientX' | 'currentTarget'>): number {
  const { left, width } = currentTarget.getBoundingClientRect();
  return Math.max(0, Math.min(1, (clientX - left) / width));
}
