import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { followMarkers } from '../../src/engine/clip/follow-markers.ts';
import { trackRegions } from '../../src/engine/index.ts';
import { localDerivative } from '../../src/engine/modal-analysis/kinematics.ts';
import { atOneFrequency, inAxes, movementOf } from '../../src/engine/modal-analysis/marker-movement.ts';
import { fitCurve } from '../../src/engine/signal/curve-fit.ts';
import { describeFit } from '../../src/text/fit.ts';
import { isBlank } from '../../src/text/markers.ts';
import { remarksInList } from '../../src/text/mode-table.ts';
import { filmBalls } from '../support/balls.js';
import { near } from '../support/matchers.js';
import { holds } from '../support/property.js';
import { normal, TAU } from '../support/scenes.js';
import { filmPart } from '../support/vibration.js';

const size = { width: 480, height: 200 };
const placing = ([x, y], frame) => ({ x: x / size.width, y: y / size.height, seconds: frame / 30 });

async function follow(paths, options, markers, range = { start: 0, end: Infinity }) {
  const frames = filmBalls(paths, { size, count: 20, radius: 8, ...options });
  const all = await followMarkers({ ...size, frames, fps: 30, range, markers });
  return all.tracks.map((track) => movementOf(track, all));
}

/** Pixels from the path in each frame, and NaN in a gap. */
const misses = ({ ride, trajectory }, path, first = 0) =>
  ride.map(({ x, y }, at) =>
    Number.isNaN(trajectory.x[at])
      ? Number.NaN
      : Math.hypot(x * size.width - path(first + at)[0], y * size.height - path(first + at)[1]),
  );
const worst = (...args) => Math.max(...misses(...args));

const swing = (frame) => [240 - 180 * Math.cos(0.3 * frame), 130 - 40 * Math.cos(0.3 * frame) ** 2];
const stripes = (x) => [Math.floor(x / 70) % 2 ? 215 : 45, 128, 128];

describe('a click off its middle, in mid-flight, follows a ball both ways', () => {
  test.each([
    ['that spins', swing, { radius: 20, spin: 0.3 }, 4],
    ['that blurs', swing, { radius: 12, shutter: 0.4 }, 4],
    ['before a light and a dark ground', swing, { ground: stripes, color: [130, 90, 180] }, 3],
    [
      'that moves 110 px a frame',
      (frame) => [20 + 110 * frame, 60 + 6 * frame ** 2],
      { count: 5, radius: 5 },
      1.5,
    ],
    ['that bounces', (frame) => [40 + 20 * frame, 180 - Math.abs(150 * Math.cos(0.2 * frame))], {}, 1.5],
  ])('%s', async (_name, path, options, px) => {
    const frame = options.count ? 2 : 10;
    const [x, y] = path(frame);
    const [marker] = await follow([path], options, [placing([x + 3, y - 3], frame)]);
    expect(worst(marker, path)).toBeLessThan(px);
  });
});

test('among look-alikes a marker is right or lost, and from rest it is right', () =>
  holds(4, fc.integer({ min: 0, max: 4 }), fc.integer({ min: 1, max: 9 }), async (ball, frame) => {
    const paths = [0, 1, 2, 3, 4].map((at) => (time) => [200 + 13 * at, 20 + (1 + 0.15 * at) * time ** 2]);
    const markers = [0, frame].map((at) => placing(paths[ball](at), at));
    const [fromRest, inFlight] = await follow(paths, { count: 10, radius: 4 }, markers);
    expect(worst(fromRest, paths[ball])).toBeLessThan(1.5);
    expect(misses(inFlight, paths[ball]).filter((px) => px > 1.5)).toEqual([]);
  }));

test('each gap has its reason, and a track with many states no amplitude', async () => {
  const path = (frame) => [240 + 100 * Math.sin(0.4 * frame), 100];
  const [hidden] = await follow([path], { count: 64, cover: (x) => x > 300 }, [placing(path(0), 0)]);
  expect([Object.keys(hidden.gaps), hidden.tone]).toEqual([['hidden'], undefined]);
  expect(misses(hidden, path).filter((px) => px > 8)).toEqual([]);
  const leaving = (frame) => [300 + 30 * frame, 100];
  const [gone, wall] = await follow([leaving], {}, [placing(leaving(0), 0), placing([60, 60], 0)]);
  expect([gone.gaps, isBlank(wall)]).toEqual([{ outside: 14 }, true]);
});

test('a correction moves the marker to another ball, and it goes on from there', async () => {
  const paths = [40, 150].map((y) => (frame) => [40 + 9 * frame, y]);
  const marker = { ...placing(paths[0](2), 2), corrections: [placing(paths[1](12), 12)] };
  const [track] = await follow(paths, {}, [marker], { start: 5 / 30, end: 18 / 30 });
  expect(track.ride).toHaveLength(13);
  expect(worst(track, (frame) => paths[Number(frame >= 12)](frame), 5)).toBeLessThan(1);
});

test('a correction before the marker’s own frame goes on backward, and one on a blank wall is that frame alone', async () => {
  const paths = [40, 150].map((y) => (frame) => [40 + 9 * frame, y]);
  const corrections = [placing(paths[1](6), 6), placing([400, 100], 17)];
  const [track, wall] = await follow(paths, {}, [
    { ...placing(paths[0](14), 14), corrections },
    placing([400, 60], 2),
  ]);
  const wanted = (frame) => (frame < 17 ? paths[Number(frame <= 6)](frame) : [400, 100]);
  expect(misses(track, wanted).map(Math.round).join()).toMatch(/^([01],){18}NaN,NaN$/);
  expect(isBlank(wall)).toBe(true);
});

test('a region’s turn is counted clockwise, past half a turn', async () => {
  const frame = { width: 120, height: 120 };
  const frames = filmPart((time) => [0, 0, 2 * time], { size: frame, count: 60 });
  const { regions } = await trackRegions({
    ...frame,
    frames,
    regions: [{ x: 0.35, y: 0.35, width: 0.3, height: 0.3 }],
  });
  expect(regions[0].degrees.at(-1)).toBeCloseTo((2 * 59 * 180) / 30 / Math.PI, 0);
});

const seconds = Float64Array.from({ length: 400 }, (_, at) => at / 100);
const noise = normal(5);
const made = (wave, home = { x: 0, y: 0 }) =>
  movementOf(
    {
      home,
      gaps: {},
      degrees: seconds,
      ...Object.fromEntries(
        ['x', 'y'].map((axis, at) => [axis, seconds.map((time) => wave(time)[at] + 0.002 * noise())]),
      ),
    },
    { seconds, originSeconds: 0, slowdown: 1, frame: size },
  );

test('all markers are told at one frequency, whatever their own strongest is', () => {
  const [slow, fast] = [7, 23].map(
    (hz) =>
      (time, phase = 0) =>
        Math.cos(TAU * hz * time + phase),
  );
  const markers = [
    made((time) => [0.5 * slow(time), 0]),
    made((time) => [2 * fast(time), 0.2 * slow(time, Math.PI / 2)]),
    made((time) => [-0.1 * slow(time, -0.2), -0.1 * slow(time, -0.2)]),
    made(() => [0, 0]),
  ];
  const close = (value) => expect.closeTo(value, 1);
  expect(atOneFrequency(markers, 7)).toEqual([
    { amplitudePx: near(0.5, 0.02), direction: close(0), phase: 0 },
    { amplitudePx: near(0.2, 0.02), direction: close(Math.PI / 2), phase: close(Math.PI / 2) },
    { amplitudePx: near(0.141, 0.02), direction: close(Math.PI / 4), phase: close(Math.PI - 0.2) },
    { amplitudePx: close(0) },
  ]);
});

test('axes give a place from their origin, along a slope and with y upward', () => {
  const sliding = made((time) => [30 * time, 40 * time], { x: 48 + 4, y: 20 - 3 });
  const { trajectory } = inAxes(sliding, {
    axes: { x1: 0.1, y1: 0.1, x2: 0.1 + 30 / 480, y2: 0.1 + 40 / 200 },
    isYUp: true,
  });
  expect([trajectory.x[100], trajectory.y[100]]).toEqual([expect.closeTo(50, 1), expect.closeTo(5, 1)]);
});

test.each([
  ['line', [3, -2], (t) => 3 - 2 * t],
  ['parabola', [1, 4, -9.81], (t) => 1 + 4 * t - 4.905 * t * t],
  ['sine', [2, 5, 1, 9, 0.3], (t) => 2 + 5 * Math.exp(-0.3 * t) * Math.cos(9 * t + 1)],
])(
  'the errors of a %s hold the truth about 19 times in 20, in white and in slow noise',
  (curve, truth, formula) => {
    for (const memory of [0, 0.8]) {
      const scores = Array.from({ length: 40 }, () => {
        let last = 0;
        const values = seconds.map((time, at) => {
          last = memory * last + 0.1 * noise();
          return at % 50 === 7 ? Number.NaN : formula(time) + last;
        });
        return fitCurve(curve, seconds, values).parameters.map(
          ({ value, error }, at) => (value - truth[at]) / error,
        );
      }).flat();
      expect(Math.sqrt(scores.reduce((sum, score) => sum + score ** 2, 0) / scores.length)).toEqual(
        near(1, 0.3),
      );
    }
  },
);

test('a fit names a period and a damping ratio in true time, and refuses too few points', () => {
  const wave = seconds.map((time) => 50 * Math.exp(-0.1 * time) * Math.cos(10 * time) + 0.01 * noise());
  const rows = Object.fromEntries(
    describeFit({ curve: 'sine', wave: 'x', start: 1 }, seconds, 4, wave, 'mm').rows,
  );
  expect([rows.Period, rows['Damping ratio']].map(Number.parseFloat)).toEqual([
    near(TAU / 40, 0.001),
    near(1, 0.01),
  ]);
  expect(describeFit({ curve: 'parabola', wave: 'x', end: 0.02 }, seconds, 1, wave, 'px')).toBeUndefined();
});

test('a throw’s velocity and acceleration hold to its ends and beside a gap', () => {
  const wave = seconds.map((time, at) => (at === 9 ? Number.NaN : 3 * time - 5 * time ** 2));
  const [speed, pull] = [1, 2].map((order) => localDerivative(seconds, wave, order, 3));
  for (const at of [0, 8, 10, 399])
    expect([speed[at], pull[at]]).toEqual([expect.closeTo(3 - at / 10, 3), expect.closeTo(-10, 3)]);
  expect(speed[9]).toBeNaN();
});

test.each([
  ['hz', '2 × 4 Hz'],
  ['cpm', '2 × 240 cpm'],
  ['period', '250 ms ÷ 2'],
])('a harmonic reads right as %s', (frequency, text) => {
  const modes = [{ hz: 4 }, { hz: 8, doubts: [], harmonicOf: { mode: 0, order: 2 } }];
  expect(remarksInList({ modes, seconds: 0 }, 1, { frequency })).toEqual([text]);
});
