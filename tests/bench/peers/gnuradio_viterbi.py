"""The Viterbi algorithm of GNU Radio, on branch tables that are worked out here from the definitions.

Each frame is one round. Building the trellis, and the table for each H, is not timed.
"""

import time

import numpy as np
from gnuradio import blocks, digital, gr, trellis
from peer import OPTIONS, as_reals, read_frames, write_decisions

ROLLOFF = 0.25
INTERPOLATION = 4
OPPOSITE_THRESHOLD = 2**-10


def slerp(a: np.ndarray, b: np.ndarray, fraction: float) -> np.ndarray:
    """Turns from the midpoint of the arc, which is j·a for opposite points."""
    opposite = (np.abs(as_reals(a + b)) < OPPOSITE_THRESHOLD).all(-1, keepdims=True)
    middle, half = np.where(opposite, 1j * a, a + b), (b - a) / 2
    cosine, sine = (np.linalg.norm(v, axis=-1, keepdims=True) for v in ((a + b) / 2, half))
    turn = (2 * fraction - 1) * np.arctan2(sine, cosine)
    along = middle / np.linalg.norm(middle, axis=-1, keepdims=True)
    return np.cos(turn) * along + np.sin(turn) * half / np.maximum(sine, 1e-30)


def raised_cosine(t: np.ndarray) -> np.ndarray:
    return np.sinc(t) * np.pi / 4 * (np.sinc(ROLLOFF * t + 0.5) + np.sinc(ROLLOFF * t - 0.5))


def t2_branches(points: np.ndarray) -> np.ndarray:
    """Gives [older][newer][vector][antenna]."""
    a, b = np.broadcast_arrays(points[:, None], points[None, :])
    return np.stack([slerp(a, b, 0.5), b], axis=2) / np.sqrt(2)


def si_branches(points: np.ndarray, memory: int) -> np.ndarray:
    """Gives [oldest]…[newest][antenna]. The terms beside the window count with their means."""
    fractions = np.arange(INTERPOLATION) / INTERPOLATION
    arcs = np.stack([slerp(points[:, None], points[None, :], f) for f in fractions], axis=2)

    symbols = np.random.default_rng(1).integers(len(points), size=20_000)
    path = arcs[symbols[:-1], symbols[1:]].reshape(-1, points.shape[1])
    pulse = raised_cosine(np.arange(-64, 65) / INTERPOLATION)
    energy = sum(np.vdot(column, np.convolve(column, pulse, "same")).real for column in path.T) / len(symbols)

    def term(m: int) -> np.ndarray:
        return np.einsum("l,abln->abn", raised_cosine(m - fractions), arcs) / np.sqrt(energy)

    newest = term(0) + term(-1).mean(axis=1)[None, :]
    if memory == 1:
        return newest + term(1).mean(axis=0)[:, None]
    return newest[None] + (term(1) + term(2).mean(axis=0)[:, None])[:, :, None]


def main() -> None:
    points, matrices, received = read_frames()
    memory, length, is_t2 = int(OPTIONS["memory"]), int(OPTIONS["length"]), OPTIONS["modulator"] == "t2"
    points = points.astype(complex)
    branches = t2_branches(points) if is_t2 else si_branches(points, memory)

    inputs, states = len(points), len(points) ** memory
    outputs = np.arange(states * inputs)
    machine = trellis.fsm(inputs, states, len(outputs), (outputs % states).tolist(), outputs.tolist())

    # A burst stands between two symbols 0, so it has one step more than symbols. SI has more observations
    # than steps, for the tails of its pulse.
    steps, decisions = length + 1, []
    for matrix, samples in zip(matrices, received, strict=True):
        table = as_reals(branches @ matrix.T).reshape(len(outputs), -1)
        observations = as_reals(samples).reshape(-1, table.shape[1])
        lead = (len(observations) - steps) // 2
        source = blocks.vector_source_f(observations[lead : lead + steps].ravel().tolist())
        viterbi = trellis.viterbi_combined_fi(
            machine,
            steps,
            0,
            0 if memory == 1 else -1,
            table.shape[1],
            table.ravel().tolist(),
            digital.TRELLIS_EUCLIDEAN,
        )
        sink, graph = blocks.vector_sink_i(), gr.top_block()
        graph.connect(source, viterbi, sink)
        start = time.process_time()
        graph.run()
        print("rate", steps / (time.process_time() - start))
        decisions.append(sink.data()[:length])
    write_decisions(decisions)
    print("version", gr.version())


main()
