"""Make the tutorial's pictures of the report: python docs/scripts/make_pictures.py

It needs Chromium. Run it again when the report's look or wording changes.
"""

import base64
import re
import subprocess
import tempfile
from pathlib import Path

import peaknorm

ROOT = Path(__file__).resolve().parents[2]
EXAMPLE, IMAGES = ROOT / "core" / "example_export", ROOT / "docs" / "images"
# The page is our own, and Chromium's sandbox does not start in a container.
CHROMIUM = [
    *("chromium", "--headless", "--no-sandbox", "--disable-gpu", "--hide-scrollbars"),
    *("--no-first-run", "--disable-background-networking", "--disable-component-update"),
]
FIGURES = {"report-precision.png": "Left: a curve", "report-pca.png": "PCA of"}  # by caption


def main() -> None:
    study = peaknorm.read(EXAMPLE / "export.csv", samples=EXAMPLE / "sheet.csv")
    page = peaknorm.process(study, design="Group").files(["report.html"])["report.html"]
    images = re.findall(r'<img alt="([^"]*)" src="data:image/png;base64,([^"]*)"', page.decode())
    for name, caption in FIGURES.items():
        picture = next(data for text, data in images if text.startswith(caption))
        (IMAGES / name).write_bytes(base64.b64decode(picture))
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.html")
        report.write_bytes(page)
        shot = ["--window-size=1000,1020", f"--screenshot={IMAGES / 'report-top.png'}"]
        subprocess.run([*CHROMIUM, f"--user-data-dir={folder}", *shot, report.as_uri()], check=True)


if __name__ == "__main__":
    main()
