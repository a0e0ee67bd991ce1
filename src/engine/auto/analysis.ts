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
  return { ...findings, ...scene, signals: findSignals(findings, scene) };
}
