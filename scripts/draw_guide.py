"""Redraws the guide's pictures by running its examples: python -m scripts.draw_guide"""

import re
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

from scripts import examples

WIDTH, COLORS = 780, 64


def shrink(chart: Path, picture: Path) -> None:
    with Image.open(chart) as image:
        image.thumbnail((WIDTH, image.height), Image.Resampling.LANCZOS)
        image.convert("RGB").quantize(COLORS, Image.Quantize.MAXCOVERAGE).save(
            picture, optimize=True
        )


def main() -> None:
    with TemporaryDirectory() as folder, chdir(folder):
        examples.copy_scenarios()
        for task in examples.tasks():
            for arguments in examples.commands(task):
                subprocess.run([sys.executable, "-m", "model_office", *arguments], check=True)
            # A picture has the name that the product gives to the chart.
            for link in re.findall(r"!\[.*\]\((.*)\)", task):
                [chart] = Path("reports").glob(f"*/{Path(link).name}")
                shrink(chart, examples.GUIDE.parent / link)


if __name__ == "__main__":
    main()
