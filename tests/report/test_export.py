import csv
import math

import pandas as pd
import pytest

from interlink.formats.text_tables import latex_table, markdown_table, write_csv
from interlink.report import wording


def test_csv_text_cannot_start_a_formula_and_numbers_stay_numbers(tmp_path):
    texts = ["=1+1", "+1", "-x", "@SUM(A1)", "\tx", " =1", "a=b", 'a,"b"\n=c']
    table = pd.DataFrame({"text": texts, "number": -1.5, "flag": True, "none": None, "open": -math.inf})
    write_csv(table, tmp_path / "t.csv")
    with (tmp_path / "t.csv").open(newline="", encoding="utf-8") as file:
        _, *rows = csv.reader(file)
    assert [row[0] for row in rows] == ["'=1+1", "'+1", "'-x", "'@SUM(A1)", "'\tx", "' =1", *texts[-2:]]
    assert rows[0][1:] == ["-1.5", "true", "", ""]


def test_latex_specials_are_text():
    text = latex_table("$5 & 10% of a_b\n\n#1 {x} \\input ~^<>|", ["A"], [["−3"]], "l")
    assert (
        r"\caption{\$5 \& 10\% of a\_b \#1 \{x\} \textbackslash{}input "
        r"\textasciitilde{}\textasciicircum{}\textless{}\textgreater{}\textbar{}}"
    ) in text
    assert "$-$3 \\\\\n" in text


def test_markdown_specials_are_text():
    assert markdown_table("<b>$x_1$</b>", ["A", "B"], [["a|b\nc", "[x](y)"]], "lr").splitlines() == [
        r"\<b\>\$x\_1\$\</b\>",
        "",
        "| A | B |",
        "| :-- | --: |",
        r"| a\|b c | \[x\](y) |",
    ]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (244443.6, "244,444"),
        (999.96, "1,000"),
        (-253.68, "−254"),
        (82.709, "82.7"),
        (-1e-9, "0"),
        (-math.inf, "−∞"),
        (math.nan, "–"),
    ],
)
def test_numbers_are_written_for_reading(value, text):
    assert wording.number(value) == text


@pytest.mark.parametrize(
    ("share", "text"), [(0.0196, "2.0 %"), (0.0053, "0.53 %"), (0.996, "99.6 %"), (0, "0 %")]
)
def test_percentages(share, text):
    assert wording.percent(share) == text
