"""The manual's proofs as pages of the report, and the section that proves each kind of upper bound.

Every Markdown file in pages/ becomes a page. They are symbolic links to docs/, which put the text into the wheel.
"""

import re
from dataclasses import dataclass
from functools import cache
from html import escape
from importlib.resources import files
from itertools import pairwise
from typing import NamedTuple
from urllib.parse import urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token

PUBLISHED = "index.html#published"  # where the report cites the upper bounds of others
_MAIN = "proofs"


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
    """The pages, with proofs.html first."""
    texts = {
        file.name.removesuffix(".md"): file.read_text("utf-8")
        for file in files("kcolor.pipeline.report").joinpath("pages").iterdir()
        if file.name.endswith(".md")
    }
    stems = sorted(texts, key=lambda stem: (stem != _MAIN, stem))
    return [proof_page(stem, texts[stem], stems) for stem in stems]


def proof_link(source: str) -> str:
    """Where the report proves or cites an upper bound with this `Bound.source`.

    A source that ends in a year is a publication. Any other leads to the heading that has all its words, or only words
    of it, with the fewest differences: "exhaustive search" leads to "The exhaustive searches".
    """
    if re.search(r"\b\d{4}$", source):
        return PUBLISHED
    wanted = _key_words(source)
    matches = {
        f"{page.name}#{heading.anchor}": len(words ^ wanted)
        for page in proof_pages()
        for heading in page.headings
        if (words := _key_words(heading.text)) & wanted and (words <= wanted or wanted <= words)
    }
    return min(matches, key=matches.__getitem__, default=f"{_MAIN}.html")


def proof_page(stem: str, markdown: str, stems: list[str]) -> ProofPage:
    """Render a text that starts with its title. `stems` names the pages that its links can reach."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = parser.parse(markdown)
    headings: list[Heading] = []
    for token, inline in pairwise(tokens):
        if token.type == "heading_open":
            text = "".join(child.content for child in inline.children or [])
            anchor = base = re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-")  # as on GitHub, where docs/ is read
            while anchor in (heading.anchor for heading in headings):
                anchor = f"{base}-{int(anchor[len(base) + 1 :] or 0) + 1}"
            token.attrSet("id", anchor)
            headings.append(Heading(int(token.tag[1]), text, anchor))
        if inline.children:
            inline.children = list(map(_with_scripts, _relinked(inline.children, stems)))
    html = parser.renderer.render(tokens[3:], parser.options, {})
    html = html.replace("<table>", '<div class="wide"><table>').replace("</table>", "</table></div>")
    return ProofPage(f"{stem}.html", headings, html.replace("<pre>", '<pre tabindex="0">'))


def _relinked(tokens: list[Token], stems: list[str]) -> list[Token]:
    """Point links at the report's pages. One to a file that the report lacks becomes text that says where it is."""
    kept, outside = [], False
    for token in tokens:
        if token.type == "link_open" and not (url := urlsplit(str(token.attrs["href"]))).scheme and url.path:
            stem = url.path.removesuffix(".md")
            if outside := stem not in stems:
                continue
            token.attrSet("href", url._replace(path=f"{stem}.html").geturl())
        elif token.type == "link_close" and outside:
            token, outside = Token("text", "", 0, content=" (in kcolor's source)"), False
        kept.append(token)
    return kept


def _with_scripts(token: Token) -> Token:
    """Lower and raise what the text writes as d_v, Σ_{i<j}, n^1.5 or R^(−½)."""
    if token.type != "text":
        return token
    html = escape(token.content, quote=False)
    html = re.sub(r"(?<=\S)_([a-zA-Z0-9₀-₉]+)", r"<sub>\1</sub>", html)
    html = re.sub(r"(?<=\S)_\{([^{}]+)\}", r"<sub>\1</sub>", html)
    html = re.sub(r"(?<=\S)\^(?:\(([^()]+)\)|([0-9]+(?:\.[0-9]+)?))", r"<sup>\1\2</sup>", html)
    return Token("html_inline", "", 0, content=html)


def _key_words(text: str) -> set[str]:
    return {re.sub("e?s$|e$", "", word) for word in re.findall(r"\w+", text.lower())} - {"th", "a", "of", "bound"}
