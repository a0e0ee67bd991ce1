"""Writes a texture that moves 0.3 px as floating-point pages with predictor 3, through libtiff: float_stack.py OUT"""
import sys

import cv2
import numpy as np

y, x = np.mgrid[:60, :76]
waves = np.random.default_rng(1).uniform(-0.7, 0.7, (12, 3))
shifts = 0.3 * np.sin(2 * np.pi * 0.12 * np.arange(100))
pages = [np.float32(0.5 + sum(0.06 * np.sin(u * (x + shift) + v * y + 9 * p) for u, v, p in waves)) for shift in shifts]
PREDICTOR = 317
cv2.imwritemulti(sys.argv[1], pages, [cv2.IMWRITE_TIFF_COMPRESSION, 8, PREDICTOR, 3])
