import { Info, TriangleAlert, X } from 'lucide-react';
import { notify, showProblem, useNotices } from '../../state/notices.ts';
import { IconButton } from '../fields/IconButton.tsx';

export function Messages() {
  const { problem, notices } = useNotices();
  return (
    <>
      {problem && (
        <div className="bar problem">
          <TriangleAlert size={18} aria-hidden />
          <p role="alert">{problem.message}</p>
          {problem.details && (
            <>
              <pre>{problem.details}</pre>
              <button type="button" onClick={() => navigator.clipboard.writeText(problem.details ?? '')}>
                Copy details
              </button>
            </>
          )}
          <IconButton label="Dismiss error" icon={X} onClick={() => showProblem(undefined)} />
        </div>
      )}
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
