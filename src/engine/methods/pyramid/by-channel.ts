// The frame of the pyramid methods: Y, Cb and Cr each magnified on its own, behind the scene helpers.
import { deepestLevel, type Size } from '../../image/frame.ts';
import { Pyramid } from '../../image/pyramid.ts';
import { chromaRows } from '../../image/rows.ts';
import type { Settings } from '../../settings/schema.ts';
import type { Tick } from '../../signal/filters/filter.ts';
import { Gate } from '../../steadying/gate.ts';
import { LightAndShake, sceneLevel } from '../../steadying/light-and-shake.ts';
import { createSteadier } from '../../steadying/steadier.ts';
import type { Method, Run, Stage } from '../method.ts';
import type { ChannelMethod, Span } from './channel.ts';

const usesScene = ({ steadyLight, stabilize, limit }: Settings): boolean => steadyLight || stabilize || limit;

/** The levels magnified in Y, Cb and Cr; undefined for a plane that passes untouched. */
function spansOf(method: ChannelMethod, size: Size, settings: Settings): (Span | undefined)[] {
  const levels = Math.min(settings.levels, deepestLevel(size));
  return [0, 1, 1].map((base) => {
    const span = method.span(levels, settings.cutoff, base);
    return span.last >= span.first && (base === 0 || settings.chroma > 0) ? span : undefined;
  });
}

function create(method: ChannelMethod, stage: Stage, settings: Settings): Run {
  const { space, filters, inputs, outputs } = stage;
  const size = { width: inputs[0].width, height: inputs[0].height };
  const spans = spansOf(method, size, settings);
  const pictures = inputs.map((input, index) => new Pyramid(space, size, Math.min(index, 1), input));
  const scene = usesScene(settings) ? new LightAndShake(space, pictures[0], inputs.slice(1)) : undefined;
  const gate = settings.limit ? new Gate(space, pictures.slice(0, spans[1] ? 3 : 1)) : undefined;

  const channels = inputs.map((input, index): ((tick: Tick, settings: Settings) => void) => {
    const [output, picture, span] = [outputs[index], pictures[index], spans[index]];
    const rows = index === 0 ? stage.rows : chromaRows(stage.rows);
    if (!span || rows.top === rows.bottom) return () => space.copyRows(input, output, rows);
    // Shake is taken out a level finer than the method looks, where slopes are still accurate.
    const steadyLevel = Math.max(picture.base, Math.min(span.first - 1, sceneLevel(size)));
    const signal = scene ? new Pyramid(space, size, steadyLevel) : picture;
    const magnify = method.create({ space, filters, input, output, rows, picture, signal, gate }, span);
    const steady = scene && createSteadier(space, picture, signal, scene, gate);
    return (tick, current) => {
      steady?.(tick, current);
      magnify(tick, current.amplification * (index === 0 ? 1 : current.chroma), current.cutoff);
    };
  });

  return (tick, current) => {
    for (const picture of pictures) picture.build();
    scene?.measure(tick);
    gate?.update(tick, current.steadyLight ? scene : undefined);
    for (const channel of channels) channel(tick, current);
    return scene ? Math.hypot(scene.shiftX, scene.shiftY) : 0;
  };
}

export const byChannel = (method: ChannelMethod): Method => ({
  layout: (size, settings) => [settings.limit, usesScene(settings), spansOf(method, size, settings)],
  create: (stage, settings) => create(method, stage, settings),
});
