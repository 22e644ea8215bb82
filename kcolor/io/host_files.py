"""Reading a host from a file, whose content decides how. Colours and weights play no part."""

import re
from itertools import islice
from typing import NamedTuple

from kcolor.io import certificate
from kcolor.io.graphs import adjacency, edge_rows, graph6, neighbors, node_link
from kcolor.io.graphs.building import host_from
from kcolor.io.graphs.listing import TOO_MANY_VERTICES, Listing, check_host_size
from kcolor.io.graphs.signatures import read_standard
from kcolor.io.graphs.typed_names import unknown_format
from kcolor.io.json_text import parse_object
from kcolor.io.labels import similar_names
from kcolor.io.named_hosts import ONE_HOST
from kcolor.io.names import counted
from kcolor.io.tables.printed import without_brackets
from kcolor.io.tables.table import parse_table, without_margin
from kcolor.io.text import ZIP_START, to_plain_text
from kcolor.model.checks import MAX_HOST_N, InputError
from kcolor.model.problem import Host

_MAX_ROWS = 2 * MAX_HOST_N**2  # twice what K_64 takes with each edge both ways
_EDGE_ATTRIBUTES = re.compile(r"""(?m)(?<=[ \t,;])"?\{(?:['"].{0,2000})?\}"?[ \t]*$""")  # networkx ends a row so
_NESTED_BRACES = re.compile(r"\s*\{\s*\{[\d\s,{}]*")  # as Mathematica writes a list


class HostFile(NamedTuple):
    host: Host
    format: str
    remarks: tuple[str, ...] = ()

    def __str__(self) -> str:
        """What was read, for the note that every command gives."""
        vertices, edges = counted(self.host.n, "vertex", "vertices"), counted(len(self.host.edges), "edge")
        remarks = [*self.remarks, *similar_names(self.host.vertex_names, "vertices")]
        text = f"read as {self.format}, {vertices} and {edges}"
        return f"{text}, with {' and '.join(remarks)}" if remarks else text


def read_host(data: bytes) -> HostFile:
    if not data.startswith(ZIP_START):
        return _read_text(to_plain_text(data))
    from kcolor.io.tables import workbook  # openpyxl is slow to import

    sheet = workbook.read_sheets(data, _read_text, "graphs", key=lambda found: found.host)
    remarks = (*sheet.content.remarks, *(f"no use of {error}" for error in sheet.others))
    return HostFile(sheet.content.host, f"{sheet.content.format} in sheet {sheet.name}", remarks)


def _read_text(text: str) -> HostFile:
    lines = list(islice(graph6.graph_lines(text.split("\n", 1000)[:1000]), graph6.SAMPLE_LINES))
    if graph6.is_graph6(lines):
        return _read_graph6(lines)
    check_host_size(text)
    if re.match(r'\s*\{\s*"', text):
        return _read_json(text)
    if node_link.is_list_of_links(text):
        return _built(node_link.read_list_of_links(text))
    if listing := read_standard(text):
        return _built(listing)
    if len(re.findall(r"(?m)^[ \t]*\w", text)) > _MAX_ROWS:
        raise InputError(f"the file has more than {_MAX_ROWS} rows; {TOO_MANY_VERTICES}")
    if listing := neighbors.read(text):
        return _built(listing)
    if graph6.has_only_its_letters(lines):
        raise unknown_format(f"line {lines[0].number}: if this is graph6, its length is wrong, or it is cut short")
    return _built(_read_table(text))


def _built(listing: Listing) -> HostFile:
    return HostFile(host_from(listing), listing.format, tuple(listing.remarks))


def _read_graph6(lines: list[graph6.Line]) -> HostFile:
    if len(lines) > 1:
        raise InputError(f"the file has several lines of graph6, but {ONE_HOST}")
    return HostFile(Host(*graph6.decode(lines[0].code)), lines[0].format)


def _read_json(text: str) -> HostFile:
    document = parse_object(text)
    if "colors" in document:
        coloring = certificate.read(document)
        if coloring.n > MAX_HOST_N:
            raise InputError(f"{TOO_MANY_VERTICES}, and this one has {coloring.n}")
        edges = tuple(coloring.problem.edges(coloring.n))
        return HostFile(Host(coloring.n, edges, vertex_names=coloring.vertex_names), "a certificate")
    if "links" not in document and "edges" not in document:
        raise unknown_format('the JSON has neither "links" nor "edges"')
    return _built(node_link.read(document))


def _read_table(text: str) -> Listing:
    if _NESTED_BRACES.fullmatch(text):
        text = text.replace("{", "[").replace("}", "]")
    text, _ = without_brackets(_EDGE_ATTRIBUTES.sub("", text))
    table = parse_table(adjacency.with_spaces(text))
    return adjacency.read(without_margin(table.rows)) or edge_rows.read(table)
