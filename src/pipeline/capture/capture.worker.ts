// The capture worker: takes frames from one source, and does nothing slow with them.

import { paintsBlush } from '../../engine/clip/blush.ts';
import type { Mosaic } from '../../media/camera/ps3-eye/driver.ts';
import { Converter } from '../../media/convert.ts';
import { Demo } from '../../media/demo/demo.ts';
import { DEMO_FPS } from '../../media/demo/signals.ts';
import { unpackFacts } from '../../media/files/facts.ts';
import { aboutFile, openVideo } from '../../media/files/open.ts';
import { ProblemError, toProblem } from '../../media/problem.ts';
import { workerScope } from '../../media/spawn.ts';
import { Amplifier } from '../pool/amplifier.ts';
import { FrameRouter, type Send } from './frame-router.ts';
import type { Command, Report, Source } from './messages.ts';
import { Player } from './player.ts';

const STATS_EVERY_MS = 250;

const scope = workerScope<Report, Command>();
const send: Send = (report, transfer) => scope.postMessage(report, transfer);
const converterReady = Converter.create();
let router: FrameRouter;
let player: Player | undefined;
let isMonochrome = false;

async function readCamera(stream: ReadableStream<VideoFrame>, converter: Converter): Promise<void> {
  const reader = stream.getReader();
  // A camera has only a few buffers, so each frame is copied and closed before the next is read.
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    router.offer(await converter.fromVideoFrame(next.value));
  }
}

function readMosaics(port: MessagePort, converter: Converter): undefined {
  port.onmessage = ({ data: mosaic }: MessageEvent<Mosaic>) => {
    router.counter.lost += mosaic.lost;
    router.offer(converter.fromMosaic(mosaic.data, mosaic, mosaic.timestampUs, isMonochrome));
  };
}

async function playDemo(converter: Converter): Promise<void> {
  const demo = new Demo(converter);
  const startMs = performance.now();
  for (let index = 0; ; index++) {
    const due = ((performance.now() - startMs) * DEMO_FPS) / 1000;
    if (due > index + 3) index = Math.floor(due);
    await new Promise((resolve) => setTimeout(resolve, (1000 * (index - due)) / DEMO_FPS));
    router.offer(demo.frame(index));
  }
}

async function playFile(file: File, converter: Converter): Promise<void> {
  const video = await openVideo(file, converter);
  try {
    const { amplifier } = router;
    const { settings } = amplifier.recipe;
    amplifier.recipe = {
      ...amplifier.recipe,
      settings: { ...settings, captureFps: settings.captureFps ?? video.info.captureFps },
    };
    player = new Player(file, video, router, send);
    send({ type: 'opened', info: video.info });
    void import('../../media/formats/mp4-webm/finish.ts').then(async ({ soundContainers }) =>
      send({ type: 'sound', containers: await soundContainers((await unpackFacts(file)).data) }),
    );
    await player.run();
  } catch (error) {
    throw aboutFile(file, error);
  }
}

function play(source: Source, converter: Converter): Promise<void> | undefined {
  if (source.kind === 'demo') return playDemo(converter);
  if (source.kind === 'file') return playFile(source.file, converter);
  if (source.frames instanceof MessagePort) return readMosaics(source.frames, converter);
  return source.frames && readCamera(source.frames, converter);
}

async function obey(command: Command): Promise<void> {
  // Each command waits on the same promise, so they keep their order.
  const converter = await converterReady;
  switch (command.type) {
    case 'start':
      // One core is left for the page and this worker.
      router = new FrameRouter(
        new Amplifier(command.recipe, converter, navigator.hardwareConcurrency - 1),
        send,
      );
      setInterval(() => {
        send({ type: 'stats', stats: { ...router.stats, planned: player?.fields.progress } });
        if (router.counter.isOverloaded()) send({ type: 'overloaded' });
      }, STATS_EVERY_MS);
      return play(command.source, converter);
    case 'recipe':
      router.amplifier.recipe = command.recipe;
      return player?.refresh();
    case 'blush':
      player?.fields.share(command.blush);
      return paintsBlush(router.amplifier.recipe.settings) ? player?.refresh() : undefined;
    case 'tracks':
      if (player) player.fields.tracks = command.tracks;
      return;
    case 'camera-frame':
      return router.offer(await converter.fromVideoFrame(command.frame));
    case 'monochrome':
      isMonochrome = command.isOn;
      return;
    case 'drawn':
      return router.screenFreed(command.buffers);
    case 'playback':
      return player?.set(command.playback);
    case 'seek':
      return player?.seek(command.seconds);
    case 'step':
      return player?.step(command.forward);
    case 'slice':
      router.sliceLine = command.line;
      return;
    case 'meters':
    case 'modes':
    case 'markers':
      return router.forwardClean(command.type, command.port);
    case 'record':
      return router.forwardToRecording(command.recording);
  }
}

scope.onmessage = ({ data }) =>
  obey(data).catch((error) => {
    const problem = toProblem(error);
    const message =
      error instanceof ProblemError ? problem.message : `Capture stopped: ${problem.message} Start again.`;
    send({ type: 'failed', problem: { ...problem, message } });
  });
