import re

from kcolor import Problem
from kcolor.api.upper import upper_bound
from kcolor.io.hosts import problem_at
from kcolor.model.indices import INDICES
from kcolor.pipeline.report.site.proofs import PUBLISHED, proof_link, proof_page, proof_pages


def test_every_upper_bound_leads_to_a_heading():
    bounds = [upper_bound(n, Problem(index)) for index in INDICES for n in range(2, 65)]
    bounds += [upper_bound(*problem_at(None, index, host)) for index in INDICES for host in ("K5,5", "K1,1,1,1,2")]
    headings = {f"{page.name}#{heading.anchor}" for page in proof_pages() for heading in page.headings}
    for bound in bounds:
        assert proof_link(bound) in headings or (bound.published and proof_link(bound) == PUBLISHED), bound


def test_no_formula_is_left_as_it_was_typed():
    for page in proof_pages():
        text = re.sub(r"<code.*?</code>|<[^>]*>", "", page.html, flags=re.DOTALL)
        assert not re.findall(r".{0,20}[_^].{0,20}", text), page.name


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


def test_a_displayed_formula_gets_its_scripts_and_a_command_does_not():
    page = proof_page("a", "# A\n\n    Σ_{i<j} 2^n\n\n```sh\nrank_ga\n```", ["a"])
    assert "Σ<sub>i&lt;j</sub> 2<sup>n</sup>" in page.html and "rank_ga" in page.html


def test_equal_headings_get_different_anchors():
    page = proof_page("a", "# A\n## The `b`, c\n## The b c\n## The b c", ["a"])
    assert [heading.anchor for heading in page.headings] == ["a", "the-b-c", "the-b-c-1", "the-b-c-2"]
