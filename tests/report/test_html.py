"""The HTML pages: the book's own, and those of a reader's notebook."""

import base64
import re
from html import unescape
from pathlib import Path
from urllib.parse import unquote

import nbformat
import pytest
from nbformat import v4

from helpers.report import _markdown
from helpers.report._html import write_pages
from helpers.report._run import ReportError

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))
SVG = '<svg xmlns="http://www.w3.org/2000/svg"><text>é</text></svg>'


def pages_of(folder, *cells):
    """The page of a notebook with these cells, the contents page, and the faults."""
    nbformat.write(v4.new_notebook(cells=list(cells)), folder / "11_mine.ipynb")
    faults = write_pages([folder / "11_mine.ipynb"], folder)
    page, contents = ((folder / name).read_text(encoding="utf-8") for name in ("11_mine.html", "index.html"))
    return page, contents, faults


def ids(page):
    return [unescape(found) for found in re.findall(r' id="([^"]*)"', page)]


def links(page):
    return [(file, unquote(unescape(anchor))) for file, anchor in re.findall(r'<a href="([^"#]*)#?([^"]*)"', page)]


def test_every_formula_of_the_book_is_drawn_and_every_link_leads_somewhere(tmp_path):
    assert write_pages(NOTEBOOKS, tmp_path) == []
    pages = {path.name: path.read_text(encoding="utf-8") for path in tmp_path.iterdir()}
    assert pages.keys() == {"index.html", *(f"{path.stem}.html" for path in NOTEBOOKS)}
    for name, page in pages.items():
        for target, anchor in links(page):
            if target.startswith("../"):
                assert (NOTEBOOKS[0].parent / target).exists(), (name, target)
            elif not target.startswith("https://"):
                assert anchor in ["", *ids(pages[target or name])], (name, target, anchor)


def test_a_cell_that_is_folded_in_jupyterlab_is_folded_here_and_keeps_its_output(tmp_path):
    folded = v4.new_code_cell("presents", metadata={"jupyter": {"source_hidden": True}})
    folded.outputs = [v4.new_output("stream", text="result")]
    page, _, _ = pages_of(tmp_path, v4.new_code_cell("teaches"), folded)
    assert re.search(r"<details open>.*teaches.*<details>.*presents.*</details><pre>result", page, re.DOTALL)


def test_a_readers_pictures_are_kept(tmp_path):
    drawn = v4.new_code_cell(outputs=[v4.new_output("display_data", {"image/svg+xml": SVG, "text/plain": "<SVG>"})])
    pasted = v4.new_markdown_cell(
        "![a](<attachment:my plan é.png>) <img src='attachment:b.jpg'>",
        attachments={"my plan é.png": {"image/png": "AAAA"}, "b.jpg": {"image/jpeg": "BBBB"}},
    )
    page, _, _ = pages_of(tmp_path, drawn, pasted)
    assert re.findall(r'src="data:image/([^"]*)"', page) == [
        f"svg+xml;base64,{base64.b64encode(SVG.encode()).decode()}",
        "png;base64,AAAA",
        "jpeg;base64,BBBB",
    ]


def test_headings_with_formulas_are_drawn_and_linked(tmp_path):
    source = "# On $c^2$\n## The rate $\\lambda$ and `c`\n```python\n## no heading\n```\n## Again\n## Again"
    page, contents, faults = pages_of(tmp_path, v4.new_markdown_cell(source))
    anchors = [anchor for _, anchor in links(contents) if anchor]
    assert anchors == ["The-rate-$\\lambda$-and-c", "Again", "Again-1"]
    assert set(anchors) <= set(ids(page))
    assert (contents.count('role="img"'), faults) == (2, [])


@pytest.mark.parametrize("latex", ["x^", r"\frac{1}", r"\unheardof{x}"])
def test_a_formula_that_cannot_be_drawn_is_reported_and_shown_as_it_was_written(latex, tmp_path):
    page, _, (fault,) = pages_of(tmp_path, v4.new_markdown_cell(f"## With ${latex}$"))
    assert fault.startswith(f"11_mine.ipynb: the formula ${latex}$ cannot be drawn")
    assert f'<code class="latex">{latex}</code>' in page


def test_an_installation_that_draws_nothing_is_an_error(tmp_path, monkeypatch):
    _markdown.draw_formula.cache_clear()
    monkeypatch.setattr("ziamath.Latex", lambda latex, size, inline: None)  # as in ziamath 0.12
    with pytest.raises(ReportError, match=r"No formula can be drawn.*margin.*upgrade ziamath"):
        pages_of(tmp_path, v4.new_markdown_cell("$x$"))
