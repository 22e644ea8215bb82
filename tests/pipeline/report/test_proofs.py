from kcolor.catalog.upper import published_upper, upper_bound
from kcolor.pipeline.report.proofs import PUBLISHED, proof_link, proof_page, proof_pages


def test_every_source_of_an_upper_bound_has_an_anchor():
    """If this fails, give the new source a heading in docs/proofs.md that has the words of its name."""
    sources = {upper_bound(n).source for n in range(2, 129)}
    published = {published_upper(n).source for n in range(2, 129)}
    pages = {page.name: page for page in proof_pages()}
    assert {proof_link(source) for source in published} == {PUBLISHED}
    for source in sources - published:
        name, _, anchor = proof_link(source).partition("#")
        assert anchor in [heading.anchor for heading in pages[name].headings], source


def test_a_source_leads_to_its_own_section_or_to_none():
    assert proof_link("degree bound") == "proofs.html#the-degree-bound"
    assert proof_link("local search") == proof_link("bound") == "proofs.html"


def test_links_lead_into_the_site_or_become_text():
    page = proof_page("a", "# A\n\n[b](b.md#x), [c](c.md), [up](#a) and [web](https://example.org/d.md)", ["a", "b"])
    assert page.html == (
        '<p><a href="b.html#x">b</a>, c (in kcolor\'s source), <a href="#a">up</a>'
        ' and <a href="https://example.org/d.md">web</a></p>\n'
    )


def test_formulas_get_their_scripts_and_code_does_not():
    page = proof_page("a", "# A\n\nΣ_{v∈S_i} d_v² <b> R^(−½) n^1.5. `a_b`", ["a"])
    assert page.html == (
        "<p>Σ<sub>v∈S<sub>i</sub></sub> d<sub>v</sub>² &lt;b&gt; R<sup>−½</sup> n<sup>1.5</sup>. <code>a_b</code></p>\n"
    )


def test_equal_headings_get_different_anchors():
    page = proof_page("a", "# A\n## The `b`, c\n## The b c\n## The b c", ["a"])
    assert [heading.anchor for heading in page.headings] == ["a", "the-b-c", "the-b-c-1", "the-b-c-2"]
