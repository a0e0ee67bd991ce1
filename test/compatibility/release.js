import { readFileSync } from 'node:fs';

/** A file that release fd69e15 made. */
export const recorded = (name) => readFileSync(`test/compatibility/fd69e15/${name}`);

export const ANSWERS = JSON.parse(recorded('answers.json'));

export const LATER_ANSWERS = JSON.parse(readFileSync('test/compatibility/5d4e1cd/answers.json'));

export const CLIP_ANSWERS = JSON.parse(readFileSync('test/compatibility/19a226c/answers.json'));
