// The camera's registers: the OV534 bridge's by control transfer, and the OV772x sensor's through the bridge (SCCB).
import type { Step } from './writes.ts';

const SCCB = { register: 0xf2, written: 0xf3, read: 0xf4, operation: 0xf5, status: 0xf6 };
const OPERATIONS = { write: 0x37, address: 0x33, read: 0xf9 };
const [DONE, FAILED] = [0, 4];
/** An operation takes about 0.3 ms, and each look at its status at least one USB microframe of 0.125. */
const MOST_LOOKS = 50;

const setup = (index: number) =>
  ({ requestType: 'vendor', recipient: 'device', request: 1, value: 0, index }) as const;

const pairsOf = (text: string) =>
  text.split(' ').map((pair) => pair.split('=').map((digits) => Number.parseInt(digits, 16)));

/** A sensor's register takes several transfers, so its calls must not overlap. */
export class Bus {
  constructor(private readonly device: USBDevice) {}

  async writeBridge(register: number, value: number): Promise<void> {
    const { status } = await this.device.controlTransferOut(setup(register), Uint8Array.of(value));
    if (status !== 'ok') throw new Error(`a write to bridge register ${register} ended in ${status}`);
  }

  async readBridge(register: number): Promise<number> {
    const { status, data } = await this.device.controlTransferIn(setup(register), 1);
    if (!data?.byteLength) throw new Error(`a read of bridge register ${register} ended in ${status}`);
    return data.getUint8(0);
  }

  async writeSensor(register: number, value: number): Promise<void> {
    await this.writeBridge(SCCB.register, register);
    await this.writeBridge(SCCB.written, value);
    await this.operate(OPERATIONS.write, register);
  }

  async readSensor(register: number): Promise<number> {
    await this.writeBridge(SCCB.register, register);
    await this.operate(OPERATIONS.address, register);
    await this.operate(OPERATIONS.read, register);
    return this.readBridge(SCCB.read);
  }

  async send(steps: readonly Step[]): Promise<void> {
    for (const step of steps) {
      if ('waitMs' in step) await new Promise((resolve) => setTimeout(resolve, step.waitMs));
      if ('bridge' in step) for (const [at, value] of pairsOf(step.bridge)) await this.writeBridge(at, value);
      if ('sensor' in step) for (const [at, value] of pairsOf(step.sensor)) await this.writeSensor(at, value);
    }
  }

  private async operate(operation: number, register: number): Promise<void> {
    await this.writeBridge(SCCB.operation, operation);
    for (let look = 0; look < MOST_LOOKS; look++) {
      const status = await this.readBridge(SCCB.status);
      if (status === DONE) return;
      if (status === FAILED) break;
    }
    throw new Error(`the sensor did not answer for register ${register}`);
  }
}
