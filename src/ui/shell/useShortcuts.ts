import { useEffect, useEffectEvent } from 'react';

const TYPING = 'input:not([type=checkbox], [type=radio]), select, textarea';
/** Keys that act again while they are held. */
const REPEATING = [',', '.'];
/** Space presses these. */
const PRESSABLE = 'button, summary, input, a';

/** Keys are as `KeyboardEvent.key` names them, with letters in lower case. An open dialog keeps all keys. */
export function useShortcuts(actions: Record<string, ((event: KeyboardEvent) => void) | undefined>): void {
  const onKey = useEffectEvent((event: KeyboardEvent) => {
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const action = Object.hasOwn(actions, key) && actions[key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey || document.querySelector('dialog[open]'))
      return;
    const isIn = (selector: string) => event.target instanceof Element && event.target.matches(selector);
    if ((key !== 'Escape' && isIn(TYPING)) || (key === ' ' && isIn(PRESSABLE))) return;
    event.preventDefault();
    if (!event.repeat || REPEATING.includes(key)) action(event);
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent) => onKey(event);
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  }, []);
}
