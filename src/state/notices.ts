import { create } from 'zustand';
import type { Problem } from '../media/problem.ts';

/** The parts of the page that show their own problems, beside the control. */
export type Place = 'modes' | 'camera' | 'handover';

interface Notices {
  /** Something failed. */
  readonly problem: (Problem & { readonly place?: Place }) | undefined;
  /** Something went otherwise than asked. A topic's newest replaces its last. */
  readonly notices: Readonly<Record<string, string | undefined>>;
}

export const useNotices = create<Notices>(() => ({ problem: undefined, notices: {} }));

export const showProblem = (problem: Problem | undefined, place?: Place): void =>
  useNotices.setState({ problem: problem && { ...problem, place } });

export const notify = (topic: string, text: string | undefined): void =>
  useNotices.setState(({ notices }) => ({ notices: { ...notices, [topic]: text } }));
