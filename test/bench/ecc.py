"""OpenCV's findTransformECC on a scene of dynamics_cases.py: ecc.py FOLDER. Prints ms a frame, and its error in px."""
import json
import sys
import time

import cv2
import numpy as np

cv2.setNumThreads(1)
truth = json.load(open(f"{sys.argv[1]}/scene.json"))
frames = np.fromfile(f"{sys.argv[1]}/scene.luma", np.uint8).reshape(-1, 240, 320)
x, y, width, height = truth["region"]
MARGIN = 16
template = frames[0, y : y + height, x : x + width]
warp, path = np.float32([[1, 0, MARGIN], [0, 1, MARGIN]]), []
start = time.perf_counter()
for frame in frames:
    window = frame[y - MARGIN : y + height + MARGIN, x - MARGIN : x + width + MARGIN]
    _, warp = cv2.findTransformECC(template, window, warp, cv2.MOTION_TRANSLATION, (3, 20, 1e-4), None, 5)
    path.append(warp[:, 2] - MARGIN)
ms = 1000 * (time.perf_counter() - start) / len(frames)
print(ms, np.hypot(*(np.array(path) - truth["path"]).std(0)))
