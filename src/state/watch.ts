export interface Store {
  subscribe(listener: () => void): () => void;
}

/** Calls `act` at once, and whenever a change in the stores makes `read` give something new. Returns the way to stop. */
export function watch<Value>(
  stores: readonly Store[],
  read: () => Value,
  act: (value: Value) => void,
): () => void {
  let last = '';
  const check = () => {
    const value = read();
    const text = JSON.stringify(value);
    if (text === last) return;
    last = text;
    act(value);
  };
  check();
  const stops = stores.map((store) => store.subscribe(check));
  return () => {
    for (const stop of stops) stop();
  };
}
