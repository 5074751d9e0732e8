"""The executed notebooks as linked HTML pages that need no network: formulas and figures are inside each page."""

import html
import re
from pathlib import Path
from typing import Any

import ziamath
from markdown_it import MarkdownIt
from mdit_py_plugins.anchors import anchors_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from helpers._files import replacing
from helpers.report._run import read

_BOOK = "Capacity planning in a call center"
_STYLE = """
body { font: 17px/1.55 Georgia, serif; color: #1a1a1a; max-width: 54rem; margin: 1.5rem auto; padding: 0 1rem }
h1, h2, h3, nav, table, summary { font-family: system-ui, sans-serif }
h2 { margin-top: 2.2rem } a { color: #0072b2 } img { max-width: 100% }
nav { display: flex; gap: 1rem; justify-content: space-between; font-size: 14px; margin: 1.5rem 0 }
table { border-collapse: collapse; font-size: 14px; margin: .8rem 0; display: block; overflow-x: auto }
th, td { padding: .2rem .6rem; text-align: right } th { border-bottom: 1px solid; vertical-align: bottom }
.text th, .text td { text-align: left } tbody tr:nth-child(even) { background: #f4f4f4 }
pre { font-size: 12px; line-height: 1.4; overflow-x: auto; margin: 0 } code { font-size: .85em }
details { background: #f7f7f7; padding: .3rem .7rem; margin: .8rem 0 } summary { font-size: 13px; color: #555 }
.math.block { text-align: center; margin: 1rem 0; overflow-x: auto }
"""


def _formula(latex: str, options: dict[str, Any]) -> str:
    try:
        drawn = ziamath.Latex(" ".join(latex.split()), size=17, inline=not options["display_mode"], margin=0)
        svg = drawn.svg()
    except Exception:  # a reader's own formula may use more of LaTeX than ziamath knows
        return f'<code class="latex">{html.escape(latex)}</code>'
    attributes = f'role="img" aria-label="{html.escape(latex)}" style="vertical-align: {drawn.getyofst() - 1:.1f}px"'
    return svg.replace("<svg ", f"<svg {attributes} ", 1)


def _anchor(heading: str) -> str:
    """The same anchor as Jupyter gives a heading, so that one link serves both."""
    return heading.replace(" ", "-")


_MARKDOWN = (
    MarkdownIt("commonmark")
    .enable("table")
    .use(dollarmath_plugin, renderer=_formula, allow_labels=False)
    .use(anchors_plugin, max_level=3, slug_func=_anchor)
)


def _prose(markdown: str) -> str:
    linked = re.sub(r"(\]\(\d\d_\w+)\.ipynb", r"\1.html", markdown)
    return f'<div class="text">{_MARKDOWN.render(linked)}</div>'


def _output(output: NotebookNode) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        about = output.metadata.get("image/png", {})
        size = f' width="{about["width"]}"' if "width" in about else ""
        alt = html.escape(about.get("alt", ""))
        return f'<p><img src="data:image/png;base64,{data["image/png"]}" alt="{alt}"{size}></p>'
    if "text/markdown" in data:
        return _prose(data["text/markdown"])
    return data.get("text/html") or f"<pre>{html.escape(data.get('text/plain') or output.get('text', ''))}</pre>"


def _cell(cell: NotebookNode) -> str:
    if cell.cell_type != "code":
        return _prose(cell.source)
    summary = "Parameters" if "parameters" in cell.metadata.get("tags", []) else "Code"
    code = highlight(cell.source, PythonLexer(), HtmlFormatter())
    return f"<details open><summary>{summary}</summary>{code}</details>" + "".join(map(_output, cell.outputs))


def _headings(notebook: NotebookNode, mark: str) -> list[str]:
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return re.findall(rf"^{mark} (.+)$", text.replace("`", ""), flags=re.MULTILINE)


def _link(target: str, text: str) -> str:
    return f'<a href="{html.escape(target)}">{html.escape(text)}</a>'


def _write(path: Path, title: str, body: str) -> None:
    head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    style = _STYLE + HtmlFormatter().get_style_defs(".highlight")
    head += f"<title>{html.escape(title)}</title><style>{style}</style>"
    with replacing(path) as draft:
        draft.write_text(f'<!DOCTYPE html>\n<html lang="en">{head}\n{body}</html>\n', encoding="utf-8")


def write_pages(paths: list[Path], folder: Path) -> Path:
    """Write a page for each notebook and a contents page to `folder`, and return the contents page."""
    notebooks = [read(path) for path in paths]
    pages = [f"{path.stem}.html" for path in paths]
    titles = [(_headings(notebook, "#") or [page])[0] for notebook, page in zip(notebooks, pages, strict=True)]
    links = ["<span></span>", *map(_link, pages, titles), "<span></span>"]
    contents = [f"<h1>{_BOOK}</h1>"]
    for place, (notebook, page, title) in enumerate(zip(notebooks, pages, titles, strict=True)):
        nav = f"<nav>{links[place]}{_link('index.html', 'Contents')}{links[place + 2]}</nav>"
        _write(folder / page, title, "\n".join([nav, *map(_cell, notebook.cells), nav]))
        sections = (_link(f"{page}#{_anchor(heading)}", heading) for heading in _headings(notebook, "##"))
        contents.append(f"<h3>{links[place + 1]}</h3><p>{' · '.join(sections)}</p>")
    _write(folder / "index.html", _BOOK, "\n".join(contents))
    return folder / "index.html"
