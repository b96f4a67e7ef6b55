import re
import runpy

import numpy as np

from project import ROOT

EXAMPLE = ROOT / "examples" / "amplifiers.py"


def test_an_amplifier_far_from_saturation_costs_only_its_backoff(tmp_path, monkeypatch, capsys):
    options = "--input-backoff 20 --ser 0.2 --precision 0.3 --symbols 512 --evm -40 --plot"
    monkeypatch.setattr("sys.argv", ["amplifiers.py", *options.split(), str(tmp_path / "study.png")])
    runpy.run_path(str(EXAMPLE), run_name="__main__")
    report = capsys.readouterr().out
    pairs = np.array(re.findall(r"-30 dB: (\S+) dB at 20.00 dB backoff unreduced; (\S+) dB", report), float)
    assert len(pairs) == 12
    assert np.abs(pairs[:, 1] - pairs[:, 0]).max() < 0.4  # the reducer's gain is above -0.3 dB
    degradations = re.findall(r"total degradation (\S+) dB", report)
    assert len(degradations) == 12
    assert all(abs(float(degradation) - 20) < 0.1 for degradation in degradations)
    assert (tmp_path / "study.png").exists()


def test_the_study_of_peaks_finds_a_gain_for_every_link(tmp_path, monkeypatch, capsys):
    options = "--curve -35 --evm -35 --ser 0.2 --precision 0.3 --symbols 2000 --plot"
    monkeypatch.setattr("sys.argv", ["peaks.py", *options.split(), str(tmp_path / "study.png")])
    runpy.run_path(str(EXAMPLE.with_name("peaks.py")), run_name="__main__")
    plain, reduced = (
        np.array(re.findall(r"peak Eb/N0 (\S+) dB", capsys.readouterr().out), float).reshape(6, 2).T
    )
    assert np.all(reduced < plain)
    assert (tmp_path / "study.png").exists()
