"""The same four samples, as machines and spreadsheets save them."""
import re
import subprocess
from contextlib import nullcontext
from pathlib import Path

import pytest
from pytest import approx

from kinkband.curves.export import ReadingOptions, read_export
from kinkband.errors import InputError

TABLES = Path(__file__).parents[1] / "tables"
DISPLACEMENT = [0, 0.25, 0.5, 1.125]
LOAD = [0, 612.5, 1250, 2400]

PLAIN = "Displacement (mm),Force (N)\n0,0\n0.25,612.5\n0.5,1250\n1.125,2400\n"
FRENCH = "Déplacement (µm)\tCharge [daN]\n0\t0\n250\t61,25\n500\t125\n1\u00a0125\t240\n"
BARE = "0,0\n0.25,612.5\n0.5,1250\n1.125,2400\n"

LAYOUTS = {
    "preamble, units row and quotes":
        'Dimension : Width,"42.00000",mm\nLabel,5" block\n\n'
        "Time,Extension,Load,Compressive strain,Compressive stress,Cycle Count\n"
        "(sec),(mm),(N),(mm/mm),(MPa),\n"
        '"0.0","0.000","0.0","0.0","0.0","0"\n"0.1","0.250","612.5","0.1","1.0","0"\n'
        '"0.2","0.500","1,250.0","0.2","2.0","0"\n"0.3","1.125","2,400.0","0.3","3.0","0"\n',
    "results table above":
        "Results Table 1\n,Maximum Load,Extension at Maximum Load\n,(kN),(mm)\n1,2.4,1.125\n\n"
        ",Time,Extension,Load\n,(s),(mm),(kN)\n"
        ",0,0,0\n,1,0.25,0.6125\n,2,0.5,1.25\n,3,1.125,2.4\n",
    "German, with decimal commas and grouping":
        '"Prüfer";"A"\r\n"Prüfzeit";"Standardweg";"Dehnung";"Standardkraft"\r\n"s";"mm";"%";"N"\r\n'
        "0,0;0;0;0\r\n0,5;0,25;1;612,5\r\n1,0;0,5;2;1.250\r\n1,5;1,125;3;2.400\r\n",
    "French, with tabs": FRENCH,
    "quoted decimal commas": 'Weg in mm,Kraft / kN\n0,0\n"0,25","0,6125"\n"0,5","1,25"\n'
                             '"1,125","2,4"\n',
    "spaces and exponents": "# Stroke (m) Load (N)\n 0  0\n 2.5E-4  6.125e+2\n 5e-4  1250\n"
                            " 1.125e-3  2400\n",
    "mirrored columns": "stroke_mm,Load (N),Compressive load (N)\n0,0,0\n0.25,612.5,-612.5\n"
                        "0.5,1250,-1250\n1.125,2400,-2400\n",
    "known only by units": PLAIN.replace("Displacement", "LVDT").replace("Force", "Cell 1"),
    "gaps, a note and a footer": PLAIN.replace("0.5,", "\n0.3,\npaused\n0.4,NaN\n0.5,") + "End\n",
    "statistics below": "Time,Weg (mm),Kraft (N)\n0,0,0\n1,0.25,612.5\n2,0.5,1250\n3,1.125,2400\n"
                        "Mean,0.47,1065.6\n",
    "cut off": "Weg (mm),Kraft (N),n\n0,0,1\n0.25,612.5,1\n0.5,1250,1\n1.125,2400,1\n1.2,25",
    "old Macintosh line ends": PLAIN.replace("\n", "\r"),
    "a heading that repeats":
        "".join(f"Buffer\t\tTime:\t{end}\ts\nTime\tTravel\tForce\ns\tmm\tN\n{rows}\n"
                for end, rows in [(1.5, "0\t0\t0\n1\t0.25\t612.5\n"),
                                  (3.5, "2\t0.5\t1250\n3\t1.125\t2400\n")]),
    "a number in the heading": "3,Time,Displacement,Force\n,(s),(mm),(kN)\n"
                               ",0,0,0\n,1,0.25,0.6125\n,2,0.5,1.25\n,3,1.125,2.4\n",
}


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, **options):
        path = tmp_path / "test.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_export(path, ReadingOptions(**options))
    return write_and_read


def assert_samples(export):
    assert export.displacement == approx(DISPLACEMENT)
    assert export.load == approx(LOAD)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(read, layout):
    assert_samples(read(LAYOUTS[layout]))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(read, encoding):
    assert_samples(read(FRENCH.encode(encoding)))


@pytest.mark.parametrize("path", sorted(TABLES.glob("*/*.csv")), ids=lambda path: path.stem)
def test_the_tables_that_the_solver_is_held_to(path):
    with pytest.raises(InputError) if path.parent.name == "refused" else nullcontext():
        export = read_export(path, ReadingOptions(gauge_length=1))
        assert export.displacement == approx([0, 0.005, 0.0125])
        assert export.load == approx([0, 26.5, 48])


def test_a_file_past_the_limit_is_refused_under_a_cap_on_memory(programs, tmp_path):
    (tmp_path / "a.csv").write_text("x,y,u,v\n" + "1.5,2.5,0.01,0.02\n" * 1000000)
    process = subprocess.run(
        ["bash", "-c", 'ulimit -v 1000000; "$@"', "", programs.launcher, "compare",
         TABLES.parent / "verification" / "format-1", tmp_path / "a.csv", "--output", tmp_path],
        capture_output=True, text=True)
    assert process.returncode == 2 and "limit of 500,000 lines" in process.stderr


def test_typographic_minus(read):
    assert read(PLAIN.replace(",1250", ",−1250")).load[2] == -1250


def test_skipped_lines_are_listed(read):
    assert read(LAYOUTS["gaps, a note and a footer"]).notes[1].endswith(": 5, 6, 7, 10.")


@pytest.mark.parametrize("content, message, decision", [
    ("Position (mm),Extension (mm),Load (N)\n9,0,0\n8,0.25,612.5\n7,0.5,1250\n6,1.125,2400\n",
     r'1 "Position" \(mm\), 2 "Extension" \(mm\).*--displacement-column',
     {"displacement_column": "extension"}),
    (PLAIN.replace(" (N)", ""), '2 "Force" has no unit.*--load-unit', {"load_unit": "N"}),
    (BARE, "no column that is recognised as the load.*--load-column",
     {"load_column": "2", "displacement_column": "1", "load_unit": "N", "displacement_unit": "mm"}),
    ("Weg (um);Kraft (cN)\n0;0\n250;61.250\n500;125.000\n1.125;240.000\n",
     'test.csv:3: "61.250" may have.*--decimal', {"decimal": ","}),
    (PLAIN.replace("2400", "9") + "2,10\n\n" + PLAIN,
     "--table NUMBER.*1: lines 2 to 6.*2: lines 9 to 12", {"table": 2}),
    ("1,Time,Weg (mm),Kraft (N)\n,0,0,0\n,1,1,5\n,2,2,9\n2,Time,Weg (mm),Kraft (N)\n"
     ",3,0,0\n,4,0.25,612.5\n,5,0.5,1250\n,6,1.125,2400\n", "--table NUMBER", {"table": 2}),
    (FRENCH.encode("cp850"), "not in a known unit of displacement", {"encoding": "cp850"}),
], ids=["column", "unit", "no header", "decimal mark", "two specimens", "two on one clock",
        "code page"])
def test_an_ambiguity_is_named_and_can_be_decided(read, content, message, decision):
    with pytest.raises(InputError, match=re.compile(message, re.DOTALL)):
        read(content)
    assert_samples(read(content, **decision))


@pytest.mark.parametrize("content, message", [
    ("", "no table"),
    (b"PK\x03\x04", "Save the sheet as CSV"),
    (bytes(range(256)), "not a text file"),
    (PLAIN.replace(".", ","), "test.csv:3: 4 values stand under 2 headings"),
    (LAYOUTS["statistics below"].replace("1250", "12S0"), 'test.csv:4: "12S0"'),
    (FRENCH.replace("\t125", "\t12.5"), 'test.csv:4: "12.5" .* decimal comma'),
], ids=["empty", "workbook", "binary", "bare decimal commas", "typing error", "mixed marks"])
def test_refusals(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)
