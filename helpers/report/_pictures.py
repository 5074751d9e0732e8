"""The pictures that a notebook holds, as images inside an HTML page."""

import base64
import html
import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import unquote

_SVG = "image/svg+xml"


def picture(data: Mapping[str, Any], metadata: Mapping[str, Any]) -> str | None:
    """The image in a cell's output, if it has one."""
    kind = _kind(data)
    if kind is None:
        return None
    about = metadata.get(kind, {})
    width = f' width="{html.escape(str(about["width"]))}"' if "width" in about else ""
    return f'<img src="{_address(kind, data[kind])}" alt="{html.escape(about.get("alt", ""))}"{width}>'


def attached(markup: str, attachments: Mapping[str, Mapping[str, str]]) -> str:
    """`markup`, with the images that were pasted into its cell in place of their names."""

    def inside(source: re.Match[str]) -> str:
        data = attachments.get(unquote(html.unescape(source["name"])), {})
        kind = _kind(data)
        return f'src="{_address(kind, data[kind])}"' if kind else source[0]

    return re.sub(r"""src=(?P<quote>["'])attachment:(?P<name>.*?)(?P=quote)""", inside, markup)


def _kind(data: Mapping[str, Any]) -> str | None:
    return min((kind for kind in data if kind.startswith("image/")), default=None)


def _address(kind: str, content: str) -> str:
    """A notebook holds an output's SVG as text, and every other picture in base 64."""
    if kind == _SVG and "<" in content:
        content = base64.b64encode(content.encode()).decode()
    return html.escape(f"data:{kind};base64,{''.join(content.split())}")
