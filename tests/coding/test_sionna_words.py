"""The encoder against an independent one."""

from sionna_words import LIFTINGS, RECORD, block, digest

import pskh

ROWS = [line.split() for line in RECORD.read_text().splitlines()[1:]]


def test_the_words_are_those_of_sionna():
    differing = [
        (k, n)
        for k, n, graph, _, expected in ROWS
        if digest(pskh.Code.nr_ldpc(int(k), int(n), base_graph=int(graph[-1])).encode(block(int(k), int(n))))
        != expected
    ]
    assert differing == []


def test_the_choice_of_graph_differs_from_sionnas_only_by_the_checksum():
    """Sionna takes K for the payload."""
    differing = {
        int(k) for k, n, graph, *_ in ROWS if f"bg{pskh.Code.nr_ldpc(int(k), int(n)).base_graph}" != graph
    }
    assert differing
    assert differing <= {*range(293, 293 + 16), *range(3825, 3825 + 16)}


def test_the_record_has_every_lifting_size():
    for graph, least in (("bg1", 14), ("bg2", 2)):  # base graph 1 is for more than 292 bits
        recorded = {int(lifting) for _, _, name, lifting, _ in ROWS if name == graph}
        assert recorded == {size for size in LIFTINGS if least <= size <= 384}
