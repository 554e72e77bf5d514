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
