"""The viewer in Firefox. Playwright drives only its own build of it, so a script in the page does the clicking."""

import json
import os
import shutil
import subprocess

import pytest
from PIL import Image, ImageColor

from kcolor import Coloring, Problem
from kcolor.io.hosts import as_host
from kcolor.render.style import class_hex
from kcolor.render.viewer import viewer_html
from tests.io.samples import K4

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
pytestmark = [pytest.mark.long, pytest.mark.skipif(not FIREFOX, reason="needs firefox-esr or firefox on PATH")]

PREFERENCES = {
    "browser.dom.window.dump.enabled": True,
    "network.dns.disabled": True,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
}
WATCH = "<script>const errors = []; addEventListener('error', ({ message }) => errors.push(message));</script>"
CLICK = """<script type="module">
const click = (selector) => document.querySelector(selector).click();
click("#clear");
for (const color of [0, 1]) click(`#classes [data-color="${color}"]`);
const drawn = ["matrix", "panels", "circle"].map((layout) => {
  click(`[data-layout="${layout}"]`);
  return [...document.querySelectorAll(`#${layout} path`)].some((path) => path.getBoundingClientRect().width > 5);
});
dump(`\\nREPORT ${JSON.stringify({ errors, drawn, status: document.getElementById("status").textContent })}\\n`);
</script>"""
GRID = Coloring(16, (0,) + (1,) * 23, problem=Problem(host=as_host("grid4x4")))


@pytest.mark.parametrize(
    ("coloring", "size", "status"),
    [
        (K4, "1280,800", "Classes 0 and 1 meet at vertex 0."),
        (GRID, "500,800", "Classes 0 and 1 meet at vertices 0, 1."),
    ],
)
def test_the_viewer_draws_every_layout_and_answers_clicks(coloring, size, status, tmp_path):
    page = viewer_html(coloring).replace("</head>", WATCH + "</head>").replace("</body>", CLICK + "</body>")
    (tmp_path / "page.html").write_text(page, "utf-8")
    (tmp_path / "profile").mkdir()
    lines = (f"user_pref({json.dumps(key)}, {json.dumps(value)});\n" for key, value in PREFERENCES.items())
    (tmp_path / "profile/user.js").write_text("".join(lines))
    command = [FIREFOX, "--headless", "--no-remote", "--offline", "--profile", tmp_path / "profile"]
    command += ["--window-size", size, "--screenshot", tmp_path / "shot.png", (tmp_path / "page.html").as_uri()]
    done = subprocess.run(
        command, env=os.environ | {"HOME": str(tmp_path)}, capture_output=True, text=True, timeout=200
    )

    [report] = (line.removeprefix("REPORT ") for line in done.stdout.splitlines() if line.startswith("REPORT "))
    assert json.loads(report) == {"errors": [], "drawn": [True] * 3, "status": status}
    pixels = {rgb: count for count, rgb in Image.open(tmp_path / "shot.png").convert("RGB").getcolors(2**20)}
    assert pixels[ImageColor.getrgb(class_hex(1))] > 500  # far more than its button has
