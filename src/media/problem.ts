/** What went wrong and the way out, in a form that can cross to another thread. */
export interface Problem {
  readonly message: string;
  /** Facts to copy into a report. */
  readonly details?: string;
}

export class ProblemError extends Error implements Problem {}

export const toProblem = (error: unknown): Problem => ({
  message: error instanceof Error ? error.message : String(error),
});
