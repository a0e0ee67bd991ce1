"""Writes I420 frames to stdout: a still face whose skin changes color as a recorded trace does.

    contact_footage.py CLIP TRACE.csv WIDTH HEIGHT
"""

import sys

import cv2
import numpy as np

NOISE, EXPOSURE = 1.5, 0.85

size = int(sys.argv[3]), int(sys.argv[4])
picture = cv2.resize(cv2.VideoCapture(sys.argv[1]).read()[1], size, interpolation=cv2.INTER_AREA)
luma, cr, cb = cv2.split(cv2.cvtColor(picture, cv2.COLOR_BGR2YCrCb))
mask = cv2.GaussianBlur(np.float32((luma > 50) & (cr > 136) & (cb < 126)), (0, 0), 1)
lit = np.float32(EXPOSURE * picture)
skin = lit * mask[..., None]
trace = np.loadtxt(sys.argv[2], delimiter=",", skiprows=1)[:, :0:-1]
random = np.random.default_rng(1)
noise = NOISE * random.standard_normal(lit.size + (1 << 22), np.float32) + 0.5
for change in np.float32(trace / np.median(trace, 0) - 1):
    start = random.integers(1 << 22)
    frame = lit + skin * np.tile(change, (size[0], 1)) + noise[start : start + lit.size].reshape(lit.shape)
    sys.stdout.buffer.write(cv2.cvtColor(np.uint8(np.clip(frame, 0, 255)), cv2.COLOR_BGR2YUV_I420).tobytes())
