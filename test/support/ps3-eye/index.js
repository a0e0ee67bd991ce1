// The simulated PS3 Eye, in Node and in the production build.
import { readFileSync } from 'node:fs';
import './simulator.js';

const read = (name) => readFileSync(new URL(name, import.meta.url), 'utf8');
const writes = read('writes.csv');

/** The scene's red patch and its blue one. */
export const CORNERS = [
  [0.05, 0.05],
  [0.95, 0.95],
];
export const CORNER_COLORS = [200, 40, 40, 40, 40, 200];

export const simulatedEye = (options) => globalThis.simulatePs3Eye({ writes, ...options }).device;

/** Runs in the page and in the driver's worker. Each has a camera of its own, and the worker's reports to the page. */
function install(options) {
  const channel = new BroadcastChannel('eye');
  const usb = globalThis.simulatePs3Eye({ ...options, onChange: (report) => channel.postMessage(report) });
  Object.defineProperty(navigator, 'usb', { value: usb });
  if (!globalThis.window) return;
  channel.onmessage = ({ data }) => Object.assign(window, { eye: data });
  const { getDevices, requestDevice } = usb;
  window.prompts = 0;
  usb.getDevices = async () => (window.prompts > 0 ? getDevices() : []);
  usb.requestDevice = (request) => requestDevice(request).finally(() => window.prompts++);
}

/** Options for `launch`. `window.eye` then holds the camera's latest report. */
export function withEye(options = {}) {
  const script = `${read('simulator.js')};(${install})(${JSON.stringify({ writes, ...options })});\n`;
  return { init: script, preface: (path) => path.includes('eye.worker') && script };
}
