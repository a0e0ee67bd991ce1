import type { MethodName } from '../settings/schema.ts';
import { flush } from './flush.ts';
import { gaussian, laplacian, motion } from './linear.ts';
import type { Method } from './method.ts';
import { phase } from './phase.ts';
import { byChannel } from './pyramid/by-channel.ts';
import { warp } from './warp.ts';

export const METHODS: Record<MethodName, Method> = {
  gaussian: byChannel(gaussian),
  laplacian: byChannel(laplacian),
  motion: byChannel(motion),
  phase: byChannel(phase),
  warp,
  flush,
};
