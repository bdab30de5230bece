#!/usr/bin/python3
"""The review's 3D view in Chromium against the path tracer, with its light field and without, from views not baked."""

import argparse
import base64
import io
import json
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
VIEWS = [(0.21, 0.09), (1.37, 0.3), (2.9, -0.05), (-0.95, 0.55)]  # azimuth and elevation
WIDTH, HEIGHT = 480, 720
SCRIPT = """<script>(async () => {
  const canvas = element("canvas", {});
  canvas.style.cssText = "position: fixed; width: %dpx; height: %dpx";
  document.body.append(canvas);
  const view = new View(Film.contextOf(canvas), variants[0].view, data.colours);
  await view.load();
  const [camera, shots] = [new Camera(boxOfAll("figure"), () => {}), []];
  camera.frame(boxOfAll("garments"));
  for ([camera.azimuth, camera.elevation] of %s) {
    const pictures = [[], [-1]].map((hidden) => {  // with any layer hidden, the page has no use for the light field
      view.draw({ camera, map: -1, lightTurn: 0, hidden: new Set(hidden), seconds: 0 });
      return canvas.toDataURL().split(",")[1];
    });
    const fov = (360 / Math.PI) * Math.atan(camera.halfHeight(canvas) / (3 * camera.size));
    shots.push({ pictures, fov, eye: camera.projection(canvas, [0, 0, 0]).eye, target: camera.target });
  }
  console.log("SHOTS" + JSON.stringify(shots) + "END");
})()</script>"""


def shots_of(page: Path) -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "page.html"
        text = page.read_text().replace("startViewer().then(", "Promise.resolve().then(")
        copy.write_text(text + SCRIPT % (WIDTH, HEIGHT, json.dumps(VIEWS)))
        command = ["chromium", "--headless", "--no-sandbox", f"--user-data-dir={folder}", "--use-angle=swiftshader"]
        command += ["--enable-unsafe-swiftshader", "--disable-background-networking", "--enable-logging=stderr"]
        command += ["--host-resolver-rules=MAP * ~NOTFOUND"]
        with subprocess.Popen([*command, copy.as_uri()], stderr=subprocess.PIPE, text=True) as browser:
            for line in browser.stderr or []:
                if found := re.search("SHOTS(.*)END|Uncaught.*", line):
                    browser.terminate()
                    if not found[1]:
                        break
                    shots: list[dict[str, Any]] = json.loads(found[1])
                    return shots
    raise SystemExit(f"the page drew nothing: {line}")


if __name__ == "__main__":
    cli = argparse.ArgumentParser(description=__doc__)
    cli.add_argument("job", type=Path, help="a still with no [[camera]]")
    cli.add_argument("folder", type=Path, help="its work folder, after `toile review`")
    cli.add_argument("--toile", type=Path, default=ROOT / "build/bin/toile")
    cli.add_argument("--page", type=Path, help="another review of that job")
    args = cli.parse_args()
    shots = shots_of(args.page or args.folder / "review/index.html")
    cameras = [f"{{name='v{i}',eye={s['eye']},target={s['target']},vfov_deg={s['fov']}}}" for i, s in enumerate(shots)]
    keys = [f"camera=[{','.join(cameras)}]", f"render.size=[{WIDTH},{HEIGHT}]", "render.samples=128"]
    keys += ["render.background=transparent", "render.filter=box"]
    run = [args.toile, "run", args.job, "-o", args.folder, *(f"--set={key}" for key in keys)]
    subprocess.run(run, check=True, capture_output=True)
    errors, rows = [], []
    for i, shot in enumerate(shots):
        truth = np.asarray(Image.open(args.folder / f"frames/v{i}.png"), float)
        own = [np.asarray(Image.open(io.BytesIO(base64.b64decode(text))), float) for text in shot["pictures"]]
        figure = (truth[..., 3] == 255) & (own[0][..., 3] == 255)
        errors.append([np.sqrt(((one - truth)[figure, :3] ** 2).mean()) for one in own])
        rows.append(np.hstack([truth, *own]))
        print(f"view {i}: RMSE {errors[-1][0]:.2f} of 255 with the light field, {errors[-1][1]:.2f} without")
    print("mean {:.2f} and {:.2f}".format(*np.mean(errors, axis=0)))
    Image.fromarray(np.vstack(rows).astype(np.uint8)).save(args.folder / "beside.png")
