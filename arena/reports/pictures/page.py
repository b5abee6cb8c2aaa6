"""Build a self-contained HTML page.

Its content security policy forbids loading anything, and allows only the slider's script to run.
"""

import base64
import hashlib
import html
import json
from collections.abc import Iterable, Sequence

from arena.reports.animation import Frame
from arena.reports.pictures.tree import node_style
from arena.reports.text import TextTable, printable

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff;
       max-width: 1100px; margin: 1.5em auto; padding: 0 1em; overflow-wrap: anywhere }
h1 { font-size: 1.4em } h2 { font-size: 1.15em; margin-top: 1.6em }
p { margin: .3em 0 } figure { margin: 1em 0 } svg { width: 100%; height: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { text-align: left; vertical-align: top; white-space: pre-line; overflow-wrap: normal;
         padding: .2em 1.4em .2em 0; border-bottom: 1px solid #ddd }
#step { width: 100% } #caption { font-weight: 600 }
"""

_SCRIPT = """
const animation = JSON.parse(document.getElementById("animation").textContent);
const slider = document.getElementById("step");
const part = (name, node, tag) => document.querySelector(`#${name}-${node} ${tag}`);
// Clear the stroke of each shared SVG marker, which would override that of the nodes using it.
for (const node of animation.nodes) {
  document.querySelector(part("node", node, "use").href.baseVal).style.stroke = "";
}
function show() {
  const [caption, looks] = animation.frames[slider.value];
  document.getElementById("caption").textContent = caption;
  slider.setAttribute("aria-valuetext", caption);
  animation.nodes.forEach((node, index) => {
    const [fill, stroke, first, second, ringed] = animation.looks[looks[index]];
    Object.assign(part("node", node, "use").style, {fill, stroke});
    part("ring", node, "use").style.visibility = ringed ? "visible" : "hidden";
    [first, second].forEach((text, row) => {
      const label = part(`text${row}`, node, "text");
      if (label) label.textContent = text;
    });
  });
}
slider.addEventListener("input", show);
show();
"""


def _text(text: str) -> str:
    return html.escape(printable(text))


def heading(text: str) -> str:
    return f"<h2>{_text(text)}</h2>"


def paragraphs(lines: Iterable[str]) -> str:
    return "\n".join(f"<p>{_text(line)}</p>" for line in lines)


def picture(svg: str) -> str:
    return f"<figure>{svg[svg.index('<svg') :]}</figure>"


def table(steps: TextTable) -> str:
    def row(cells: list[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{_text(cell)}</{tag}>" for cell in cells) + "</tr>"

    rows = "\n".join([row(steps.heads, "th"), *(row(cells, "td") for cells in steps.rows)])
    return f'<div style="overflow-x: auto"><table>{rows}</table></div>'


def slider(svg: str, frames: Sequence[Frame], start: int) -> str:
    """Return an animated tree with a slider that selects the frame.

    `svg` comes from `tree_figure(..., interactive=True)`, and `start` is the index of the frame
    shown first. Each distinct appearance of a node is stored once, and frames refer to it by index.
    """
    nodes = list(frames[0].nodes)
    looks = dict.fromkeys(node for frame in frames for node in frame.nodes.values())
    number = {look: index for index, look in enumerate(looks)}
    animation = {
        "nodes": nodes,
        "looks": list(map(node_style, looks)),
        "frames": [[f.caption, [number[f.nodes[node]] for node in nodes]] for f in frames],
    }
    data = json.dumps(animation, separators=(",", ":")).replace("<", "\\u003c")
    return (
        f'{picture(svg)}\n<input id="step" type="range" aria-label="step" min="0" '
        f'max="{len(frames) - 1}" value="{start}">\n<p id="caption"></p>\n'
        "<noscript>The tree and its slider need JavaScript.</noscript>\n"
        f'<script id="animation" type="application/json">{data}</script>\n'
        f"<script>{_SCRIPT}</script>"
    )


def page(title: str, parts: Iterable[str]) -> str:
    """Assemble a page from `parts`, which are HTML fragments from the functions of this module."""
    digest = base64.b64encode(hashlib.sha256(_SCRIPT.encode()).digest()).decode()
    policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; "
    policy += f"script-src 'sha256-{digest}'"
    head = [
        '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        '<link rel="icon" href="data:,">',
        f"<title>{_text(title)}</title>\n<style>{_STYLE}</style>\n<h1>{_text(title)}</h1>",
    ]
    return "\n".join([*head, *parts, "</html>\n"])
