// Exposure, gain and white balance, in the OV772x sensor.
import type { ControlState, GainName, LockName } from '../controls.ts';
import type { Bus } from './bus.ts';
import type { EyeMode } from './modes.ts';

const REGISTERS = { gain: 0x00, blue: 0x01, red: 0x02, exposureHigh: 0x08, exposureLow: 0x10 };
/** The value of a red or blue gain of 1. */
const NEUTRAL = 0x80;

/** The low four bits are sixteenths, and each of the high four doubles the gain. */
const gainOf = (byte: number) =>
  (1 + (byte & 15) / 16) * 2 ** [4, 5, 6, 7].filter((bit) => byte & (1 << bit)).length;

function gainByte(gain: number): number {
  const doublings = Math.floor(Math.log2(gain));
  return (((1 << doublings) - 1) << 4) | Math.min(15, Math.round(16 * (gain / 2 ** doublings - 1)));
}

export class Sensor {
  private readonly locks = { exposure: false, 'white balance': false };
  private readonly rowMs: number;

  constructor(
    private readonly bus: Bus,
    private readonly mode: EyeMode,
  ) {
    this.rowMs = 1000 / (mode.trueFps * mode.rows);
  }

  /** The gain goes with the exposure. Once it stops adjusting, the sensor keeps the values that it chose. */
  async lock(changes: Partial<Record<LockName, boolean>>): Promise<void> {
    const { exposure, 'white balance': balance } = Object.assign(this.locks, changes);
    await this.bus.writeSensor(0x13, 0xf0 | (exposure ? 0 : 0b101) | (balance ? 0 : 0b010));
    await this.bus.writeSensor(0x64, exposure && balance ? 0x84 : 0x87);
    await this.bus.writeSensor(0x63, balance ? 0xaa : 0xe0);
  }

  async setExposure(ms: number): Promise<void> {
    const rows = Math.max(1, Math.min(this.mode.rows, Math.round(ms / this.rowMs)));
    await this.lock({ exposure: true });
    await this.bus.writeSensor(REGISTERS.exposureHigh, rows >> 8);
    await this.bus.writeSensor(REGISTERS.exposureLow, rows & 255);
  }

  async setGain(name: GainName, gain: number): Promise<void> {
    await this.lock(name === 'gain' ? { exposure: true } : { 'white balance': true });
    await this.bus.writeSensor(
      REGISTERS[name],
      name === 'gain' ? gainByte(gain) : Math.round(NEUTRAL * gain),
    );
  }

  async read(): Promise<ControlState> {
    const read = (name: keyof typeof REGISTERS) => this.bus.readSensor(REGISTERS[name]);
    const rows = 256 * (await read('exposureHigh')) + (await read('exposureLow'));
    const color = (byte: number) => ({ value: byte / NEUTRAL, min: 0.25, max: 1.99 });
    return {
      locks: { ...this.locks },
      exposureMs: { value: rows * this.rowMs, min: this.rowMs, max: this.mode.rows * this.rowMs },
      gains: {
        gain: { value: gainOf(await read('gain')), min: 1, max: gainOf(0xff) },
        red: color(await read('red')),
        blue: color(await read('blue')),
      },
    };
  }
}
