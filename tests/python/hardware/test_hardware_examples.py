import re
import runpy

import numpy as np
import pytest

from project import ROOT


@pytest.fixture
def figures(monkeypatch, capsys, tmp_path):
    def run(name, pattern, *options):
        monkeypatch.chdir(tmp_path)
        monkeypatch.syspath_prepend(ROOT / "examples")
        monkeypatch.setattr("sys.argv", [name, *options])
        runpy.run_path(str(ROOT / "examples" / name), run_name="__main__")
        return np.array(re.findall(pattern, capsys.readouterr().out), float)

    return run


def test_ofdm_gains_more_from_one_amplifier_and_still_needs_more(figures):
    needs_db = figures("ofdm.py", r"peak Eb/N0 (\S+) dB", "--quick", "--evm", "-25").reshape(4, 2)
    gains_db = needs_db[:, 0] - needs_db[:, 1]
    assert gains_db[0] > gains_db[1:].max() > gains_db.min() > 2
    assert needs_db[:2, 1].min() > needs_db[2:, 1].max()


def test_a_precoded_downlink_has_lower_peaks_in_the_sum(figures):
    each, shared = figures("precoding.py", r"peak (\S+) dB, reduced (\S+) dB;.*users (\S+) dB; (\d) of 8")
    assert each[0] > each[1] > shared[0] > shared[1]
    assert [each[2:], shared[2:]] == pytest.approx(np.array([[-25, 8]] * 2), abs=0.3)


@pytest.mark.slow
def test_the_lead_shrinks_as_the_rival_gets_more_efficient(figures, tmp_path):
    leads_db = figures("hardware.py", r"break-evens are (\S+) (\S+) (\S+) dB", "--quick", "--antennas", "8")
    assert (np.diff(leads_db) < -0.5).all()
    assert (leads_db[:, 0] > 1.5).all()
    assert (tmp_path / "hardware.png").exists()
