// The record of each real clip and copy is kept on disk, so that a change to the analysis is scored without tracking again.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { interpret } from '../../src/engine/auto/analysis.ts';
import { loadKernels } from '../../src/engine/image/wasm.ts';
import { Analyzer } from '../../src/engine/meters/analyzer.ts';
import { ClipAnalysis } from '../../src/engine/meters/clip-analysis.ts';
import { loadFaceModel } from '../../src/engine/skin/face/network.ts';
import { realClip } from './answers.js';

/** What a record depends on. */
const MEASURING = /^(kernels|image|tracking|record|skin)\/.*\.ts$|^meters\/(person|pulse)\.ts$/;

function cacheFolder() {
  const hash = createHash('sha256');
  const files = readdirSync('src/engine', { recursive: true }).filter((path) => MEASURING.test(path));
  for (const path of files.sort()) hash.update(readFileSync(join('src/engine', path)));
  return process.env.RECORDS_DIR ?? join(tmpdir(), `eulerscope-records-${hash.digest('hex').slice(0, 12)}`);
}

/** A clip's segments, and all else that was measured. */
async function recordOf({ width, height, frames }) {
  await loadFaceModel();
  const segments = [];
  const analyzer = new Analyzer(await loadKernels(), {
    width,
    height,
    isLive: false,
    people: true,
    movement: true,
    onRecord: (segment) => segments.push(serialize(segment)),
  });
  for (const { frame, timestamp } of frames()) analyzer.push(frame, timestamp);
  const { movement, breaths, sway, ...measured } = analyzer.read();
  return { segments: segments.map(deserialize), measured };
}

export async function cachedRecord(name, copy = 'original') {
  const path = join(cacheFolder(), `${name}-${copy}`);
  if (!existsSync(path)) {
    mkdirSync(cacheFolder(), { recursive: true });
    const { clip, scale } = realClip(name, copy);
    writeFileSync(`${path}.part`, serialize({ ...(await recordOf(clip)), scale }));
    renameSync(`${path}.part`, path);
  }
  return deserialize(readFileSync(path));
}

export function analyzeRecord({ segments, measured }, parameters) {
  const analysis = new ClipAnalysis(parameters);
  for (const segment of segments) analysis.add(segment);
  return interpret({ ...measured, ...analysis.finish(measured.fps / measured.slowdown, measured.slowdown) });
}
