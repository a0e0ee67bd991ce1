"""How much a real movement was really magnified. The region is tracked in both videos, so no known movement is needed.

    delivered.py WIDTH HEIGHT FPS HZ X,Y,W,H CLEAN SHOWN…

The videos are raw 8-bit luma. For each one shown it prints, as JSON, the gain; the gain of the strongest tone alone; and
how far the parts that stood still were moved, as a share of what was added to the region: against the clean video, and
against its own first frame.
"""

import json
import sys

import cv2
import numpy as np
import sketches
from dynamics import track
from scipy import ndimage, signal

# A still part is a square that moves under this share as far as the region, and so do the squares around it.
SIDE, STILL_SHARE, STILL_PARTS = 24, 0.1, 12


def swing(frames, fps, hz, region):
    """The region's displacement (frames × 2) within a quarter of `hz`."""
    path = track(frames, region)
    band = signal.butter(2, [0.8 * hz, min(1.25 * hz, 0.49 * fps)], "band", fs=fps, output="sos")
    return signal.sosfiltfilt(band, path - path.mean(0), axis=0)


def tone_gain(before, after):
    """The regression at the strongest frequency alone, which leaves out nearly all of the track's noise."""
    spectra = [np.fft.rfft(path.T * np.hanning(len(path)), 4 * len(path)).T for path in (before, after)]
    clean, shown = (each[np.linalg.norm(spectra[0], axis=1).argmax()] for each in spectra)
    return (np.vdot(clean, shown) / np.vdot(clean, clean)).real


def still_parts(frames, wave):
    """The middles of the best-textured squares that move neither with the wave nor at another frequency of its band."""
    blur = lambda plane: cv2.GaussianBlur(np.float32(plane), (0, 0), 1)
    mean = frames.mean(0)
    rows, columns = (side // SIDE for side in mean.shape)
    sums = lambda plane: plane[: rows * SIDE, : columns * SIDE].reshape(rows, SIDE, columns, SIDE).sum((1, 3))
    gx, gy = sketches.slopes(blur(mean))
    xx, xy, yy = sums(gx * gx), sums(gx * gy), sums(gy * gy)
    floor = 0.02 * np.quantile(xx + yy, 0.9)
    changes = (blur(frame - mean) for frame in frames)
    paths = np.array([(sums(gx * change), sums(gy * change)) for change in changes]) / ((xx + yy) / 2 + floor)
    spectrum = lambda series: abs(np.fft.rfft(series.T * np.hanning(len(wave))).T)
    own = spectrum(wave)
    band = slice(max(1, round(0.8 * own.argmax())), round(1.25 * own.argmax()) + 1)
    share = np.linalg.norm(spectrum(paths)[band], axis=1).max(0) / own.max()
    corner = ((xx + yy - np.hypot(xx - yy, 2 * xy)) / 2 * (ndimage.maximum_filter(share, 3) < STILL_SHARE))[1:-1, 1:-1]
    best = [np.unravel_index(at, corner.shape) for at in np.argsort(-corner.ravel())[:STILL_PARTS]]
    return np.float32([(SIDE * (x + 1.5), SIDE * (y + 1.5)) for y, x in best if corner[y, x] > 0.1 * floor])


def added_px(clean, shown, parts):
    """The RMS movement that was added to the part that got most."""
    flow = lambda *pair: cv2.calcOpticalFlowPyrLK(*pair, parts, None, winSize=(SIDE, SIDE), maxLevel=1)[0] - parts
    return np.sqrt(np.var(list(map(flow, clean, shown)), 0).sum(1).max()) if len(parts) else 0


if __name__ == "__main__":
    width, height, fps, hz = int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3]), float(sys.argv[4])
    region = tuple(map(int, sys.argv[5].split(",")))
    clean, *videos = (np.fromfile(path, np.uint8).reshape(-1, height, width) for path in sys.argv[6:])
    before = swing(clean, fps, hz, region)
    axis = np.linalg.svd(before, full_matrices=False)[2][0]
    parts = still_parts(clean, before @ axis)
    scores = []
    for shown in videos:
        after = swing(shown, fps, hz, region)
        # The regression of the magnified movement on the clean one. A movement that lags counts for less.
        gain = (before @ axis) @ (after @ axis) / ((before @ axis) ** 2).sum()
        added = np.sqrt((after - before).var(0).sum() + 1e-9)
        still, alone = (added_px(frames, shown, parts) / added for frames in (clean, [shown[0]] * len(shown)))
        scores.append(dict(gain=gain, toneGain=tone_gain(before, after), still=still, stillAlone=alone))
    print(json.dumps(scores))
