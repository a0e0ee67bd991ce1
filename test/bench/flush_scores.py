"""Prints truth.py's flush scores for two files of raw I420 frames, as JSON.

    flush_scores.py CLEAN SHOWN WIDTH HEIGHT FPS
"""

import json
import sys

import cv2
import numpy as np
import truth

width, height, fps = int(sys.argv[3]), int(sys.argv[4]), float(sys.argv[5])


def cells(path):
    frames = np.fromfile(path, np.uint8).reshape(-1, height * 3 // 2, width)
    return np.array([truth.cells(cv2.cvtColor(frame, cv2.COLOR_YUV2BGR_I420)) for frame in frames])


print(json.dumps(truth.flush_scores(cells(sys.argv[1]), cells(sys.argv[2]), fps)))
