"""The manual's proofs as pages of the report, and the link to the proof of an upper bound.

Every Markdown file in pages/ becomes a page. They are symbolic links to docs/, which put the text into the wheel.
"""

import re
from dataclasses import dataclass
from functools import cache
from html import escape
from importlib.resources import files
from itertools import chain, count, pairwise
from pathlib import PurePosixPath
from typing import NamedTuple
from urllib.parse import urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token

from kcolor.api.upper import Bound

PUBLISHED = "index.html#published"  # where the report cites the upper bounds of others
_MAIN = "proofs"
_TITLE_TOKENS = 3  # the first heading: its opening, its text and its end


class Heading(NamedTuple):
    level: int
    text: str
    anchor: str


@dataclass(frozen=True)
class ProofPage:
    name: str  # the file in the report
    headings: list[Heading]  # the first is the title
    html: str  # all that follows the title


@cache
def proof_pages() -> list[ProofPage]:
    """Return the pages, with proofs.html first."""
    texts = {
        file.name.removesuffix(".md"): file.read_text("utf-8")
        for file in files("kcolor.pipeline.report").joinpath("pages").iterdir()
        if file.name.endswith(".md")
    }
    stems = sorted(texts, key=lambda stem: (stem != _MAIN, stem))
    return [proof_page(stem, texts[stem], stems) for stem in stems]


def proof_link(bound: Bound) -> str:
    """Return the link to an upper bound's proof, or to the first page's citations if the report lacks that."""
    link = (bound.anchor or "").replace(".md#", ".html#")
    return link if link.partition("#")[0] in (page.name for page in proof_pages()) else PUBLISHED


def proof_page(stem: str, markdown: str, stems: list[str]) -> ProofPage:
    """Render a text that starts with its title. `stems` names the pages that its links can reach."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = parser.parse(markdown)
    headings: list[Heading] = []
    for token, inline in pairwise(tokens):
        if token.type == "heading_open":
            text = "".join(child.content for child in inline.children or [])
            anchor = _new_anchor(text, [heading.anchor for heading in headings])
            token.attrSet("id", anchor)
            headings.append(Heading(int(token.tag[1]), text, anchor))
        if inline.children:
            inline.children = list(map(_with_scripts, _relinked(inline.children, stems)))
    body = [_as_formula(token) if token.type == "code_block" else token for token in tokens[_TITLE_TOKENS:]]
    html = parser.renderer.render(body, parser.options, {})
    html = html.replace("<table>", '<div class="wide"><table>').replace("</table>", "</table></div>")
    return ProofPage(f"{stem}.html", headings, html.replace("<pre>", '<pre tabindex="0">'))


def _new_anchor(heading: str, taken: list[str]) -> str:
    """Return the heading's anchor as on GitHub, where docs/ is read."""
    base = re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
    numbered = (f"{base}-{number}" for number in count(1))
    return next(anchor for anchor in chain([base], numbered) if anchor not in taken)


def _relinked(tokens: list[Token], stems: list[str]) -> list[Token]:
    """Point links at the report's pages. One to a file that the report lacks becomes text that says where it is."""
    kept, outside = [], False
    for token in tokens:
        if token.type == "link_open" and not (url := urlsplit(str(token.attrs["href"]))).scheme and url.path:
            stem = PurePosixPath(url.path).stem
            if outside := stem not in stems:
                continue
            token.attrSet("href", url._replace(path=f"{stem}.html").geturl())
        elif token.type == "link_close" and outside:
            token, outside = Token("text", "", 0, content=" (in kcolor's source)"), False
        kept.append(token)
    return kept


def _with_scripts(token: Token) -> Token:
    return Token("html_inline", "", 0, content=_typeset(token.content)) if token.type == "text" else token


def _as_formula(token: Token) -> Token:
    """Return an indented block as a formula, since the manual puts its commands between fences."""
    return Token("html_block", "", 0, content=f'<pre class="formula" tabindex="0">{_typeset(token.content)}</pre>\n')


def _typeset(text: str) -> str:
    """Lower and raise what the text writes as d_v, Σ_{i<j}, n^1.5, 2^n or R^(−½)."""
    html = escape(text, quote=False)
    html = re.sub(r"(?<=\S)_([a-zA-Z0-9₀-₉]+)", r"<sub>\1</sub>", html)
    html = re.sub(r"(?<=\S)_\{([^{}]+)\}", r"<sub>\1</sub>", html)
    return re.sub(r"(?<=\S)\^(?:\(([^()]+)\)|([0-9]+(?:\.[0-9]+)?|[a-z]))", r"<sup>\1\2</sup>", html)
