"""The executed notebooks as linked HTML pages that need no network."""

import html
from pathlib import Path
from typing import NamedTuple

from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from helpers._files import replacing
from helpers.report._markdown import Prose, draw_formula
from helpers.report._pictures import picture
from helpers.report._run import ReportError, read

_BOOK = "Capacity planning in a call center"
_STYLE = """
body { font: 17px/1.55 Georgia, serif; color: #1a1a1a; max-width: 54rem; margin: 1.5rem auto; padding: 0 1rem }
h1, h2, h3, nav, table, summary { font-family: system-ui, sans-serif }
h2 { margin-top: 2.2rem } a { color: #0072b2 } img { max-width: 100% }
nav { display: flex; gap: 1rem; justify-content: space-between; font-size: 14px; margin: 1.5rem 0 }
table { border-collapse: collapse; font-size: 14px; margin: .8rem 0; display: block; overflow-x: auto }
th, td { padding: .2rem .6rem; text-align: right } th { border-bottom: 1px solid; vertical-align: bottom }
.text th, .text td { text-align: left } tbody tr:nth-child(even) { background: #f4f4f4 }
pre { font-size: 11.5px; line-height: 1.4; overflow-x: auto; margin: 0 } code { font-size: .85em }
details { background: #f7f7f7; padding: .3rem .7rem; margin: .8rem 0 } summary { font-size: 13px; color: #555 }
details:not([open]) { background: none; padding: 0; margin: .4rem 0 0 } summary { cursor: pointer }
.math.block { text-align: center; margin: 1rem 0; overflow-x: auto }
"""


class _Page(NamedTuple):
    """`title` is plain text. `link` leads to the page and `sections` into it; they and `body` are HTML."""

    file: str
    title: str
    link: str
    sections: list[str]
    body: str
    faults: list[str]


def write_pages(paths: list[Path], folder: Path) -> list[str]:
    """Write a page for each notebook, and index.html, to `folder`. Returns what could not be shown, in words."""
    _check_formulas_can_be_drawn()
    pages = [_page(path) for path in paths]
    neighbours = ["<span></span>", *(page.link for page in pages), "<span></span>"]
    for page, previous, following in zip(pages, neighbours, neighbours[2:], strict=False):
        nav = f"<nav>{previous}{_link('index.html', 'Contents')}{following}</nav>"
        _write(folder / page.file, page.title, f"{nav}\n{page.body}\n{nav}")
    contents = [f"<h3>{page.link}</h3><p>{' · '.join(page.sections)}</p>" for page in pages]
    _write(folder / "index.html", _BOOK, "\n".join([f"<h1>{_BOOK}</h1>", *contents]))
    return [fault for page in pages for fault in page.faults]


def _check_formulas_can_be_drawn() -> None:
    try:
        draw_formula("x", inline=True)
    except Exception as error:
        raise ReportError(
            f"No formula can be drawn ({error}), so the notebooks are up to date but the HTML is not. "
            "Install ziamath 0.13 or later: pip install --upgrade ziamath"
        ) from None


def _page(path: Path) -> _Page:
    file, prose = f"{path.stem}.html", Prose()
    body = "\n".join(_cell(cell, prose) for cell in read(path).cells)
    title = next((heading for heading in prose.headings if heading.tag == "h1"), None)
    return _Page(
        file=file,
        title=title.text if title else file,
        link=_link(file, title.markup if title else html.escape(file)),
        sections=[_link(f"{file}#{h.anchor}", h.markup) for h in prose.headings if h.tag == "h2"],
        body=body,
        faults=[f"{path.name}: {fault}, so its page shows the LaTeX. Write it more simply." for fault in prose.faults],
    )


def _cell(cell: NotebookNode, prose: Prose) -> str:
    if cell.cell_type != "code":
        return prose.render(cell.source, cell.get("attachments"))
    if cell.metadata.get("jupyter", {}).get("source_hidden"):
        opening = "<details><summary>Show the code</summary>"
    elif "parameters" in cell.metadata.get("tags", []):
        opening = "<details open><summary>Parameters</summary>"
    else:
        opening = "<details open><summary>Code</summary>"
    code = highlight(cell.source, PythonLexer(), HtmlFormatter())
    return f"{opening}{code}</details>" + "".join(_output(output, prose) for output in cell.outputs)


def _output(output: NotebookNode, prose: Prose) -> str:
    data = output.get("data", {})
    if image := picture(data, output.get("metadata", {})):
        return f"<p>{image}</p>"
    if "text/markdown" in data:
        return prose.render(data["text/markdown"])
    if "text/html" in data:
        return data["text/html"]
    if "text/latex" in data:
        return prose.render(data["text/latex"])
    text = data.get("text/plain") or output.get("text")
    return f"<pre>{html.escape(text)}</pre>" if text else ""


def _link(target: str, markup: str) -> str:
    return f'<a href="{html.escape(target)}">{markup}</a>'


def _write(path: Path, title: str, body: str) -> None:
    head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    style = _STYLE + HtmlFormatter().get_style_defs(".highlight")
    head += f"<title>{html.escape(title)}</title><style>{style}</style>"
    with replacing(path) as draft:
        draft.write_text(f'<!DOCTYPE html>\n<html lang="en">{head}\n{body}</html>\n', encoding="utf-8")
