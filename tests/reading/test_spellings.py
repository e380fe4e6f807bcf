import io
import re
import zipfile

import openpyxl
import pytest
import xlwt

import weibull_core as wc
from tests.support.tables import INF, read, refusal, rows, text, workbook
from weibull_core.reading.examples import EXAMPLES

WANTED = [(450, 450, 1), (1150.5, INF, 1)]
NOTES = (
    "THIS IS DATA FILE RIVETS.DAT|NUMBER OF OBSERVATIONS = 2|SOURCE--PAGES 35, 199 OF A BOOK|"
    "      NOVEMBER 1983|   SKIP 25|   READ RIVETS.DAT Y TAG X|"
)


def each_line(change):
    return lambda clean: "".join(f"{change(line)}\n" for line in clean.splitlines())


REWRITINGS = {
    "bom": lambda clean: clean.encode("utf-8-sig"),
    "utf-16": lambda clean: clean.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": lambda clean: clean.encode("utf-16-be"),
    "cp1252": lambda clean: f"Prüfstand\n\n{clean}".encode("cp1252"),
    "crlf": lambda clean: clean.replace("\n", "\r\n"),
    "cr": lambda clean: clean.replace("\n", "\r"),
    "capitals": str.upper,
    "decimal commas": lambda clean: clean.replace(",", ";").replace(".", ","),
    "bars": each_line(lambda line: f"| {line.replace(',', ' | ')} |"),
    "quotes": each_line(lambda line: '"' + line.replace(",", '", "') + '"'),
    "aligned": each_line(lambda line: "".join(f"{cell:<22}" for cell in line.split(","))),
    "trailing separators": each_line(lambda line: f"{line},,"),
    "empty rows": lambda clean: clean.replace("\n", "\n\n"),
    "titles": lambda clean: f"Report 7\n# Exported: 2024-01-05\n\n{clean}\nSource: our own log\n",
    "sep line": lambda clean: f"sep=,\n{clean}",
    "fence": lambda clean: f"```csv\n{clean}```\n",
    "rule": lambda clean: clean.replace("\n", "\n-----\n", 1),
}


@pytest.mark.slow
@pytest.mark.parametrize("how", REWRITINGS)
@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_written_another_way(name, how):
    written = REWRITINGS[how](EXAMPLES[name].content.decode().replace("\r", ""))
    data, clean = (
        wc.read(written if isinstance(written, bytes) else written.encode()),
        wc.example(name),
    )
    assert data.digest == clean.digest
    assert str(data.group) == str(clean.group)


@pytest.mark.parametrize(
    "table",
    [
        'hours,state|450,F|"1,150.5",S',
        "hours;state|450;F|1.150,5;S",
        "hours;state|450;F|1\xa0150,5;S",
        "hours;state|450;F|1'150.5;S",
        "hours,state|4.5E+02,F|１１５０.５,S",
        "hours|450|1150,5+",
        "Life, hours|450|1150,5+",
        "hours state|450 F|1150,5 S",
        "hours  state|450     Failed|1150.5  Not failed",
        "Rig 3, lab 2|Date: 2024-01-05||ID  Cycles to failure|a   450|b   1150.5+",
        "ID Time to failure Result|1 450 Failed|2 1150.5 Not failed",
        "hours state lot|450 F lot a|1150.5 S lot b",
        '"time" "event"|"1" 450 1|"2" 1150.5 0',
        "Failures  Suspensions|450|          1150.5",
        "Units on test,2|Operator,Kim||unit,hours,state|a,450,F|b,1150.5,S",
        "Life,Details,|unit,hours,state|,[h],|a,450,F|b,1150.5,S|Total,1600.5,|Mean,800.25,",
        "unit,hours,state|a,450,F|Subtotal,450,|unit,hours,state|# moved to rig 2|b,1150.5,S",
        'hours,state,note|450,F,"two|lines"|1150.5,S,5" pipe',
        "hours,state|450,F,seal leaked|1150.5,S",
        NOTES + "HOURS TO   EVENT|FAILURE|--------------| 450       1|1150.5     0",
        NOTES + " |FAILURE| TIME|-------|450|1150.5+",
    ],
)
def test_spellings(table):
    assert read(table) == WANTED


@pytest.mark.parametrize(
    ("table", "point", "comma"),
    [
        ("hours|1,150|450", 1150, 1.15),
        ('hours,state|"1,150",F|"1,150",S', 1150, 1.15),
        ("hours;state|1.150;F|1.150;S", 1.15, 1150),
        ("hours|1.150|450", 1.15, 1150),
    ],
)
def test_a_mark_that_could_be_either_is_asked(table, point, comma):
    assert "decimal=" in refusal(table)
    assert wc.read(text(table), decimal=".").lower[0] == point
    assert wc.read(text(table), decimal=",").lower[0] == comma


def test_other_cells_settle_the_mark():
    assert read("lower;upper|0,5;1,150") == [(0.5, 1.15, 1)]
    assert read('hours,count|1.151,"1,200"|2.5,3') == [(1.151, 1.151, 1200), (2.5, 2.5, 3)]
    assert '"2,5"' in refusal("hours;state|1.5;F|3.25;F|2,5;F")


def test_another_code_page_on_request():
    content = "hours,group\n1,Сталь\n2,Медь".encode("cp1251")
    assert any("cp1252" in said for said in wc.examine(content).assumptions)
    assert wc.read(content, encoding="cp1251").group.tolist() == ["Сталь", "Медь"]


def test_paths_and_open_files(tmp_path):
    path = tmp_path / "fans.CSV"
    path.write_bytes(EXAMPLES["generator_fans"].content)
    with path.open("rb") as file:
        assert wc.read(path).digest == wc.read(str(path)).digest == wc.read(file).digest
    assert "cannot be opened" in refusal(tmp_path / "absent.csv")


def test_long_files_take_the_same_values_by_the_fast_and_the_slow_way():
    lines = [f"{0.1 * time!r},{'FS'[time % 2]}" for time in range(1, 1500)]
    wanted = [(0.1 * time, INF if time % 2 else 0.1 * time, 1) for time in range(1, 1500)]
    for table in ("|".join(lines), "|".join(lines) + ",x"):
        assert read(table) == read(table.replace(",", "  ")) == wanted


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_workbooks_and_their_sheets(kind):
    book = workbook(
        kind,
        Cover=[["Report", 7]],
        Pumps=[["Pump log"], [], ["hours", "state"], [450, "F"], [1150.5, "S"], [-1, "F"]],
        Fans=[["hours"], [1.125], ["2,5"]],
    )
    assert 'Row 6 ("-1")' in refusal(book)
    assert rows(wc.read(book, skip_rows=6)) == WANTED
    assert rows(wc.read(book, sheet="fans")) == [(1.125, 1.125, 1), (2.5, 2.5, 1)]
    assert '"Pumps"' in refusal(book, sheet="Valves")


@pytest.mark.parametrize("cell", ["#DIV/0!", "#N/A", "=A3*2"])
def test_an_error_cell_is_not_a_running_unit(cell):
    assert "Row 3 " in refusal(
        workbook("xlsx", Data=[["lower", "upper"], [1, 2], [3, cell], [4, 5]])
    )


@pytest.mark.parametrize(
    "table",
    [
        "lower,upper|1,2|3,#DIV/0!|4,#N/A|5,",
        "installed,failed|2024-01-01,2024-03-01|2024-01-02,#N/A|2024-01-03,#N/A",
    ],
)
def test_a_column_that_is_mostly_errors_is_not_passed_over(table):
    assert "Rows 3 " in refusal(table)


def test_an_error_cell_is_reported_in_an_xls_file():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    for row, cells in enumerate([["lower", "upper"], [1, 2], [3], [4, 5]]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    sheet.row(2).set_cell_error(1, "#DIV/0!")
    book.save(file)
    assert 'Row 3 ("#DIV/0!")' in refusal(file.getvalue())


def test_an_error_cell_is_reported_in_an_ods_file():
    """The cell is written as LibreOffice writes it."""
    error = (
        '<table:table-cell table:formula="of:=NA()" office:value-type="string" '
        'office:string-value="" calcext:value-type="error"><text:p>#N/A'
    )
    sound = workbook("ods", Data=[["lower", "upper"], [1, 2], [3, "spoilt"], [4, 5]])
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(sound)) as source, zipfile.ZipFile(file, "w") as copy:
        for name in source.namelist():
            cell = rb"<table:table-cell[^>]*><text:p>spoilt"
            copy.writestr(name, re.sub(cell, error.encode(), source.read(name)))
    assert 'Row 3 ("#N/A")' in refusal(file.getvalue())


def test_a_stray_cell_in_a_far_corner_is_refused_before_it_is_unpacked():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1048576"] = 1, 2
    book.save(file)
    assert "stray cells" in refusal(file.getvalue())


def test_group_names_that_differ_only_in_capitals_are_one_but_short_codes_are_not():
    rows = zip(range(11, 17), ["leeds ", "Leeds", "Leeds", "LEEDS", "A", "a"], strict=True)
    table = "\n".join(["hours,site", *(f"{hours},{site}" for hours, site in rows)]).encode()
    reading = wc.examine(table, group="site")
    assert list(reading.data.group) == ["Leeds"] * 4 + ["A", "a"]
    assert any('"leeds" as "Leeds"' in note for note in reading.assumptions)
