"""Mutation fuzzing of the importers. For a long run: `cd tests && python -m importers.fuzz 100000`."""

import random
import re
import sys
import tempfile
import warnings
from pathlib import Path

from importers import gas_samples, samples
from importers.samples import branch, bus, compressor, gen, junction, thermal

from interlink.errors import InputError
from interlink.formats.importers import import_case

SEEDS = {
    "matpower": samples.matpower(
        bus=[bus(1, kind=3), bus(2, 100, shunt=1), bus(3, kind=4)],
        gen=[gen(1), gen(2, 50, 10), gen(2, 0, -20)],
        branch=[branch(rating=40, angles="-30 30"), branch(tap=1.1, shift=2), branch(2, 3)],
        gencost=["2 5 5 3 0.1 10 1 0 0 0", "1 0 0 3 0 0 20 400 50 1500", "2 0 0 4 -0.001 0 40 0 0 0"],
        dcline=["1 2 1 0 0 0 0 1 1 -10 20 0 0 0 0 1 0.1"],
        after="mpc.bus_name = {'a'; 'b'; 'c'};\n[F, T, R, X] = idx_brch;\nk = find(mpc.bus(:, PD) > 0);\n"
        "if k(1)\n mpc.branch(1:end, [R X]) = mpc.branch(:, [R X]) / (2^2 * sqrt(4));\nend\n"
        "mpc.extra = [1 2 1]'; mpc.extra(end + 1, :) = ones(1, 1); mpc.extra(2, :) = [];",
    ),
    "matgas": samples.matgas(
        "mgc.units = 'si'; mgc.is_per_unit = 0; mgc.base_pressure = 1; mgc.base_length = 1; mgc.R = 8;",
        above={"pipe_data": "%column_names% flow_direction", "valve": "% id status fr_junction to_junction"},
        junction=[junction(1, slack=1), junction(2), junction(3)],
        pipe_data=["1"],
        compressor=[compressor(2, 3, flows="-5 50", kind=2)],
        valve=["1 1 2 3"],
        resistor=["1 1 3 5 1 1 1"],
        regulator=["1 3 2 0 1 -9 9 1"],
        transfer=["1 3 -5 20 0 1 1 2 3"],
        storage=["1 2 0.3 900 0.01 2e7 10 100 0.5 1 2 1 0 5 0 5"],
    ),
    "gaslib": gas_samples.gaslib(gas_samples.EVERY_CONNECTION),
    "pandapipes": gas_samples.pandapipes(**gas_samples.MESH),
    "pglib-uc": samples.pglib_uc(
        [40, 50],
        [5, 5],
        {"W": {"power_output_minimum": [0, 1], "power_output_maximum": [3, 4]}},
        A=thermal(10, startup=[{"lag": 1, "cost": 5}, {"lag": 3, "cost": 9}]),
        B=thermal(20, piecewise_production=samples.curve((10, 9), (50, 99), (100, 999)), **samples.off()),
    ),
}
_NUMBERS = (
    "0",
    "-1",
    "1",
    "2",
    "3",
    "0.5",
    "1e15",
    "-1e15",
    "1e-15",
    "1e-320",
    "1e-100",
    "1e308",
    "1e999",
    "Inf",
)
_PIECES = (
    *"[]{}();:,'\"%=\n\t~^*/.-é²٣",
    *(
        "...",
        "%{\n",
        "end",
        "if",
        "NaN",
        "null",
        "true",
        "[]",
        "{}",
        "''",
        "'x'",
        '"x"',
        '"\\ud800"',
        "(:)",
        "mpc",
    ),
)


def mutate(text, generator):
    tokens = re.findall(r"[0-9][0-9.e]*|\w+|\s+|.", text)
    numbers = [place for place, token in enumerate(tokens) if token[0].isdigit()]
    only_numbers = generator.random() < 0.5
    for _ in range(generator.choice((1, 1, 2, 4))):
        if only_numbers:
            tokens[generator.choice(numbers)] = generator.choice(_NUMBERS)
        else:
            start, other = (generator.randrange(len(tokens)) for _ in range(2))
            new = generator.choice(([], [generator.choice(_PIECES)], tokens[other : other + 5]))
            tokens[start : start + generator.choice((0, 1, 1, 5))] = new
    return "".join(tokens)


def is_imported(format, text, folder):
    """Whether the text imports. Anything but a plain refusal that names the file is raised."""
    source = folder / "source"
    source.write_text(text, encoding="utf-8")
    options = {"nomination": gas_samples.nomination(folder / "source.scn")} if format == "gaslib" else {}
    try:
        with warnings.catch_warnings(action="error"):
            messages, imported = import_case(format, source, folder / "case", force=True, **options), True
    except InputError as error:
        messages, imported = error.faults, False
        assert all(fault.startswith(str(source)) for fault in messages)
    assert all("\n" not in message and message.encode() for message in messages)
    return imported


def main(rounds):
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(rounds):
            for format, text in SEEDS.items():
                try:
                    is_imported(format, mutate(text, random.Random(seed)), Path(folder))
                except Exception as error:
                    print(f"{format}, seed {seed}: {error!r}")


if __name__ == "__main__":
    main(int(sys.argv[1]))
