import { TriangleAlert, X } from 'lucide-react';
import { type Place, showProblem, useNotices } from '../../state/notices.ts';
import { IconButton } from '../fields/IconButton.tsx';

const reveal = (bar: HTMLElement | null) => void bar?.scrollIntoView({ block: 'nearest' });

/** The problem, if it belongs to this place. With none, this is the top of the page. */
export function ProblemNote({ place }: { place?: Place }) {
  const problem = useNotices(({ problem }) => (problem?.place === place ? problem : undefined));
  if (!problem) return null;
  const { message, details } = problem;
  return (
    <div className="bar problem" data-place={place} ref={place && reveal}>
      <TriangleAlert size={18} aria-hidden />
      <p role="alert">{message}</p>
      {details && (
        <>
          <pre>{details}</pre>
          <button type="button" onClick={() => navigator.clipboard.writeText(details)}>
            Copy details
          </button>
        </>
      )}
      <IconButton label="Dismiss error" icon={X} onClick={() => showProblem(undefined)} />
    </div>
  );
}
