// Writes the source files that are not committed.
import './kernels.js';
import './face-model.js';
import './ffmpeg.js';
import './caption-font.js';
