const starters = new Map<string, string>();

/** Whether the service worker serves this page, or served this worker. */
const isServedOffline = (): boolean =>
  typeof window === 'undefined'
    ? location.protocol !== 'blob:'
    : Boolean(navigator.serviceWorker?.controller);

/**
 * Starts a worker under the content security policy. The service worker sends the policy as a header.
 * Until it is there, a blob inherits the page's; but Firefox cannot start a blob's imports offline.
 */
export function spawn(url: string, name: string): Worker {
  if (isServedOffline()) return new Worker(url, { type: 'module', name });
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
