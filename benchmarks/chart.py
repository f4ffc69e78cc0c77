"""Draws docs/performance.svg from the rows of the manual's table of targets that give a ratio to a peer.

python -m benchmarks.chart
"""

import re
from html import escape
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"
_ROW = re.compile(r"^\| ([^|]+) \| ([\d.]+) × its time \| ([\d.]+) × its time", re.MULTILINE)
_LEFT, _WIDTH, _STEP = 330, 340, 34


def main() -> None:
    page = (DOCS / "performance.md").read_text("utf-8")
    rows = [(work.replace("`", ""), float(target), float(ratio)) for work, target, ratio in _ROW.findall(page)]
    scale, height = _WIDTH / max(max(row[1:]) for row in rows), 50 + _STEP * len(rows)
    shapes = [
        '<text x="12" y="24">Time as a multiple of the peer’s. Shorter is faster, and the line is the target.</text>'
    ]
    for number, (work, target, ratio) in enumerate(rows):
        top, colour = 42 + _STEP * number, "#1f5566" if ratio <= target else "#a12a1e"
        shapes += [
            f'<text x="{_LEFT - 10}" y="{top + 15}" text-anchor="end">{escape(work)}</text>',
            f'<rect x="{_LEFT}" y="{top}" width="{ratio * scale:.0f}" height="20" fill="{colour}"/>',
            f'<rect x="{_LEFT + target * scale:.0f}" y="{top - 4}" width="2" height="28"/>',
            f'<text x="{_LEFT + max(ratio, target) * scale + 10:.0f}" y="{top + 15}">{ratio:.2f}</text>',
        ]
    frame = f'<svg xmlns="http://www.w3.org/2000/svg" width="730" height="{height}" style="font: 14px sans-serif">'
    background = '<rect width="100%" height="100%" fill="#fbf9f4"/>'
    (DOCS / "performance.svg").write_text("\n".join([frame, background, *shapes, "</svg>\n"]), encoding="utf-8")


if __name__ == "__main__":
    main()
