// @vitest-environment jsdom

import { act, cleanup, render, screen } from '@testing-library/react';
import user from '@testing-library/user-event';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { useAnalysis } from '../../src/state/analysis.ts';
import { changeCaptureRate, resumeAuto } from '../../src/state/auto.ts';
import { useParams } from '../../src/state/params.ts';
import { useSession } from '../../src/state/session.ts';
import { useSetup } from '../../src/state/setup.ts';
import { readLink } from '../../src/text/link.ts';
import { Classic } from '../../src/ui/controls/Classic.tsx';
import { Panel } from '../../src/ui/controls/Panel.tsx';
import { Tuning } from '../../src/ui/controls/Tuning.tsx';
import { Finding } from '../../src/ui/measure/Finding.tsx';
import { Readouts } from '../../src/ui/measure/Readouts.tsx';

vi.stubGlobal(
  'ResizeObserver',
  class {
    observe() {}
    unobserve() {}
    disconnect() {}
  },
);
vi.mock('../../src/ui/plots/Spectrum.tsx', () => ({ LiveSpectrum: () => null }));
beforeEach(() => useParams.setState(readLink('preset=pulse').params));
afterEach(cleanup);

const settings = () => useParams.getState().settings;
const field = (name) => screen.getByRole('textbox', { name });
const choose = (name, option) => user.selectOptions(screen.getByRole('combobox', { name }), option);
async function type(name, text) {
  await user.clear(field(name));
  await user.type(field(name), `${text}{Enter}`);
}

test('the band is typed in Hz, per minute or in bins', async () => {
  render(<Tuning />);
  await choose('Band unit', 'per minute');
  expect(field('Band high').value).toBe('120');
  await type('Band high', 90);
  expect(settings()).toMatchObject({ unit: 'hz', low: 0.8, high: 1.5 });
  await choose('Band unit', 'FFT bins');
  // At 30 fps and history 256, a bin is 0.117 Hz.
  expect(settings()).toMatchObject({ unit: 'bin', low: 7, high: 13 });
});

test('a band past Nyquist is capped, a low end above the high end moves it, and both say why', async () => {
  render(<Tuning />);
  await type('Band low', 5);
  expect(settings()).toMatchObject({ low: 5, high: 5 });
  screen.getByText(/low end cannot pass the high end/);
  await type('Band high', 40);
  expect(field('Band high').value).toBe('15');
  screen.getByText(/half the frame rate/);
});

test('a bad number stays in view with its range, and changes nothing', async () => {
  render(<Tuning />);
  await type('Amplification', 9000);
  expect(screen.getByRole('alert').textContent).toBe('Enter a number from -1 to 2000.');
  expect([field('Amplification').value, settings().amplification]).toEqual(['9000', 60]);
});

test('every slider moves its setting with each press of a key', async () => {
  render(
    <>
      <Tuning />
      <Panel />
    </>,
  );
  await choose('Filter type', 'Linear motion');
  const keys = {
    'Band low': 'low',
    'Band high': 'high',
    Amplification: 'amplification',
    Levels: 'levels',
    Cutoff: 'cutoff',
    Color: 'chroma',
    History: 'history',
  };
  for (const [name, key] of Object.entries(keys)) {
    act(() => screen.getByRole('slider', { name }).focus());
    if (!name.startsWith('Band')) await user.keyboard('{Home}');
    for (let press = 0; press < 4; press++) {
      const before = settings()[key];
      await user.keyboard('{ArrowRight}');
      expect(settings()[key], name).toBeGreaterThan(before);
    }
  }
});

const hear = (signals, readings = {}, fitting = []) =>
  act(() =>
    useAnalysis.setState({
      measured: {
        analysis: { signals, readings: { pulse: {}, vibration: {}, ...readings }, fitting, isLive: true },
        places: [],
        modePlaces: [],
      },
    }),
  );
const vibrationAt = (hz) => ({ kind: 'vibration', course: 'steady', hz, amplitude: 0.1, confidence: 0.9 });

test('Auto moves the band with the signal, says when that is gone, and gives way to a control', async () => {
  render(
    <>
      <Finding />
      <Tuning />
    </>,
  );
  act(() => resumeAuto());
  hear([vibrationAt(10)]);
  expect(settings()).toMatchObject({ method: 'warp', low: 8.93, high: 11.2, amplification: 50 });
  hear([vibrationAt(11)]);
  expect(settings()).toMatchObject({ low: 9.82, high: 12.3 });
  hear([]);
  expect(screen.getByLabelText('Signal').textContent).not.toMatch(/\d/);
  await type('Amplification', 7);
  hear([vibrationAt(12)]);
  expect(settings()).toMatchObject({ low: 9.82, amplification: 7 });
});

test('a band that was set on a signal follows a new capture rate, and any other stays', async () => {
  useParams.setState(readLink('preset=machine&low=0.8').params);
  render(<Tuning />);
  await type('Band high', 12);
  hear([vibrationAt(10)]);
  act(() => changeCaptureRate(240));
  expect(settings()).toMatchObject({ low: 6.4, high: 96, captureFps: 240 });
  hear([vibrationAt(110)]);
  act(() => changeCaptureRate(600));
  expect(settings()).toMatchObject({ low: 6.4, high: 96 });
});

test('the classic controls set the pyramid, the amp level and the bins, and give their Hz', async () => {
  useParams.setState(readLink('preset=skin').params);
  useAnalysis.setState({ measured: undefined });
  render(<Classic />);
  await user.click(screen.getByRole('radio', { name: 'Laplacian' }));
  await type('Amp level', 6);
  await type('Low bin', 2);
  await type('High bin', 3);
  expect(settings()).toMatchObject({
    method: 'laplacian',
    filter: 'fft-ideal',
    unit: 'bin',
    history: 64,
    low: 2,
    high: 3,
    amplification: 48,
  });
  // 3 × 30 fps ÷ 64
  screen.getByText('1.41 Hz');
});

test('a vibration is given in millimeters once there is a scale, with a warning near Nyquist and no word of a pulse', () => {
  const vibration = { state: 'ok', hz: 14, confidence: 0.9, amplitudePx: 0.5, doubts: [] };
  useSession.setState({ stats: { fps: 30, size: { width: 200, height: 100 } } });
  useSetup.setState({ ruler: { x1: 0, y1: 0, x2: 0.5, y2: 0 }, rulerMm: 20 });
  useParams.setState(readLink('preset=machine').params);
  hear([], { vibration, pulse: { state: 'no-signal', reason: 'No skin in view.' } }, ['vibration']);
  render(<Readouts />);
  screen.getByText('0.1 mm peak');
  screen.getByText(/alias of 16 Hz/);
  expect(screen.getAllByRole('status')).toEqual([screen.getByLabelText('Vibration frequency')]);
  act(() => useParams.setState(readLink('preset=skin').params));
  screen.getByText('No skin in view.');
});
