import { workerScope } from '../../media/spawn.ts';
import { serveStrip } from './serve.ts';

serveStrip(workerScope());
