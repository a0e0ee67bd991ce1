// The PS3 Eye's driver has a worker to itself, so that nothing keeps it from asking for the next frame.
import { EyeDriver } from '../../media/camera/ps3-eye/driver.ts';
import { EYE_UNPLUGGED } from '../../media/camera/ps3-eye/failures.ts';
import { isEye } from '../../media/camera/ps3-eye/modes.ts';
import { answerCalls } from '../calls.ts';
import type { EyeNews, EyeService } from './messages.ts';

answerCalls<EyeService, EyeNews>(async (tell) => {
  const device = (await navigator.usb.getDevices()).find(isEye);
  let driver: EyeDriver | undefined;
  return {
    async start(mode, port, userAgent) {
      if (!device) return tell({ problem: { message: EYE_UNPLUGGED } });
      driver = new EyeDriver(
        device,
        mode,
        {
          frame: (mosaic) => port.postMessage(mosaic, [mosaic.data.buffer]),
          controls: (controls) => tell({ controls }),
          failed: (problem) => tell({ problem }),
        },
        userAgent,
      );
      await driver.start();
    },
    lock: (name, locked) => driver?.adjust((sensor) => sensor.lock({ [name]: locked })),
    setExposure: (ms) => driver?.adjust((sensor) => sensor.setExposure(ms)),
    setGain: (name, gain) => driver?.adjust((sensor) => sensor.setGain(name, gain)),
    close: () => driver?.close(),
  };
});
