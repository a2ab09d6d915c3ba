"""The HTML in a real browser. A page of the test's own opens the report and types into it."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from peaknorm import report

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
    "--allow-file-access-from-files",  # so that the driving page may reach into its frame
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
]
DRIVER = """<!DOCTYPE html><meta charset="utf-8"><pre></pre>
<iframe src="report.html" width="420" height="800"></iframe>
<script>
onload = () => {
  const page = frames[0].document, input = page.querySelector("#lookup input");
  const canvas = page.querySelector("canvas");
  const type = (text) => {
    input.value = text;
    input.dispatchEvent(new Event("input"));
    const pixels = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
    let pools = 0, sum = 0;
    for (let at = 0; at < pixels.length; at += 4) {
      if (pixels[at] === 0xd5 && pixels[at + 1] === 0x5e) { pools++; sum += at; }
    }
    return { said: page.querySelector("output").textContent, pools, sum };
  };
  document.querySelector("pre").textContent = JSON.stringify({
    title: page.title,
    verdict: page.querySelector("#verdict").innerText,
    images: [...page.images].map((image) => image.naturalWidth),
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    markup: page.querySelectorAll("main b, main i").length,
    typed: ["m07", "葡萄", "</" + "script>", "no such thing"].map(type),
  });
};
</script>"""


@pytest.fixture(scope="module")
def seen(awkward_document, tmp_path_factory):
    if not CHROMIUM:
        pytest.skip("needs chromium on the PATH")
    folder = tmp_path_factory.mktemp("browser")
    (folder / "report.html").write_bytes(report.to_html(awkward_document))
    (folder / "driver.html").write_text(DRIVER, "utf-8")
    words = [
        f"--user-data-dir={folder / 'profile'}",
        "--dump-dom",
        (folder / "driver.html").as_uri(),
    ]
    done = subprocess.run([CHROMIUM, *FLAGS, *words], capture_output=True, check=True, timeout=300)
    return json.loads(html.unescape(re.search("<pre>(.*?)</pre>", done.stdout.decode())[1]))


def test_the_page_shows_its_verdict_and_figures_on_a_narrow_screen(seen, awkward_document):
    assert awkward_document.verdict.headline in seen["verdict"]
    assert len(seen["images"]) == 8
    assert min(seen["images"]) > 1000
    assert seen["overflow"] == 0


def test_names_do_not_become_markup_or_script(seen):
    assert (seen["title"], seen["markup"]) == ("Normalization report", 0)
    assert seen["typed"][1]["said"].startswith("µ-葡萄糖 <b>&amp;")
    assert seen["typed"][2]["said"].startswith("</script><script>")


def test_any_feature_can_be_looked_up(seen, awkward_evaluation):
    plain, other, _, unknown = seen["typed"]
    noise = 100 * awkward_evaluation.tables["feature_noise"].loc["M07"]
    change = f"{round(noise['pool_rsd_before'], 1):g}% → {round(noise['pool_rsd_after'], 1):g}%"
    assert plain["said"] == f"M07 — RSD of QCs (fitted): {change}"
    assert min(plain["pools"], other["pools"]) > 1000
    assert plain["sum"] != other["sum"]
    assert (unknown["pools"], unknown["said"][:10]) == (0, "No feature")
