"""Pickles that a release made, and what the objects in them did."""

import pickle

import numpy as np

from releases import expressions, outputs, stored

_LINK = "Simulation(si, Channel.rayleigh(2, doppler=0.01), Detector.ddfse(si), seed=3, frame_length=50"
_RATES = "Simulation(rrc, Channel.rayleigh(2), seed=3).run_frames(0, {}, 200)"
_BURST = "np.arange(24) * 7 % 16"
_OBSERVED = f"SymbolModel(t2).observe({_BURST})"
_CODED = "Simulation(rrc, Channel.rayleigh(2, hold=10), code=Code.nr_ldpc(200, 400), frames=200"
_ECHOES = "Channel.multipath(2, delays=[0, 1.5], powers_db=[0, -3], seed=4)"
_SENT = "Sender(rrc).send(b'text', 7)"

# How each object is made, and what is then asked of `it`.
_SAMPLES = {
    "constellation": ("code", "it.fingerprint"),
    "modulator": ("Modulator.si(code, 0.3, 2, 4, span=3)", "[it.description, it.modulate([3])]"),
    "demodulator": ("Demodulator(t2, 3)", "[it.rx, it.delay]"),
    "symbol_model": ("SymbolModel(sinc2)", "it.observe([3, 9])[:4]"),
    "amplifier": ("Amplifier.rapp(si, 'per_antenna', 2, 1.5)", "it.process([[1, 0.1j]])"),
    "rician": ("Channel.rician(2, 3, k_factor=2, seed=5, tx_correlation=[[1, 0.5], [0.5, 1]])", "it.matrix"),
    "noisy_channel": (
        "[it := Channel.rayleigh(2), it.set_n0(0.1), it.set_frame(7)][0]",
        "[it.n0, it.process([[1, 1j]])]",
    ),
    "sequence": ("Channel.sequence([[[1]], [[0.5j]]], hold=2)", "it.process(np.ones((4, 1)))"),
    "estimator": ("Estimator.mmse(rrc, 4)", "[it.symbols, it.mse(0.5)]"),
    "detector": ("Detector.iterative(si, 2, 3, fixed_neighbors=True)", "it.description"),
    "demapper": ("Demapper(Detector.va(t2), max_log=True)", f"it.llrs({_OBSERVED}, np.eye(2), 0.5) > 0"),
    "simulation": (
        f"{_LINK}, frames=200, amplifier=Amplifier.limiter(si, 'sum_power', 3), "
        "estimator=Estimator.ls(si, 8))",
        "it.run(0).as_dict()",
    ),
    "error_rates": (_RATES.format(0), f"[it.as_dict(), it.merge({_RATES.format(200)}).as_dict()]"),
    "operating_point": ("Simulation(rrc, Channel.awgn(2)).required_ebn0(0.01)", "it._asdict()"),
    "information_rate": ("capacity(code, Channel.awgn(2), 0.3, samples=1000)", "it._asdict()"),
    "neighbors": ("Constellation.papsk(1, 4).neighbors(1)", "it.distances"),
    "exception": ("FormatError('line 3')", "[type(it).__name__, str(it)]"),
    "pulse": ("Modulator.from_pulse(code, [0.1, 0.5, 1, 0.5], 2)", "[it.description, it.modulate([3])]"),
    "code": ("Code.nr_ldpc(40, 100, iterations=7)", "it.encode(np.arange(40) % 3 == 0)"),
    "code_of_a_5g_block": ("Code.nr_ldpc(3840, 7680)", "[it.k, it.n]"),
    "peak_reducer": ("PeakReducer(si)", "[it.gain, it.evm_db]"),
    "own_peak_reducer": (
        "PeakReducer.from_samples(Modulator.rrc(Constellation.papsk(1, 4), 0.25, 3)"
        ".modulate(np.random.default_rng(1).integers(4, size=1000)), 3, 1.25, evm_db=-20)",
        "[it.gain, it.evm_db]",
    ),
    "amplifier_behind": (
        "Amplifier.saleh(rrc, 'per_antenna', 4, peak_reducer=PeakReducer(rrc, evm_db=-25))",
        "[it.gains, it.output_backoff_db]",
    ),
    "load_modulator": ("LoadModulator(rrc, 2, scale=0.3, noise_shaping=False)", "it.process([[1, 0.1j]])"),
    "measured_amplifier": (
        "Amplifier.from_table([[-20, 9, 0], [-9, 8, 3], [0, 1, 9]], rrc, 'per_antenna', 9)",
        "it.process([[0.3, 0.1j]])",
    ),
    "supply": ("Supply([[-6, 20], [0, 50]], 'sum_power', 0.5)", "measure(rrc, 1000).meter.supply_db(it)"),
    "multipath": (f"{_ECHOES}.with_offsets(delay=3, carrier=0.01)", "[it.paths.matrices, it.paths.delays]"),
    "profile": ("Channel.multipath(1, profile='tdl-d', delay_spread=0.5)", "it.paths.delays"),
    "own_paths": ("Channel.from_paths([[[1]], [[0.5j]]], [0, 2])", "[it.paths.matrices, it.paths.delays]"),
    "path_estimator": ("Estimator.multipath(rrc, 16, 3)", "it.symbols"),
    "equalizer": ("Equalizer(t2, 3)", "repr(it)"),
    "synchronizer": ("Synchronizer(rrc, 40, preamble=32)", "it.frame(np.arange(40) % 16)"),
    "sender": ("Sender(rrc, code_rate=1 / 2, packet_size=3)", "it.send(b'text', 7)[1000::500]"),
    "receiver": ("Receiver(rrc, max_delay=2)", f"it.receive({_SENT})[0].data.decode()"),
    "packet": (f"Receiver(rrc).receive({_SENT})[0]", "[it.data.decode(), it.message, it.paths.delays]"),
    "decoded": ("Code.nr_ldpc(12, 30).decode_soft(np.ones(30))", "[it.bits, it.extrinsic]"),
    "coded_simulation": (f"{_CODED}, peak_reducer=PeakReducer(rrc, evm_db=-20))", "it.run(0).as_dict()"),
    "coded_simulation_with_default_evm": (f"{_CODED}, peak_reducer=PeakReducer(rrc))", "it.run(20).blocks"),
    "link": (
        "Link(si, code=Code.nr_ldpc(40, 100), estimator=Estimator.mmse(si, 4))",
        "it.transmit(np.arange(40) % 3 == 0)[100::100]",
    ),
    "coded_rates": (f"{_CODED}).run(3)", "it.as_dict()"),
    "coded_operating_point": (f"{_CODED}).required_ebn0(bler=0.3)", "it._asdict()"),
}


def _plain(value):
    if isinstance(value, np.ndarray):
        return (value.view(value.real.dtype) if np.iscomplexobj(value) else value).ravel().tolist()
    return [_plain(part) for part in value] if isinstance(value, list) else value


def answers(it, question):
    return outputs.flattened(_plain(expressions.evaluate(question, it=it)))


def record(folder):
    (folder / "pickles").mkdir()
    entries = {}
    for name, (maker, question) in _SAMPLES.items():
        it = expressions.evaluate(maker)
        (folder / "pickles" / f"{name}.pickle").write_bytes(pickle.dumps(it))
        entries[name] = {"question": question, "answers": answers(it, question)}
    stored.write(folder / "pickles.json", entries)
