import { CircleHelp, FolderOpen, Square, SunMoon } from 'lucide-react';
import { useLayoutEffect, useState } from 'react';
import { useSaving } from '../../state/saving.ts';
import { stop, useSession } from '../../state/session.ts';
import { loadStored, store } from '../../state/storage.ts';
import { IconButton } from '../fields/IconButton.tsx';
import { useShortcuts } from './useShortcuts.ts';

function ThemeButton() {
  const [theme, setTheme] = useState(() => loadStored().theme);
  useLayoutEffect(() => {
    if (theme) document.documentElement.dataset.theme = theme;
  }, [theme]);
  const toggle = () => {
    const isDark = theme ? theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
    setTheme(isDark ? 'light' : 'dark');
    store({ theme: isDark ? 'light' : 'dark' });
  };
  return <IconButton label="Switch theme" icon={SunMoon} onClick={toggle} />;
}

/**
 * Esc releases a camera at once, but never ends a recording from a field or a menu. With any other source, it first ends
 * whatever is under way.
 */
function onEscape({ target }: KeyboardEvent): void {
  const isCamera = useSession.getState().source?.kind === 'camera';
  const isTyping =
    target instanceof HTMLSelectElement ||
    target instanceof HTMLTextAreaElement ||
    (target instanceof HTMLInputElement && target.type === 'text');
  const closer = document.querySelector<HTMLElement>('[data-closes-on-escape]');
  if (isTyping && (!isCamera || useSaving.getState().job)) return;
  if (closer && !isCamera) closer.click();
  else stop();
}

export function Header({ onOpen, onHelp }: { onOpen(): void; onHelp(): void }) {
  const source = useSession((session) => session.source);
  useShortcuts({ Escape: source && onEscape });
  return (
    <header className="header">
      <h1>
        <img src="./icon.svg" alt="" width={26} height={26} />
        Eulerscope
      </h1>
      <span className="source-name">{source?.label}</span>
      {source && <IconButton label="Open video" icon={FolderOpen} onClick={onOpen} />}
      <ThemeButton />
      <IconButton label="Help and shortcuts" icon={CircleHelp} onClick={onHelp} />
      {source && (
        <button type="button" onClick={() => stop()}>
          <Square size={13} aria-hidden /> Stop <kbd aria-hidden>Esc</kbd>
        </button>
      )}
    </header>
  );
}
