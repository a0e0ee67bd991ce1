import { workerScope } from '../spawn.ts';
import { serveStrip } from './serve.ts';

serveStrip(workerScope());
