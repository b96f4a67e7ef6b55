import re
import runpy

from project import ROOT

EXAMPLE = ROOT / "examples" / "amplifiers.py"


def test_an_amplifier_far_from_saturation_costs_only_its_backoff(tmp_path, monkeypatch, capsys):
    options = "--input-backoff 20 --ser 0.2 --precision 0.3 --symbols 512 --plot"
    monkeypatch.setattr("sys.argv", ["amplifiers.py", *options.split(), str(tmp_path / "study.png")])
    runpy.run_path(str(EXAMPLE), run_name="__main__")
    degradations = re.findall(r"total degradation (\S+) dB", capsys.readouterr().out)
    assert len(degradations) == 12
    assert all(abs(float(degradation) - 20) < 0.1 for degradation in degradations)
    assert (tmp_path / "study.png").exists()
