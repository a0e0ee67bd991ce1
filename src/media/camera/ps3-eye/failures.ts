// What to tell the owner of a PS3 Eye that does not start.

export const EYE_UNPLUGGED =
  'The PS3 Eye was unplugged, or stopped answering. Plug it in again and press Connect a PS3 Eye.';

export const EYE_NOT_CHOSEN =
  'No PS3 Eye was chosen. Plug it in, press Connect a PS3 Eye, and pick “USB Camera” in the browser’s list.';

export const NO_PICTURE =
  'The PS3 Eye sent no picture. Plug it straight into the computer, with no hub, or add ?camera=320x240@30 to the address. This driver was tried only against a simulator, so please report the details below.';

const OTHERS = 'Close other programs and tabs that use it.';

/** For a camera that cannot be opened or claimed. */
export function describeTaken(userAgent: string): string {
  const wayOut = /Windows/.test(userAgent)
    ? `Give its “Interface 0” the WinUSB driver once, with Zadig, and plug it in again. ${OTHERS}`
    : /Macintosh/.test(userAgent)
      ? `${OTHERS} Then plug it in again.`
      : 'On Linux the kernel’s own driver serves it, so press Start camera instead.';
  return `Another driver or program holds the PS3 Eye. ${wayOut}`;
}
