"""What a format has no place for."""

from kcolor.io.names import color_names
from kcolor.io.tables import genome
from kcolor.model.coloring import Coloring


def left_out(coloring: Coloring, format: str) -> str:
    """In words; empty if the format keeps everything."""
    is_genome, is_table = format == "genome", format not in ("json", "node-link", "graphml")
    lost = {
        "the vertex names": is_genome and coloring.vertex_names,
        "the colour names": is_genome and genome.written_names(coloring) != color_names(coloring),
        "the provenance": is_table and coloring.provenance,
        "the index, which --index must give when it is read": is_table and not coloring.problem.rules.is_default,
        "the host, which --host must give when it is read": is_table and coloring.problem.host,
    }
    return " or ".join(what for what, is_lost in lost.items() if is_lost)
