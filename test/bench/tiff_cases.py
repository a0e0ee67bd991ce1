"""Writes a clip's first frames as multi-page TIFFs, through OpenCV's libtiff: tiff_cases.py CLIP FOLDER"""
import sys

import cv2
import numpy as np

video = cv2.VideoCapture(sys.argv[1])
color = [video.read()[1] for _ in range(3)]
deep = [cv2.cvtColor(each, cv2.COLOR_BGR2GRAY).astype(np.uint16) * 257 for each in color]
for name, pages, compression in [("lzw", color, 5), ("packbits", color, 32773), ("lzw-16", deep, 5), ("deflate-16", deep, 8), ("zstd", color, 50000)]:
    cv2.imwritemulti(f"{sys.argv[2]}/{name}.tif", pages, [cv2.IMWRITE_TIFF_COMPRESSION, compression])
