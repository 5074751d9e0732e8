"""A notebook's Markdown as HTML that needs no network: formulas are drawn, and attached images are inside."""

import html
import re
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

import ziamath
from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin
from ziamath.tex import tex2mml

from helpers.report._pictures import attached

_FONT_PX = 17


@cache
def draw_formula(latex: str, inline: bool) -> str:
    """The formula as SVG. Any kind of error may come from LaTeX that ziamath does not know."""
    one_line = " ".join(latex.split())
    if unknown := re.search(r"<mi[^>]*>(\\[a-zA-Z]+)</mi>", tex2mml(one_line)):  # it would be drawn as its letters
        raise ValueError(f"{unknown[1]} is not known")
    drawn = ziamath.Latex(one_line, size=_FONT_PX, inline=inline, margin=0)
    attributes = f'role="img" aria-label="{html.escape(latex)}" style="vertical-align: {drawn.getyofst() - 1:.1f}px"'
    return drawn.svg().replace("<svg ", f"<svg {attributes} ", 1)


class Heading(NamedTuple):
    """`tag` is "h1" for a title and "h2" for a section. `markup` is its `text` as HTML, formulas drawn."""

    tag: str
    anchor: str
    text: str
    markup: str


class Prose:
    """Renders the Markdown of one page, and remembers its `headings` and the `faults` that it met."""

    def __init__(self) -> None:
        self.headings: list[Heading] = []
        self.faults: list[str] = []
        self._parser = MarkdownIt("commonmark").enable("table")
        self._parser.use(dollarmath_plugin, renderer=self._formula, allow_labels=False, double_inline=True)

    def render(self, markdown: str, attachments: Mapping[str, Mapping[str, str]] | None = None) -> str:
        linked = re.sub(r"(\]\(\d\d_\w+)\.ipynb", r"\1.html", markdown)
        tokens = self._parser.parse(linked)
        for place, token in enumerate(tokens):
            if token.type == "heading_open":
                self._add_heading(token, content=tokens[place + 1])
        return f'<div class="text">{attached(self._markup(tokens), attachments or {})}</div>'

    def _markup(self, tokens: list[Token]) -> str:
        return self._parser.renderer.render(tokens, self._parser.options, {})

    def _add_heading(self, opening: Token, content: Token) -> None:
        """Give a heading the same anchor as Jupyter does, so that one link serves both."""
        parts = content.children or []
        text = "".join(f"${part.content}$" if part.type == "math_inline" else part.content for part in parts)
        anchor = text.replace(" ", "-")
        if namesakes := sum(heading.text == text for heading in self.headings):
            anchor += f"-{namesakes}"
        opening.attrSet("id", anchor)
        shown = (self._markup([part]) if part.type == "math_inline" else html.escape(part.content) for part in parts)
        self.headings.append(Heading(opening.tag, anchor, text, "".join(shown)))

    def _formula(self, latex: str, options: dict[str, Any]) -> str:
        try:
            return draw_formula(latex, inline=not options["display_mode"])
        except Exception as error:
            fault = f"the formula ${latex}$ cannot be drawn ({str(error) or type(error).__name__})"
            if fault not in self.faults:
                self.faults.append(fault)
            return f'<code class="latex">{html.escape(latex)}</code>'
