// When to lower the processing resolution on a machine that cannot keep up, and when to try the higher one again.

/** Seconds with no overload before a try. A try that fails makes the next wait this many times as long. */
const [FIRST_WAIT_SECONDS, BACKOFF] = [8, 3];

export class LoadGovernor {
  private waitSeconds = FIRST_WAIT_SECONDS;
  private calmSince = 0;
  private triedAt = -Infinity;
  private dropped = 0;

  noteOverload(seconds: number): void {
    this.waitSeconds =
      seconds - this.triedAt < 2 * FIRST_WAIT_SECONDS ? BACKOFF * this.waitSeconds : FIRST_WAIT_SECONDS;
    this.calmSince = seconds;
  }

  /** Takes the count of dropped frames, several times a second. True once for each try. */
  hasRoom(dropped: number, seconds: number): boolean {
    if (dropped > this.dropped) this.calmSince = seconds;
    this.dropped = dropped;
    if (seconds - this.calmSince < this.waitSeconds) return false;
    this.calmSince = seconds;
    this.triedAt = seconds;
    return true;
  }
}
