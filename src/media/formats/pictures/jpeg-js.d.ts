// The decoder alone, since the encoder needs Node's Buffer.
declare module 'jpeg-js/lib/decoder.js' {
  export { decode as default } from 'jpeg-js';
}
