import type { Findings } from '../meters/analyzer.ts';
import { readScene, type Scene } from './scene.ts';
import { findSignals } from './signals.ts';
import type { Signal } from './tuning.ts';

/** The findings, what they mean, and what can be shown. The page, the commands and the library all start from this. */
export interface Analysis extends Findings, Scene {
  readonly signals: readonly Signal[];
}

export function interpret(findings: Findings): Analysis {
  const scene = readScene(findings);
  const { person } = findings;
  // A doubtful face is a person's only if it shows a sign of life.
  if (
    person?.faces.length &&
    !person.isCertain &&
    scene.readings.pulse.state !== 'ok' &&
    scene.readings.breathing.state !== 'ok'
  )
    return interpret({ ...findings, person: { ...person, faces: [] } });
  return { ...findings, ...scene, signals: findSignals(findings, scene) };
}
