"""The help is the reference for the options, and its examples run."""

import argparse
import re
import shlex
import sys
from pathlib import Path

import pytest

from project import ROOT
from pskh.command import _parser, main

(PARSERS,) = (
    action.choices for action in _parser()._actions if isinstance(action, argparse._SubParsersAction)
)
SUBCOMMANDS = list(PARSERS)
OPTIONS = {option for parser in PARSERS.values() for option in parser._option_string_actions}
UNITS = {"DB": "dB", "DB,DB": "dB", "HZ": "hertz|per second", "PPM": "parts per million"}


def help_text(subcommand, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([*subcommand.split(), "--help"])
    return capsys.readouterr().out


def test_the_help_lists_the_subcommands(capsys):
    assert set(SUBCOMMANDS) <= set(help_text("", capsys).split())


def test_without_arguments_it_shows_the_help_and_still_fails_in_one_line(capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["pskh"])
    assert main() == 2
    out, err = capsys.readouterr()
    assert out.strip() == help_text("", capsys).strip()
    assert err.count("\n") == 1
    assert "SUBCOMMAND" in err


def examples(subcommand, capsys):
    return [
        shlex.split(line) for line in help_text(subcommand, capsys).partition("examples:\n")[2].splitlines()
    ]


def write_inputs(subcommand, command, capsys):
    Path("letter.txt").write_text("Hello, sphere")
    if subcommand == "receive":
        for example in examples("send", capsys):
            command.out("", *example[1:])
    if subcommand == "plot":
        line = "simulate catalog:2x16 --ebn0 0,4 --frames 5"
        Path("rrc.json").write_text(command.out(line, "--json"))
        command.out(f"{line} --modulator si --checkpoint si.ckpt")


@pytest.mark.parametrize("subcommand", ["", *SUBCOMMANDS])
def test_the_help_ends_with_two_examples_that_run(command, capsys, subcommand):
    write_inputs(subcommand, command, capsys)
    lines = examples(subcommand, capsys)
    assert len(lines) == 2
    for program, *words in lines:
        assert (program, words[0]) == ("pskh", subcommand or words[0])
        command.out("", *words)


@pytest.mark.parametrize("subcommand", SUBCOMMANDS)
def test_the_help_explains_every_option_in_a_group_with_its_unit_and_default(subcommand):
    parser = PARSERS[subcommand]
    assert [action.dest for action in parser._optionals._group_actions] == ["help"]
    for action in parser._actions:
        explanation = parser._get_formatter()._expand_help(action)
        assert len(explanation.partition(" (")[0].split()) >= 3, action.dest
        assert re.search(UNITS.get(action.metavar, ""), explanation), action.dest
        assert "None" not in explanation, action.dest
        if action.option_strings and action.nargs != 0 and not action.required:
            assert explanation.endswith(")"), action.dest


def test_every_option_that_the_manual_or_the_help_names_exists(capsys):
    manual = (ROOT / "docs" / "command.md").read_text(encoding="utf-8")
    text = manual + "".join(help_text(subcommand, capsys) for subcommand in SUBCOMMANDS)
    assert set(re.findall(r"(?<![\w-])--[a-z][a-z0-9-]*", text)) == OPTIONS - {"-h", "-o"}
