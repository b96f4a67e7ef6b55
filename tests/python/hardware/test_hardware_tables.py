import numpy as np
import pytest

import pskh

INPUT, GAIN, PHASE = (
    np.array([-20, -10, -5, 0.5]),
    np.array([20, 19.75, 18.5, 14.25]),
    np.array([0, 1.5, 4, 9.5]),
)
OUTPUT, EFFICIENCY = INPUT + GAIN, np.array([2.5, 15.5, 33.5, 55.5])


def watts(dbm):
    return 10 ** (dbm / 10 - 3)


def loaded(tmp_path, kind, header, columns, separator=","):
    rows = "".join(
        separator.join(f"{value:.12g}" for value in row) + "\n" for row in zip(*columns, strict=True)
    )
    (tmp_path / "table.csv").write_text(f"{header}\n{rows}", "utf-8")
    return pskh.load_table(tmp_path / "table.csv", kind)


@pytest.mark.parametrize(
    ("header", "columns", "separator"),
    [
        ("", [INPUT, GAIN, PHASE], ","),
        ("", [INPUT, OUTPUT, PHASE], " "),
        ("Gain and phase vs input", [INPUT, GAIN, PHASE], " "),
        ("input_db,gain_db,phase_deg", [INPUT, GAIN, PHASE], ","),
        ("Phase [°];P_out [dBm];P_in [dBm]", [PHASE, OUTPUT, INPUT], ";"),
        ("# Input Power (dBm)  Gain (dB)  Phase (deg)", [INPUT, GAIN, PHASE], "  "),
        ("Pout (dBm)\tGain in dB\tPAE (%)\tAM/PM", [OUTPUT, GAIN, EFFICIENCY, PHASE], "\t"),
        ("! Power sweep\nFreq (Hz),Power (dBm),S21 (dB),S21 (deg)", [[3.5e9] * 4, INPUT, GAIN, PHASE], ","),
        ("Pin,Pout,Phase\nW,W,rad", [watts(INPUT), watts(OUTPUT), np.radians(PHASE)], ","),
        ("inputPower,AM/AM,AM/PM", [INPUT, OUTPUT, PHASE], ","),
        ("Vin,Vout,angle", [10 ** (INPUT / 20), 10 ** (OUTPUT / 20), PHASE], ","),
    ],
)
def test_gain_tables_as_users_have_them(tmp_path, header, columns, separator):
    rows = loaded(tmp_path, "gain", header, columns, separator)
    expected = np.c_[INPUT, GAIN, PHASE]
    assert rows - rows[0] == pytest.approx(expected - expected[0], abs=1e-8)


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("", [OUTPUT, EFFICIENCY]),
        ("Efficiency,Output backoff (dB)", [EFFICIENCY / 100, OUTPUT[-1] - OUTPUT]),
        ("Pin (dBm),Gain (dB),PAE (%)", [INPUT, GAIN, EFFICIENCY]),
        ("Power (W),eta", [watts(OUTPUT), EFFICIENCY]),
    ],
)
def test_efficiency_tables_as_users_have_them(tmp_path, header, columns):
    levels, efficiencies = loaded(tmp_path, "efficiency", header, columns).T
    assert levels - levels[-1] == pytest.approx(OUTPUT - OUTPUT[-1], abs=1e-8)
    assert efficiencies / efficiencies[-1] == pytest.approx(EFFICIENCY / EFFICIENCY[-1])


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("I,Q", [GAIN, PHASE]),
        ("Q,I", [PHASE, GAIN]),
        (",re,im", [range(4), GAIN, PHASE]),
        ("", [GAIN + 1j * PHASE]),
    ],
)
def test_complex_values_as_users_have_them(tmp_path, header, columns):
    assert loaded(tmp_path, "complex", header, columns).tolist() == (GAIN + 1j * PHASE).tolist()


@pytest.mark.parametrize(
    ("kind", "header", "columns", "message"),
    [
        ("gain", "", [INPUT, OUTPUT, GAIN, PHASE], "4 columns; it needs a header"),
        ("gain", "Pin,Gain,Drehung", [INPUT, GAIN, PHASE], '"Drehung" holds is unknown'),
        ("gain", "Pin,Gain 2 GHz,Gain 3 GHz", [INPUT, GAIN, GAIN], "the same"),
        ("gain", "Freq,Gain,Phase", [INPUT, GAIN, PHASE], "needs a header that names Pin"),
        ("gain", "", [[0.1, 0.4, 0.7, 1], [0.1, 0.39, 0.6, 0.7]], "give their unit"),
        ("gain", "Pin (mW),Gain", [[0, 1, 2, 4], GAIN], "line 2 has a power"),
        ("gain", "Pin,Gain,Phase", [INPUT, GAIN], '"Phase" is empty'),
        ("gain", "Gain,Pin", [GAIN, INPUT, PHASE], "one name over each of the 3 columns"),
        ("efficiency", "Pin,PAE", [INPUT, EFFICIENCY], "Pout or backoff"),
        ("complex", "magnitude,phase", [GAIN, PHASE], "give I and Q"),
        ("complex", "", [INPUT, GAIN, PHASE], "3 columns"),
    ],
)
def test_doubt_is_refused(tmp_path, kind, header, columns, message):
    with pytest.raises(pskh.FormatError, match=message):
        loaded(tmp_path, kind, header, columns)


def test_a_spreadsheets_percentages_are_efficiencies(tmp_path):
    (tmp_path / "table.csv").write_text("Pout;PAE (%)\n10,5;12,5%\n20,5;31,0%\n25,25;55,5%\n")
    assert pskh.load_table(tmp_path / "table.csv", "efficiency").tolist() == [
        [10.5, 12.5],
        [20.5, 31],
        [25.25, 55.5],
    ]
