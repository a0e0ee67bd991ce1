"""Writes scenes of dynamics.py, with their truth and the sketch's error, for the tests and the benchmark.

    dynamics_cases.py CLIP FOLDER CASES    CASES is JSON: {"name": ["scene", {"argument": value}]}
"""

import json
import sys
from pathlib import Path

import dynamics
import truth

clip, folder, cases = sys.argv[1], Path(sys.argv[2]), json.loads(sys.argv[3])
folder.mkdir(parents=True, exist_ok=True)
for name, (kind, arguments) in cases.items():
    is_scored = arguments.pop("scored", False)
    scene = getattr(dynamics, kind)(truth.photo(clip), **arguments)
    scene.frames.tofile(folder / f"{name}.luma")
    about = {"fps": scene.fps, "region": scene.region, "modes": scene.modes, "path": scene.displacement.tolist()}
    if kind == "handheld":
        about["references"] = dynamics.GROUND
    if is_scored:
        track = dynamics.relative_to_ground if kind == "handheld" else dynamics.track
        about["sketchErrorPx"] = dynamics.error_px(track(scene.frames, scene.region), scene)
    (folder / f"{name}.json").write_text(json.dumps(about))
