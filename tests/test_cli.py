"""The command line as a user meets it."""

import io
import json
import os
import pty
import re
import signal
import subprocess
import sys

import pandas as pd
import pytest
from support import ROOT, SMALL, write_case

from interlink import __version__
from interlink.cli import main
from interlink.cli.terminal import progress_line
from interlink.results import load_result
from interlink.solve.methods import level


@pytest.fixture
def interlink(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["interlink", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, "".join(capsys.readouterr())

    return run


def test_solve_saves_a_result_that_passes_the_audit(interlink, tmp_path):
    status, text = interlink("solve", SMALL / "hydrogen_shift", "--out", tmp_path, "--without", "hes,chp")
    assert (status, "5,000.00" in text) == (0, True)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary["cost"] == {"forecast": 5000}
    assert summary["settings"]["without"] == ["hes", "chp"]
    schedule = pd.read_parquet(tmp_path / "schedule.parquet")
    assert list(schedule.columns) == ["wind", "component", "id", "quantity", "period", "value"]
    assert interlink("audit", SMALL / "hydrogen_shift", tmp_path)[0] == 0

    schedule.loc[schedule["quantity"] == "power", "value"] += 1
    schedule.to_parquet(tmp_path / "schedule.parquet")
    assert interlink("audit", SMALL / "hydrogen_shift", tmp_path)[0] == 5


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ([SMALL / "no_dumping"], 3, "power at A has a surplus of 10 MW in period 1"),
        ([SMALL / "chp_edge", "--time-limit", 0], 4, "time limit"),
        ([SMALL / "nowhere"], 2, "nowhere"),
    ],
)
def test_a_failed_solve_leaves_no_result_and_harms_no_other_file(
    interlink, tmp_path, arguments, status, message
):
    (tmp_path / "notes.txt").write_text("mine")
    if status != 2:
        assert interlink("solve", SMALL / "hydrogen_shift", "--out", tmp_path, "--wind", "interval")[0] == 0
    found, text = interlink("solve", *arguments, "--out", tmp_path)
    assert (found, message in text) == (status, True)
    assert [path.name for path in tmp_path.iterdir()] == ["notes.txt"]


@pytest.mark.parametrize("name", ["summary.json", "schedule.parquet"])
def test_out_does_not_overwrite_a_file_that_is_not_a_result(interlink, tmp_path, name):
    (tmp_path / name).write_text('{"mine": true}')
    status, text = interlink("solve", SMALL / "chp_edge", "--out", tmp_path)
    assert (status, name in text) == (2, True)
    assert (tmp_path / name).read_text() == '{"mine": true}'


def test_all_bad_flags_are_listed_at_once(interlink, tmp_path):
    flags = ["--weight", 2, "--without", "h2", "--gas", "ideal", "--width", "nan", "--max-deviation", 5]
    status, text = interlink("solve", SMALL / "chp_edge", "--out", tmp_path, *flags)
    assert status == 2
    assert {line.split(":")[0] for line in text.splitlines()} == {
        "weight",
        "without",
        "gas",
        "width",
        "max_deviation",
    }


def test_validate(interlink):
    status, text = interlink("validate", SMALL / "parallel_lines")
    assert (status, "buses 2, lines 2, units 2" in text) == (0, True)


@pytest.mark.parametrize(("flag", "text"), [("--help", "calibrate"), ("--version", __version__)])
def test_help_and_version_load_nothing_heavy(flag, text):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "interlink", flag], capture_output=True, text=True
    )
    assert (done.returncode, text in done.stdout) == (0, True)
    assert not [name for name in ("numpy", "pandas", "pyomo", "snakemake") if name in done.stderr]


def test_progress_shows_on_a_terminal(tmp_path):
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "interlink", "solve", SMALL / "forced_flow", "--out", tmp_path]
    subprocess.run(
        command, stderr=theirs, stdout=subprocess.DEVNULL, check=True, env=os.environ | {"TERM": "xterm"}
    )
    assert b"building the model" in os.read(ours, 100_000)


@pytest.mark.parametrize("step", ["window 3 of 4, searching", "bound, block 3 of 4"])
def test_counted_steps_fill_a_bar(monkeypatch, step):
    """Two of four are done: half of a bar of 20. Without colours, its empty part is not drawn."""
    screen = io.StringIO()
    monkeypatch.setattr(screen, "isatty", lambda: True)
    monkeypatch.setattr(sys, "stderr", screen)
    for name, value in {"TERM": "xterm", "NO_COLOR": "1", "COLUMNS": "100"}.items():
        monkeypatch.setenv(name, value)
    with progress_line() as show:
        show(step)
    assert set(re.findall("━+", screen.getvalue())) == {"━" * 10}


def test_ctrl_c_ends_the_process_during_a_solve(interlink, tmp_path, monkeypatch):
    """Python's own handler would only run once the solver returns."""
    handlers = []
    monkeypatch.setattr(
        level, "schedule", lambda *_: sys.exit(handlers.append(signal.getsignal(signal.SIGINT)))
    )
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    interlink("solve", SMALL / "chp_edge", "--out", tmp_path)
    assert (handlers, signal.signal(signal.SIGINT, before)) == ([signal.SIG_DFL], signal.default_int_handler)


def test_the_python_example_runs():
    done = subprocess.run(
        [sys.executable, "examples/hydrogen_value.py"], cwd=ROOT, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    saving = float(done.stdout.split("saves ")[1].split()[0].replace(",", ""))
    assert saving == pytest.approx(247_125 - 244_444, abs=125)


@pytest.fixture
def short_of_power(tmp_path):
    """40 MW against 50 and 30 for half an hour each: 5 MWh are shed, and 35 are bought at 10."""
    return write_case(
        tmp_path / "case",
        "step_hours: 0.5\nshed_cost: {power: 1000}",
        buses="bus | A",
        power_demand="period,A | 1,50 | 2,30",
        sources="source,carrier,place,supply_max,cost | S,power,A,40,10",
        gas_nodes="node,pressure_min,pressure_max | N,1,2",
    )


@pytest.mark.parametrize("flags", [(), ("--wind", "interval"), ("--window", 0.5, "--lookahead", 0)])
def test_shedding_is_said_wherever_its_cost_is(interlink, short_of_power, tmp_path, flags):
    out, said = tmp_path / "out", "5,350.00, with 5 MWh of power shed"
    status, text = interlink("solve", short_of_power, "--out", out, *flags)
    assert (status, "demand is shed" in text.splitlines()[0], said in text) == (0, True, True)
    result = load_result(out)
    assert result.summary["shed"] == {level: {"power": 5, "gas": 0} for level in result.cost}
    assert "demand not met 5 MWh of power" in repr(result)
    assert said in interlink("audit", short_of_power, out)[1]
    interlink("export", out, "--out", tmp_path / "csv")
    assert ".power,5,MWh" in (tmp_path / "csv" / "summary.csv").read_text().replace("5.0", "5")


def test_the_audit_recomputes_shed_and_a_result_without_it_works_it_out(interlink, short_of_power, tmp_path):
    interlink("solve", short_of_power, "--out", tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text())
    wrong = [({"forecast": {"power": 0, "gas": 0}}, 5), ({"forecast": {"gas": 0}}, 5), ({}, 5), ([5], 2)]
    for shed, status in wrong:
        (tmp_path / "summary.json").write_text(json.dumps(summary | {"shed": shed}))
        assert interlink("audit", short_of_power, tmp_path)[0] == status
    del summary["shed"]
    (tmp_path / "summary.json").write_text(json.dumps(summary))
    assert interlink("audit", short_of_power, tmp_path)[0] == 0
    assert load_result(tmp_path).shed == {"forecast": {"power": 5, "gas": 0}}


def test_running_out_of_memory_points_to_windows(interlink, tmp_path, monkeypatch):
    monkeypatch.setattr("interlink.solve.problem.build_model", lambda *_, **__: bytearray(2**62))
    status, text = interlink("solve", SMALL / "chp_edge", "--out", tmp_path)
    assert (status, "--window" in text) == (4, True)


def test_a_name_that_the_terminal_cannot_spell_is_escaped(interlink, tmp_path, monkeypatch):
    write_case(tmp_path, buses="bus|A", power_demand="period,A|1,0")
    (tmp_path / "case.yaml").write_text("name: Łódź", "utf-8")
    monkeypatch.setattr(sys, "stdout", narrow := io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True))
    assert interlink("validate", tmp_path)[0] == 0
    assert narrow.buffer.getvalue().startswith(b"\\u0141\xf3d\\u017a is valid")
