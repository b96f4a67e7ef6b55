import json

import numpy as np
import pytest

import pskh
from pskh import Supply

DRAWS = {
    "constant": lambda r: r**0,
    "class-b": lambda r: r,
    "doherty": lambda r: np.maximum(r, 3 * r - 1) / 2,
}


def meter_of(samples):
    meter = pskh.Meter(samples.shape[1])
    meter.process(samples)
    return meter


# For r uniform on 0 to 1, the mean of r² is 1/3, and those of the supplies are 1, 1/2 and 3/8.
@pytest.mark.parametrize(("kind", "ratio"), [("constant", 3), ("class-b", 3 / 2), ("doherty", 9 / 8)])
def test_a_ramp_has_the_closed_form(kind, ratio):
    meter = meter_of(7j * np.linspace(0, 1, 100_000)[:, None])
    assert meter.supply_db(Supply(kind, "sum_power", 0.4)) == pytest.approx(
        10 * np.log10(ratio) + 0.4, abs=0.002
    )


@pytest.mark.parametrize("kind", DRAWS)
@pytest.mark.parametrize("arrangement", ["sum_power", "per_antenna"])
def test_unequal_antennas_draw_what_each_sample_does(random, kind, arrangement):
    samples = random.normal(size=(5000, 3, 2)) @ [1, 1j] * [1, 0.5, 0]
    r = np.linalg.norm(samples, axis=1) if arrangement == "sum_power" else abs(samples)
    r /= r.max()
    expected_db = 10 * np.log10(DRAWS[kind](r).mean() / np.mean(r**2))
    assert meter_of(samples).supply_db(Supply(kind, arrangement)) == pytest.approx(expected_db, abs=0.002)


@pytest.mark.parametrize("kind", DRAWS)
def test_a_table_of_an_ideal_efficiency_is_that_kind(random, kind):
    meter, r = meter_of(random.normal(size=(5000, 2))), np.array([1, 0.7, 0.5, 0.2])
    own = Supply(np.c_[43 + 20 * np.log10(r), 60 * r**2 / DRAWS[kind](r)], "per_antenna")
    assert meter.supply_db(own) == pytest.approx(meter.supply_db(Supply(kind, "per_antenna")), abs=1e-9)


def test_an_amplifier_sets_the_saturation(si):
    amplifier = pskh.Amplifier.saleh(si, "per_antenna", 12)
    link = pskh.Link(si, amplifier=amplifier, supply=Supply("constant", "per_antenna", 1))
    meter = pskh.measure(link, 20_000).meter
    assert pskh.Link.parse(link.text()).supply_db(meter) == pytest.approx(
        amplifier.output_backoff_db + 1, abs=0.02
    )
    with pytest.raises(pskh.UnsupportedError, match="arrangement"):
        pskh.Link(si, amplifier=amplifier, supply=Supply("constant", "sum_power"))
    with pytest.raises(pskh.StateError, match="no supply"):
        pskh.Link(si).supply_db(meter)


@pytest.mark.parametrize(
    ("kind", "loss_db", "message"),
    [
        ("class-c", 0, "one of constant"),
        ("doherty", -1, "loss_db"),
        ([[0, 50], [-6, 0]], 0, "above 0"),
        ([[0, 50], [6, 25], [12, 12]], 0, "minus sign"),
    ],
)
def test_mistakes_are_named(kind, loss_db, message):
    with pytest.raises(pskh.ArgumentError, match=message):
        Supply(kind, "sum_power", loss_db)


def test_the_command_counts_the_supply_and_replays_it(command, tmp_path):
    line = "simulate papsk:2x16 --precision 0.5 --arrangement per_antenna --supply"
    point = command.json(f"{line} constant --loss 0.5 --ser 0.1")
    assert point["supply_db"] == pytest.approx(point["peak_db"] + 0.5, abs=0.02)
    assert point["supply_ebn0_db"] == point["ebn0_db"] + point["supply_db"]
    (tmp_path / "curve.csv").write_text("backoff,efficiency\n0,78.5\n20,7.85\n")
    rows = command.json(f"{line} curve.csv --ebn0 3")
    ideal = command.json("measure papsk:2x16 --arrangement per_antenna --supply class-b")
    assert rows[0]["supply_db"] == pytest.approx(ideal["supply_db"])
    (tmp_path / "run.json").write_text(json.dumps(rows))
    assert command.json("simulate --replay run.json")[0]["supply_db"] == rows[0]["supply_db"]
    assert "--loss needs --supply" in command.error("measure papsk:2x16 --loss 1")
