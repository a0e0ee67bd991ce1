const starters = new Map<string, string>();

/**
 * Starts a worker under the page's content security policy. A worker loaded from its own address
 * takes its policy from headers, which static hosts do not send; one started from a blob inherits it.
 */
export function spawn(url: string, name: string): Worker {
  let starter = starters.get(url);
  if (!starter) {
    const address = JSON.stringify(new URL(url, import.meta.url).href);
    starter = URL.createObjectURL(new Blob([`import ${address};`], { type: 'text/javascript' }));
    starters.set(url, starter);
  }
  return new Worker(starter, { type: 'module', name });
}

/** Either end of a typed conversation with a worker. */
export interface Channel<Sent, Received> {
  postMessage(message: Sent, transfer?: Transferable[]): void;
  onmessage: ((event: MessageEvent<Received>) => void) | null;
}

/** A worker's own end. A rejection that nobody handles is raised as an error, so that its owner hears of it. */
export function workerScope<Sent, Received>(): Channel<Sent, Received> {
  addEventListener('unhandledrejection', (event) => reportError(event.reason));
  return globalThis as unknown as Channel<Sent, Received>;
}
