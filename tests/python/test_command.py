import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.io

import pskh
from pskh.command import main


@pytest.mark.parametrize(
    ("options", "part", "make"),
    [
        (
            "--detector iterative --memory 2 --neighbors 3 --fixed-neighbors",
            "detector",
            lambda si: pskh.Detector.iterative(si, 2, 3, fixed_neighbors=True),
        ),
        ("--detector rsse --subsets 16,2", "detector", lambda si: pskh.Detector.rsse(si, [16, 2])),
        ("--candidates 3 --passes 3", "detector", lambda si: pskh.Detector.list(si, candidates=3, passes=3)),
        (
            "--amplifier rapp --input-backoff 2 --smoothness 1.5",
            "amplifier",
            lambda si: pskh.Amplifier.rapp(si, "sum_power", 2, 1.5),
        ),
        (
            "--amplifier saleh --input-backoff 6 --phase-alpha 1 --phase-beta 2",
            "amplifier",
            lambda si: pskh.Amplifier.saleh(si, "sum_power", 6, 1, 2),
        ),
    ],
)
def test_options_set_the_arguments_of_their_names(command, si, options, part, make):
    (row,) = command.json(f"simulate pm:2x16 --modulator si --ebn0 0 --max-frames 3 {options}")
    simulation = pskh.Simulation(si, pskh.Channel.awgn(2), max_frames=3, **{part: make(si)})
    assert row["description"] == simulation.description


def test_measure_takes_the_width_and_spacing_of_channels(command, si):
    record = command.json("measure pm:2x16 --modulator si --symbols 1000 --width 1.2 --spacing 1.5")
    assert record["leakage_db"] == pskh.measure(si, 1000).spectrum.leakage_db(1.2, 1.5)


def test_max_log_llrs_carry_less_than_exact_ones(command):
    line = "capacity pm:2x16 --esn0 0 --samples 2000 --llr-rate"
    assert command.json(line, "--max-log")[0]["llr_bits"] < command.json(line)[0]["llr_bits"]


def test_design_takes_an_effort(command):
    record = command.json("design pm:2x32 --effort 0.01 --output code.pskh")
    assert record["fingerprint"] == pskh.Constellation.pm(2, 32, effort=0.01).fingerprint


def test_the_version_is_that_of_the_library(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"pskh {pskh.__version__}\n"


def test_design_and_inspect(command):
    designed = command.json("design pm:2x16 --seed 3 -o code.pskh")
    expected = pskh.Constellation.pm(2, 16, seed=3)
    assert designed == command.json("inspect code.pskh")
    assert [designed[key] for key in ("antennas", "points", "d_min", "d_avg", "fingerprint")] == [
        2, 16, expected.d_min, expected.d_avg, expected.fingerprint
    ]  # fmt: skip


def test_design_steps(command, code):
    np.savetxt("13.txt", code.points[:13].view(float))
    assert "--prune" in command.error("inspect 13.txt")
    record = command.json(
        "design 13.txt --prune --product papsk:1x4 --refine 8 --rayleigh-rx 2 --relabel 8 -o out"
    )
    assert (record["antennas"], record["points"]) == (3, 32)
    assert record["gain_db"] > 0


def test_files_that_need_antennas(command, code):
    np.savetxt("flat.txt", code.points.view(float).ravel())
    assert "--antennas" in command.error("inspect flat.txt")
    assert command.json("inspect flat.txt --antennas 2")["d_min"] == pytest.approx(code.d_min)


def test_measure(command):
    plain = command.json("measure catalog:2x16 --modulator sinc2 --symbols 5e3")
    assert plain["paspr_db"] == pytest.approx(1.76, abs=0.05)
    assert list(plain["bandwidth"]) == ["0.99", "0.999", "0.9999"]
    clipped = command.json(
        "measure catalog:2x16 --modulator sinc2 --symbols 5e3 --amplifier limiter --input-backoff 0"
    )
    assert clipped["paspr_db"] == pytest.approx(clipped["output_backoff_db"], abs=0.05)
    assert clipped["leakage_db"] > plain["leakage_db"] + 10
    assert command.json("measure catalog:2x16 --modulator t2 --rolloff 1 --symbols 512")["leakage_db"] is None


def test_capacity(command):
    rows = command.json("capacity papsk:2x16 --esn0 -5:12.5:20 --samples 5000 --llr-rate")
    assert [row["esn0_db"] for row in rows] == [-5, 7.5, 20]
    assert (rows[-1]["bits"], rows[-1]["ebn0_db"]) == pytest.approx((4, 20 - 10 * np.log10(4)))
    for row in rows:
        assert row["gaussian_bits"] == pytest.approx(2 * np.log2(1 + 10 ** (row["esn0_db"] / 10) / 2))
        error = np.hypot(row["llr_standard_error"], row["bicm_standard_error"])
        assert row["llr_bits"] == pytest.approx(row["bicm_bits"], abs=4 * error + 1e-6)


def simulation_of(**parts):
    modulator = parts.pop("modulator", pskh.Modulator.rrc)(pskh.Constellation.papsk(2, 16))
    channel = parts.pop("channel", pskh.Channel.awgn(2))
    made = {name: part(modulator) if callable(part) else part for name, part in parts.items()}
    return pskh.Simulation(modulator, channel, frames=20, **made)


STACK = np.random.default_rng(1).normal(size=(5, 3, 2))
LINKS = {
    "--seed 5 --frame-length 30 --threads 2 --waveform": lambda: simulation_of(
        seed=5, frame_length=30, waveform=True
    ),
    "--modulator si --rolloff 0.5 --interpolation 2 --detector ddfse --memory 2": lambda: simulation_of(
        modulator=lambda points: pskh.Modulator.si(points, 0.5, 2),
        detector=lambda si: pskh.Detector.ddfse(si, 2),
    ),
    "--modulator si --detector rsse": lambda: simulation_of(
        modulator=pskh.Modulator.si, detector=lambda si: pskh.Detector.rsse(si, [16, 4])
    ),
    "--modulator si --candidates 3": lambda: simulation_of(
        modulator=pskh.Modulator.si, detector=lambda si: pskh.Detector.list(si, candidates=3)
    ),
    "--channel unitary --rx 3": lambda: simulation_of(channel=pskh.Channel.unitary(2, 3)),
    "--channel rayleigh --importance-sampling": lambda: simulation_of(
        channel=pskh.Channel.rayleigh(2), importance_sampling=True
    ),
    "--channel rician --k-factor 3 --tx-correlation -0.5 --doppler 0.01": lambda: simulation_of(
        channel=pskh.Channel.rician(2, k_factor=3, tx_correlation=[[1, -0.5], [-0.5, 1]], doppler=0.01)
    ),
    "--matrices h.npy --rx 3 --hold 7": lambda: simulation_of(channel=pskh.Channel.sequence(STACK, hold=7)),
    "--matrices h.mat --rx 3": lambda: simulation_of(channel=pskh.Channel.sequence(STACK)),
    "--amplifier saleh --arrangement per_antenna --input-backoff 6 --pilots 8 --estimator mmse": lambda: (
        simulation_of(
            amplifier=lambda rrc: pskh.Amplifier.saleh(rrc, "per_antenna", 6),
            estimator=lambda rrc: pskh.Estimator.mmse(rrc, 8),
        )
    ),
}


@pytest.mark.parametrize("options", LINKS)
def test_simulate_runs_the_link_that_python_would(command, options):
    np.save("h.npy", STACK)
    scipy.io.savemat("h.mat", {"H": np.moveaxis(STACK, 0, -1)})
    (row,) = command.json(f"simulate papsk:2x16 --ebn0 3 --frames 20 {options}")
    simulation = LINKS[options]()
    assert row.pop("link") + row.pop("run") == simulation.text()
    assert bool(row.pop("files")) == ("--matrices" in options)
    expected = simulation.run(3).as_dict() | {"seconds": row["seconds"], "axis": "ebn0_db"}
    assert row == expected | {"constellation": "papsk:2x16", "layers": 1, "version": pskh.__version__}


def test_ranges_hold_the_numbers_as_typed(command):
    rows = command.json("simulate papsk:1x4 --frames 1 --ebn0 0:0.1:0.3,-1,8:-4:3")
    assert [row["ebn0_db"] for row in rows] == [0, 0.1, 0.2, 0.3, -1, 8, 4]


def test_the_required_ebn0(command):
    assert command.json("simulate papsk:1x2 --ser 0.0125")["ebn0_db"] == pytest.approx(4, abs=0.25)
    record = command.json("simulate papsk:1x4 --modulator sinc2 --ser 0.1")
    assert record["peak_ebn0_db"] - record["ebn0_db"] == pytest.approx(1.76, abs=0.05)


@pytest.mark.parametrize(("rate", "options"), [("ser", ""), ("bler", "--code ldpc:20/40")])
def test_the_required_ebn0_is_on_the_first_line(command, rate, options):
    line = f"simulate papsk:1x4 --{rate} 0.1 --precision 0.4 {options}"
    record, first = command.json(line), command.out(line).splitlines()[0]
    assert first.startswith(f"{rate.upper()} 0.1 needs Eb/N0 = {record['ebn0_db']:.2f} dB")
    assert first.endswith(f"peak Eb/N0 of {record['peak_ebn0_db']:.2f} dB")
    assert float(command.csv(line)[0]["ebn0_db"]) == record["ebn0_db"]


def test_the_union_bound_of_bpsk_is_its_error_rate(command):
    line = "inspect papsk:1x2 --ebn0 4"
    assert command.json(line)["union_bound"] == pytest.approx(0.0125, rel=1e-3)
    ebn0 = 10**0.4
    fading = command.json(line, "--rayleigh-rx", 1)["union_bound"]
    assert fading == pytest.approx((1 - np.sqrt(ebn0 / (1 + ebn0))) / 2)


def test_the_three_formats_agree(command):
    line = "simulate papsk:1x4 --frames 50 --ebn0 2"
    (row,), (cells,) = command.json(line), command.csv(line)
    assert (float(cells["ser"]), cells["description_modulator"]) == (
        row["ser"],
        row["description"]["modulator"],
    )
    assert command.out(line).splitlines()[2].split()[:3] == ["2", "5000", str(row["symbol_errors"])]


TAB_FIRST = pytest.param("\tx", marks=pytest.mark.posix)


@pytest.mark.parametrize("name", ["=1+1", "+x", "@SUM(A1)", " =x", TAB_FIRST, "-x"])
def test_a_name_in_a_csv_is_no_formula(command, code, name):
    code.save(name)
    assert command.csv("inspect", "--", name)[0]["constellation"] == "'" + name


@pytest.mark.posix
def test_an_awkward_name_stays_text(command, code):
    name = 'a,"b"\n$\\x$ é;c'
    code.save(name)
    assert command.csv("inspect", name, "--plot", "p.png")[0]["constellation"] == name


@pytest.mark.parametrize(
    ("line", "name", "signature"),
    [
        ("inspect qam:1x16", "p.PNG", b"\x89PNG"),
        ("capacity qam:1x16 --esn0 0,5 --samples 100", "p.svg", b"<?xml"),
        ("simulate qam:1x16 --ebn0 30 --frames 2", "p.pdf", b"%PDF"),
    ],
)
def test_plots(command, line, name, signature):
    command.out(line, "--plot", name)
    assert Path(name).read_bytes().startswith(signature)


def test_progress_shows_on_a_terminal(command, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "%|" in command("simulate papsk:1x4 --frames 2 --ebn0 0").err


def test_an_option_without_effect_gets_a_note(command):
    outcome = command("measure papsk:1x4 --symbols 512 --interpolation 2")
    assert (outcome.status, outcome.err) == (
        0,
        "pskh: note: --interpolation has no effect with --modulator rrc\n",
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "SUBCOMMAND"),
        ("inspect", "CONSTELLATION"),
        ("inspect pm", "lacks a size"),
        ("inspect pn:3x64", "unknown method"),
        ("inspect pm:3x60", "power of two"),
        ("inspect papsk:16x4294967296", "points is 4294967296; it must be a power of two from 2 to 65536"),
        pytest.param("inspect pm:2x" + "9" * 5000, "from 2 to 65536", id="5000 digits"),
        ("inspect qam:4294967296x4", "antennas is 4294967296; it must be below"),
        ("inspect pm:3x64 --labels L", "for files"),
        ("inspect absent.csv", "absent.csv"),
        ("inspect .", "directory|folder|regular"),
        ("inspect pm:3x64 --antennas 2", "for files"),
        ("inspect pm:3x64 --plot p.gif", ".png"),
        ("inspect pm:3x64 --plot absent/p.png", "folder"),
        ("inspect pm:3x64 --json --csv", "not allowed"),
        ("design pm:3x64 -o p.npy", "text"),
        ("design pm:3x64 -o p --points 8", "needs --prune"),
        ("measure qam:1x16 --modulator si", "sphere"),
        ("measure qam:1x16 --rolloff 2", "rolloff is 2"),
        ("measure qam:1x16 --symbols 10", "512"),
        ("measure qam:1x16 --input-backoff 3", "needs --amplifier"),
        ("measure qam:1x16 --amplifier rapp", "needs --input-backoff"),
        ("capacity qam:1x4 --esn0 1e9", "-200 to 200"),
        ("capacity qam:1x4 --modulator si", "needs --llr-rate"),
        ("simulate qam:1x4 --ebn0 4:16", "START:STEP:END"),
        ("simulate qam:1x4 --ebn0 4:0:16", "never gets"),
        ("simulate qam:1x4 --ebn0 0:1e-9:1", "more than"),
        ("simulate qam:1x4 --ebn0 nan", "finite"),
        ("simulate qam:1x4 --ebn0 0,999", "999"),
        ("simulate qam:1x4 --frames 1.5", "whole number"),
        ("simulate qam:1x4 --frames 9 --precision 0.1", "leave out --precision"),
        ("simulate qam:1x4 --seed 1e30", "seed"),
        ("simulate qam:1x4 --doppler 0.1", "does not go with --channel awgn"),
        ("simulate qam:1x4 --rx 2", "does not go with --channel awgn"),
        ("simulate qam:1x4 --channel rician", "needs --k-factor"),
        ("simulate qam:1x4 --matrices absent.npy", "cannot read absent.npy: No such file"),
        ("simulate qam:1x4 --estimator ls", "needs --pilots"),
        ("simulate qam:1x4 --modulator si --detector ml", "list or ddfse"),
        ("simulate papsk:3x512 --modulator si --detector va --memory 3", "list detector"),
        ("paper -o report --figure 5", "must be one of"),
    ],
)
def test_a_mistake_gets_one_line(command, line, cause):
    message = command.error(line)
    assert any(word in message for word in cause.split("|"))


def test_matrices_in_the_other_order_of_axes_are_refused(command):
    scipy.io.savemat("h.mat", {"H": np.ones((10, 2, 2))})
    assert "it must be (2, 2, count)" in command.error("simulate qam:2x16 --matrices h.mat")
