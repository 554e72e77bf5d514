import pytest

from dialects.errors import InputError
from dialects.shell.tables import read_table
from dialects.shell.text import from_string

TWO_TOWERS = 'title = "A 1D3 .5"\n\n[[tower]]\nheight_m = 1\n\n[[tower]]  # second\n{}\n'


def second_height(line):
    tower = read_table(from_string(TWO_TOWERS.format(line), "job.toml")).tables("tower")[1]
    tower.allow("height_m")
    return tower.number("height_m", within=(0, 100))


@pytest.mark.parametrize("line", ["height_m = 5", "HEIGHT_M = 5.", "height_m = .5D1", "height_m=005 # tall"])
def test_spellings_that_strict_toml_refuses(line):
    assert second_height(line) == 5


def test_text_in_quotes_is_kept():
    assert read_table(from_string(TWO_TOWERS.format(""))).string("title") == "A 1D3 .5"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("hieght_m = 5", "line 7: unknown key in tower 2 'hieght_m'; did you mean 'height_m'"),
        ("height_m = 5,5", "line 7: .*decimal point"),
        ("height_m = nan", "line 7: expected height_m to be a number from 0 to 100"),
        ("height_m = true", "line 7: expected height_m to be a number"),
        ('height_m = "5"', "line 7: expected height_m to be a number.*leave out the quotes"),
        ("height_m = tall", "line 7: expected a TOML line"),
        ("", "line 6: expected the key height_m in tower 2"),
        pytest.param("height_m = " + "[" * 5000, "nested too deeply", id="nesting"),
    ],
)
def test_a_fault_names_its_line(line, message):
    with pytest.raises(InputError, match=message):
        second_height(line)


def table_of(text, *keys):
    table = read_table(from_string(text, "job.toml"))
    table.allow(*keys)
    return table


@pytest.mark.parametrize(
    ("line", "key", "value"),
    [
        ("height_ft = 33.5", "height_m", 10.2108),
        ("height_in = [12, 24]", "height_m", [0.3048, 0.6096]),
        ("diameter_m = 0.5", "radius_m", 0.25),
        ("diameter_in = 1", "radius_m", 0.0127),
        ("frequency_khz = 1130", "frequency_mhz", 1.13),
        ("power_kw = 5", "power_w", 5000),
    ],
)
def test_another_unit_is_converted(line, key, value):
    table = table_of(line, key)
    assert key in table
    assert table.get(key) == value


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("height_yd = 5", "give it in the unit of one of height_m, .*height_ft"),
        ("height = 5", "give it in the unit of one of height_m, .*height_ft"),
        ("hieght_ft = 5", "did you mean 'height_ft'"),
        ("height_m = 5\nheight_ft = 5", "line 8: expected either height_m or height_ft"),
        ("height_ft = 500", "line 7: expected height_ft, converted to height_m, to be a number from 0"),
    ],
)
def test_a_hint_never_changes_the_unit(line, message):
    with pytest.raises(InputError, match=message):
        second_height(line)


def test_a_field_strength_is_not_a_length():
    with pytest.raises(InputError, match="unknown key"):
        table_of("max_mv_ft = 5", "max_mv_m")


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (r'"C:\Users\me\array.nec"', r"C:\Users\me\array.nec"),
        (r'"models\four.nec"', r"models\four.nec"),
        (r'"\\nas\new\two.ez"', r"\\nas\new\two.ez"),
        (r'"C:\\new\\four.nec"', r"C:\new\four.nec"),
        (r"'C:\new\four.nec'", r"C:\new\four.nec"),
        (r'"two\nlines \u00e9 \"x\""', 'two\nlines é "x"'),
        (r'"\u00e9.nec"', "é.nec"),
    ],
)
def test_a_windows_path_keeps_its_backslashes(written, meant):
    assert table_of(f"model = {written}", "model").string("model") == meant


def test_a_path_is_counted_from_the_file_on_any_system(tmp_path):
    (tmp_path / "models").mkdir()
    (tmp_path / "models" / "four.nec").touch()
    table = read_table(from_string('a = "models\\four.nec"\nb = "no\\file.nec"', str(tmp_path / "job.toml")))
    assert table.path("a", "a model") == tmp_path / "models" / "four.nec"
    with pytest.raises(InputError, match=r"line 2: .* no file no\\file.nec"):
        table.path("b", "a model")


def test_a_table_inside_an_array_of_tables_knows_its_line():
    top = read_table(from_string("[[a]]\n[[a.b]]\n[[a]]\n[[a.b]]\n[[a.b]]\nkey = 1"))
    assert top.tables("a")[1].tables("b")[1].place("key").line == 6
