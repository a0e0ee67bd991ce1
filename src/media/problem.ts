/** What went wrong and the way out, in a form that can cross to another thread. */
export interface Problem {
  readonly message: string;
  /** A shell command that mends the input. */
  readonly command?: string;
}

export class ProblemError extends Error implements Problem {
  constructor(
    message: string,
    readonly command?: string,
  ) {
    super(message);
  }
}

export function toProblem(error: unknown): Problem {
  if (error instanceof ProblemError) return { message: error.message, command: error.command };
  return { message: error instanceof Error ? error.message : String(error) };
}
