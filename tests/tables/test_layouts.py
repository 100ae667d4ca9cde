"""Workbooks, other programs' headers, summary rows and limits."""

import openpyxl
import pytest

from cfdsah.errors import InputError
from cfdsah.rig import reduce_rig
from cfdsah.tables import read_table

WORKBOOKS = ["xlsx", "xls", "ods"]
RUNS = [[1, 3000, 15.2, 0.0213], [2, 6000, 30.1, 0.0181], [3, 9000, 39.7, 0.0169], [4, 14000, 57.9, 0.015]]
TABLE = [["run", "Re", "Nu", "f"], *RUNS]
DUCT = {"width_mm": 300, "height_mm": 25, "length_mm": 1000}
READINGS = {"T_in_C": [20, 21], "T_out_C": [30, 26], "T_plate_C": [55, 45], "dp_duct_Pa": [9, 30]}
READINGS["mass_flow_kg_s"] = [0.03, 0.06]


@pytest.mark.parametrize("form", WORKBOOKS)
def test_a_cell_that_is_merged_over_runs_holds_for_each(write, form):
    rows = [
        [],
        ["", "P/e", "Re", "Nu"],
        ["", 8, 3000, 20],
        ["", "", 6000, 35],
        ["", 12, 3000, 18],
        ["", "", 6000, 33],
    ]
    table = read_table(write(rows, form, [(2, 1, 3, 1), (4, 1, 5, 1)]))
    assert (table.numbers(table.require("P/e")), table.rows) == ([8, 8, 12, 12], (3, 4, 5, 6))


@pytest.mark.parametrize("form", WORKBOOKS)
def test_a_merged_title_and_a_merged_remark_are_no_names_and_no_data(write, form):
    rows = [["Runs of March (°F)"], *TABLE[:3], ["fan changed"], *TABLE[3:]]
    table = read_table(write(rows, form, [(0, 0, 0, 3), (4, 0, 4, 3)]))
    assert [(each.written, each.unit) for each in table.columns] == [(name, "") for name in TABLE[0]]
    assert table.notes == ("Not read as data: row 5, text without numbers.",)
    assert "Above the header, and not read: row 1." in table.layout


BODY = "20,30,54,56,9,0.03\n", "21,26,44,46,30,0.06\n"
LOGGERS = {
    "Campbell": (
        '"TOA5","Rig","CR300","77","Std.10","CPU:a.CR300","912","Runs"\n'
        "TIMESTAMP,RECORD,Tin_Max,Tin_Avg,Tout_Avg,Tp_Avg(1),Tp_Avg(2),dP_Avg,mdot_Avg\n"
        "TS,RN,degC,degC,degC,degC,degC,Pa,kg/s\n,,Max,Avg,Avg,Avg,Avg,Avg,Avg\n"
        f'"2025-01-02 10:00:00",0,22,{BODY[0]}"2025-01-02 11:00:00",1,23,{BODY[1]}'
    ),
    "HOBO": (
        '"Plot Title: rig"\n"#","Date Time, GMT+01:00",'
        + "".join(
            f'"Temp, °F (LGR S/N: 1, SEN S/N: 1, LBL: {name})",' for name in ("Inlet", "Outlet", "Plate")
        )
        + "dp,mdot\n1,01/02/25 10:00:00 AM,68,86,131,9,0.03\n2,01/02/25 11:00:00 AM,69.8,78.8,113,30,0.06\n"
    ),
    "LabVIEW": (
        "LabVIEW "
        "Measurement,\nWriter_Version,2\n***End_of_Header***,\n,\nChannels,5,,,,,\nSamples,1,1,1,1,1,\n"
        "Y_Unit_Label,Deg F,Deg F,Deg F,mbar,g/s,\nX_Dimension,Time,Time,Time,Time,Time,\nX0,0,0,0,0,0,\n"
        "***End_of_Header***,,,,,,\nX_Value,T_in,T_out,T_plate,dp,mdot,Comment\n"
        "0,68,86,131,0.09,30\n600,69.8,78.8,113,0.3,60\n"
    ).replace(",", "\t"),
    "scanner": (
        "Scan,101 <T_in> (C),102 <T_out> (C),103 <Tp1> (C),104 <Tp2> (C),105 <dp> (Pa),106 <mdot>,Alarm 106\n"
        f"1,{BODY[0].strip()},0\n2,{BODY[1].strip()},0\n"
    ),
    "unit in title": "All temperatures in °F\n\nTi,To,Tp,dp,m\n68,86,131,9,0.03\n69.8,78.8,113,30,0.06\n",
    "a reading in the title": f"Room at 70 °F\n\nTi,To,Tp1,Tp2,dp,m\n{''.join(BODY)}",
    "the user's own mean": "Ti,To,Tp1,Tp2,Tp mean,dp,m\n20,30,54,56,55.1,9,0.03\n21,26,44,46,45.2,30,0.06\n",
    "stations by their place": f",,Plate (°C),,,\nTi,To,x=0.2,x=0.8,dp,m\n{''.join(BODY)}",
    "units end names": "Ti_degC,To_C,Tp_degF,dp_N_m2,m_kg_per_hr\n20,30,131,9,108\n21,26,113,30,216\n",
    "only pint knows": "Ti,To,Tp,dp (dyne/cm2),m (tonne/day)\n20,30,55,90,2.592\n21,26,45,300,5.184\n",
}


def Nu_and_f(table, **options):
    columns = reduce_rig(table, DUCT, **options).columns
    return pytest.approx([*columns["Nu"], *columns["f"]])


@pytest.mark.parametrize("name", LOGGERS)
def test_a_loggers_file_gives_the_clean_result(tmp_path, name):
    (tmp_path / "rig").write_text(LOGGERS[name], encoding="cp1252")
    assert Nu_and_f(tmp_path / "rig").expected == Nu_and_f(READINGS)


def test_channels_without_names_are_explained_by_the_user(tmp_path):
    settings = (
        "CH,Signal name,Input,Range,Filter,Span,Unit,Memo,Colour\nCH1,a,TEMP,TC-K,Off,100,degC,x,3\nData\n"
    )
    data = (
        "NO.,CH1,CH2,CH3,CH4,CH5\n,degF,degF,degF,V,V\n1,+ 68,+ 86,+131,9,0.03\n2,+ 69.8,+ "
        "78.8,+113,30,0.06\n"
    )
    (tmp_path / "rig").write_text(settings + data)
    with pytest.raises(InputError, match="--column HEADER=NAME"):
        reduce_rig(tmp_path / "rig", DUCT)
    names = dict(CH1="T_in", CH2="T_out", CH3="T_plate", CH4="dp (Pa)", CH5="m (kg/s)")  # noqa: C408
    assert Nu_and_f(tmp_path / "rig", rename=names).expected == Nu_and_f(READINGS)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("T_in_C,To,Tp,dp,m\n°F,°F,°F,Pa,kg/s\n68,86,131,9,0.03", "T_in_C has two units"),
        ("Ti (°C),To,Tp,dp,m\n°F,°F,°F,Pa,kg/s\n68,86,131,9,0.03", "has two units"),
        ("Ti,To,Tp1,Tp2 (°F),dp,m\n20,30,129,133,9,0.03", "Tp1: no unit is given"),
        ("Ti,To,Tp,dp (mm),m\n20,30,55,9,0.03", "dp has the unit mm.*mmH2O"),
        ("Ti,To,Tp,dp,m\n°C,°C,°C,Pa,10^-3 kg/s\n20,30,55,9,3", "m has the unit 10"),
        ("Ti,To,Tp,dp,m\n°C,°C,°C,Pa,x100\n20,30,55,9,3", "lacks mass_flow.*m x100"),
        ("Ti,To,Tp,dp,flow (Nm3/h)\n20,30,55,9,90", "lacks mass_flow"),
        ("dp in mbar and barometer in kPa\nTi,To,Tp,dp,m\n20,30,55,9,0.03", "speaks of mbar and kPa"),
        ("Ti,To,Tp,dp,m\n20,30,55,9 Pa,0.03\n20,30,55,1 mbar,0.03", 'dp is "9 Pa"'),
        ("run,a,b,c\nT_in,20,21,22\nT_out,30,26,25\nT_plate,55,45,40", "Transpose"),
    ],
)
def test_a_doubtful_header_is_refused_with_the_cause(tmp_path, text, cause):
    (tmp_path / "rig").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        reduce_rig(tmp_path / "rig", DUCT)


@pytest.mark.parametrize(
    "summary",
    [
        *(
            [word, 1, 2, 3]
            for word in ("Mean of runs 1-4", "S.D.", "St. dev.", "CV (%)", "Écart-type", "Итого")
        ),
        ["", "Average", 35.7, ""],
        ["", 8000, 35.725, 0.017825],
        [5, 8000, 35.73, 0.01783],
        ["keskiarvo", 8000, 35.73, 0.01783],
        ["", 32000, 142.9, 0.0713],
        ["top", 14000, 57.9, 0.0213],
    ],
    ids=str,
)
def test_a_summary_is_known_by_its_word_or_by_its_arithmetic_and_listed(write, summary):
    table = read_table(write([*TABLE, summary]))
    assert table.rows == (2, 3, 4, 5)
    assert table.notes == ("Not read as data: row 6, a total or an average of other rows.",)


def test_a_mean_without_a_label_is_found_under_two_columns(write):
    assert len(read_table(write([*(row[1:3] for row in TABLE), [8000, 35.725]])).rows) == 4


def test_the_means_of_each_block_are_no_runs(write):
    second = [[run + 4, Re, 2 * Nu, f] for run, Re, Nu, f in RUNS]
    rows = [*TABLE, ["A", 8000, 35.725, 0.017825], *second, ["B", 8000, 71.45, 0.017825]]
    assert read_table(write(rows)).rows == (2, 3, 4, 5, 7, 8, 9, 10)


@pytest.mark.parametrize(
    "labels",
    [["CV", "CV", "SD", "SD"], ["mean"] * 4, ["N1", "N2", "N3", "N4"], ["low", "mid", "high", "max flow"]],
    ids=str,
)
def test_runs_with_labels_like_those_of_summaries_are_runs(write, labels):
    table = read_table(
        write([TABLE[0], *([label, *run[1:]] for label, run in zip(labels, RUNS, strict=True))])
    )
    assert (len(table.rows), table.notes) == (4, ())


def test_a_repeated_run_and_a_centre_point_are_runs(write):
    assert len(read_table(write([*TABLE, [5, *RUNS[-1][1:]], [6, 9200, 41.3, 0.0166]])).rows) == 6


def test_a_column_without_a_name_is_kept_and_called_by_its_letter(write):
    table = read_table(write([["run", "Re", "", "f"], *RUNS]))
    assert table.numbers(table.require("column C")) == [15.2, 30.1, 39.7, 57.9]


@pytest.mark.parametrize("form", ["text", "xlsx", "ods"])
def test_a_cell_past_the_last_column_stops_the_reader_but_empty_ones_do_not(write, form):
    with pytest.raises(InputError, match=r"row 1: .* limit of 1,000 columns"):
        read_table(write([[*row, *[""] * 996, "x"] for row in TABLE], form))
    assert len(read_table(write([[*row, *[""] * 995, "x", ""] for row in TABLE], form)).columns) == 5


def test_a_stray_cell_in_the_far_corner_of_a_sheet_is_refused(write):
    path = write(TABLE, "xlsx")
    with path.open("rb") as file:
        book = openpyxl.load_workbook(file)
    book.active["XFD1048576"] = 1
    book.save(path)
    with pytest.raises(InputError, match="1,000 columns"):
        read_table(path)
