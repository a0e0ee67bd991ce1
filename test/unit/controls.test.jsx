// @vitest-environment jsdom
import { act, cleanup, render, screen } from '@testing-library/react';
import user from '@testing-library/user-event';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { setFollow, useAnalysis } from '../../src/state/analysis.ts';
import { useParams } from '../../src/state/params.ts';
import { useSession } from '../../src/state/session.ts';
import { readLink } from '../../src/text/link.ts';
import { Panel } from '../../src/ui/controls/Panel.tsx';
import { Tuning } from '../../src/ui/controls/Tuning.tsx';
import { Readouts } from '../../src/ui/measure/Readouts.tsx';

vi.stubGlobal(
  'ResizeObserver',
  class {
    observe() {}
    unobserve() {}
    disconnect() {}
  },
);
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

test('following moves the band with the signal, and leaves the amplification alone', () => {
  const hear = (hz) => {
    useAnalysis.setState({
      analysis: {
        signals: [{ kind: 'vibration', hz, amplitude: 0.1 }],
        readings: { pulse: { state: 'no-signal' } },
        isWhole: true,
      },
    });
  };
  hear(10);
  setFollow(true);
  expect(settings()).toMatchObject({ method: 'warp', low: 8.93, high: 11.2, amplification: 50 });
  useParams.setState({ settings: { ...settings(), amplification: 7 } });
  hear(12);
  expect(settings()).toMatchObject({ low: 10.7, high: 13.4, amplification: 7 });
  setFollow(false);
  hear(5);
  expect(settings().low).toBe(10.7);
});

test('a vibration is given in millimeters once there is a scale, with a warning near Nyquist', () => {
  const vibration = { state: 'ok', hz: 14, confidence: 0.9, amplitudePx: 0.5 };
  const readings = { vibration, pulse: { state: 'no-signal', reason: 'No skin in view.' } };
  useSession.setState({ stats: { fps: 30, size: { width: 200, height: 100 } } });
  useAnalysis.setState({
    analysis: { readings, signals: [], fitting: ['pulse', 'breathing', 'vibration'] },
    ruler: { x1: 0, y1: 0, x2: 0.5, y2: 0 },
    rulerMm: 20,
  });
  render(<Readouts />);
  // 2π × 14 Hz × 0.1 mm ÷ √2
  screen.getByText(/0.1 mm peak · 6.2 mm\/s RMS/);
  screen.getByText(/alias of 16 Hz/);
  expect(['Pulse rate', 'Breathing rate'].map((name) => screen.getByLabelText(name).textContent)).toEqual([
    'No skin in view.',
    'Measuring…',
  ]);
});
