import { Info, X } from 'lucide-react';
import { notify, useNotices } from '../../state/notices.ts';
import { IconButton } from '../fields/IconButton.tsx';
import { ProblemNote } from './ProblemNote.tsx';

export function Messages() {
  const notices = useNotices((state) => state.notices);
  return (
    <>
      <ProblemNote />
      <div role="status" className="notices">
        {Object.entries(notices).map(
          ([topic, text]) =>
            text && (
              <div key={topic} className="bar">
                <Info size={18} aria-hidden />
                <p>{text}</p>
                <IconButton label="Dismiss notice" icon={X} onClick={() => notify(topic, undefined)} />
              </div>
            ),
        )}
      </div>
    </>
  );
}
