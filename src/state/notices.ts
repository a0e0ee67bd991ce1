import { create } from 'zustand';
import type { Problem } from '../media/problem.ts';

interface Notices {
  /** Something failed. */
  readonly problem: Problem | undefined;
  /** Something went otherwise than asked. A topic's newest replaces its last. */
  readonly notices: Readonly<Record<string, string | undefined>>;
}

export const useNotices = create<Notices>(() => ({ problem: undefined, notices: {} }));

export const showProblem = (problem: Problem | undefined): void => useNotices.setState({ problem });

export const notify = (topic: string, text: string | undefined): void =>
  useNotices.setState(({ notices }) => ({ notices: { ...notices, [topic]: text } }));
