// The register writes that start the camera, as they were recorded on the bus from a working driver. Most are
// undocumented, so all are sent. Each is register=value, in hexadecimal.

export type Step = { readonly bridge: string } | { readonly sensor: string } | { readonly waitMs: number };

export const RESET: readonly Step[] = [
  { bridge: 'e7=3a e0=08' },
  { waitMs: 100 },
  { bridge: 'f1=42' },
  { sensor: '12=80' },
  { waitMs: 10 },
];

export const SET_UP: readonly Step[] = [
  { bridge: 'e7=3a f1=42 92=01 93=18 94=10 95=10 e2=00 e7=3e 96=00 97=20 97=20 97=20 97=0a 97=3f' },
  { bridge: '97=4a 97=20 97=15 97=0b 8e=40 1f=81 c0=50 c1=3c c2=01 c3=01 50=89 88=08 8d=00 8e=00' },
  { bridge: '1c=00 1d=00 1d=02 1d=00 1d=01 1d=2c 1d=00 1c=0a 1d=08 1d=0e 34=05 e3=04 89=00 76=00' },
  { bridge: 'e7=2e 31=f9 25=42 21=f0 e5=04' },
  { sensor: '12=80 3d=00 12=01 11=01 14=40 15=00 63=aa 64=87 66=00 67=02 17=26 18=a0 19=07 1a=f0' },
  { sensor: '29=a0 2a=00 2c=f0 20=10 4e=0f 3e=f3 0d=41 32=00 13=f0 22=7f 23=03 24=40 25=30 26=a1' },
  { sensor: '2a=00 2b=00 13=f7 0c=c0 11=00 0d=41 8e=00' },
  { bridge: 'e0=09' },
];

/** By the picture's width. */
export const SIZES: Record<number, readonly Step[]> = {
  320: [
    { bridge: '1c=00 1d=00 1d=02 1d=00 1d=00 1d=4b 1d=00 c0=28 c1=1e' },
    { sensor: '12=41 17=3f 18=50 19=03 1a=78 29=50 2c=78 65=2f' },
  ],
  640: [
    { bridge: '1c=00 1d=00 1d=02 1d=00 1d=01 1d=2c 1d=00 c0=50 c1=3c' },
    { sensor: '12=01 17=26 18=a0 19=07 1a=f0 29=a0 2c=f0 65=20' },
  ],
};

/** The picture's controls, with neutral red and blue gains. */
export const CONTROLS: readonly Step[] = [
  {
    sensor: '13=f0 64=84 00=34 08=00 10=f0 63=aa 01=80 02=80 9b=14 9c=25 91=00 8e=00 42=80 43=80 44=80 0c=c0',
  },
];
