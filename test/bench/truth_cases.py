"""Writes truth.py's six cases for one clip's first frame, and the sketches' scores on them.

    truth_cases.py CLIP FOLDER

Case N is N.footage (8-bit luma frames) and N.wanted (one truly moved cycle, as 32-bit floats).
"""

import json
import sys
from pathlib import Path

import numpy as np
import sketches
import truth

picture, folder, cases = truth.photo(sys.argv[1]), Path(sys.argv[2]), []
folder.mkdir(parents=True, exist_ok=True)
for pixels, amplification in truth.CASES:
    for scene in (truth.bend, truth.part):
        frames = truth.footage(scene, picture, pixels)
        frames.astype(np.uint8).tofile(folder / f"{len(cases)}.footage")
        truth.cycle(scene, picture, pixels * (1 + amplification)).tofile(folder / f"{len(cases)}.wanted")
        outputs = dict(untouched=frames, warp=sketches.warp(frames, amplification), mode=sketches.mode(frames, amplification))
        scores = {name: truth.psnr(np.array(list(output)[-60:]), scene, picture, pixels, amplification) for name, output in outputs.items()}
        cases.append(dict(name=f"{pixels} px ×{amplification}, {scene.__name__}", amplification=amplification, sketch=scores))
(folder / "cases.json").write_text(json.dumps(cases))
