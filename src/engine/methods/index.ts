import type { MethodName } from '../settings/schema.ts';
import { gaussian, laplacian, motion } from './linear.ts';
import type { Method } from './method.ts';
import { phase } from './phase.ts';

export const METHODS: Record<MethodName, Method> = { gaussian, laplacian, motion, phase };
