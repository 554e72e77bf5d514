import pytest

from support import INPUTS, call, refusal, results


def answers(*starts, step=1, iterations=200, trace_from=99999):
    pairs = [value for start in starts for value in (start, step)]
    return "\n".join(map(str, [len(starts), 10, *pairs, iterations, 1000, 0.0001, trace_from]))


def test_the_iteration_block_has_the_listings_formats():
    report = call("mainhc", "--function", "sqrt", stdin=answers(10, 0, iterations=4, trace_from=4)).stdout
    # Row 4 of chapter VI's table: x1 = 9, HH = 5.29, after 453.69.
    assert (
        "\n\n I=     4   HH= 0.529001E+01   Ch= 1  HHdif= 0.448400E+03\n  \n Magnitudes ..... \n"
        "      X1=    9.000000  x2=    0.000000  x3=    0.000000  x4=    0.000000\n"
    ) in report
    assert report.count(" I= ") == 1


def test_an_unbeaten_start_is_reported_as_zeros_with_a_warning():
    data = results("mainhc", "--function", "rosenbrock", stdin=answers(1, 1))
    assert (data["best_x1"], data["best_x2"], data["best_hh"]) == (0, 0, 0)
    assert "--modern" in data["warnings"][0]
    modern = results("mainhc", "--function", "rosenbrock", "--modern", stdin=answers(1, 1))
    assert (modern["best_x1"], modern["best_x2"], modern["warnings"]) == (1, 1, [])


def test_one_variable_defeats_the_climber_but_not_modern():
    data = results("mainhc", "--function", "sqrt", stdin=answers(10))
    assert [trial["x1"] for trial in data["trace"][:6]] == [10, 11, 11, 11, 11, 0]
    assert "one variable" in data["warnings"][-1]
    modern = results("mainhc", "--function", "sqrt", "--modern", stdin=answers(10))
    assert modern["best_x1"] == pytest.approx(78.7**0.5, abs=1e-10)


@pytest.mark.parametrize(
    ("function", "start", "minimum"),
    [("sine", (100, 100), (0, 0)), ("rosenbrock", (-1.2, 1), (1, 1)), ("sqrt", (10, 5), (78.7**0.5, 5))],
)
def test_modern_finds_the_known_minimum(function, start, minimum):
    data = results("mainhc", "--modern", "--function", function, stdin=answers(*start, step=0))
    assert (data["best_x1"], data["best_x2"]) == pytest.approx(minimum, abs=1e-8)


@pytest.mark.parametrize("function", ["exponential", "quintic"])
def test_modern_finds_a_root_of_the_squared_functions(function):
    assert results("mainhc", "--modern", "--function", function, stdin=answers(1, 1))["best_hh"] < 1e-18


def test_modern_keeps_the_layout():
    faithful, modern = (
        call("mainhc", INPUTS / "mainhc/ch6_sine.in", *flag).stdout for flag in ([], ["--modern"])
    )
    assert [line[:4] for line in modern.splitlines()] == [line[:4] for line in faithful.splitlines()]


@pytest.mark.parametrize("text", [answers(*[1] * 11), answers(1, 1, iterations=40001)])
def test_the_original_limits_hold_only_by_default(text):
    assert "--modern takes up to" in refusal("mainhc", stdin=text)
    assert call("mainhc", "--modern", stdin=text).exit_code == 0


def test_overflow_stops_the_run_as_it_stopped_the_vax():
    message = refusal("mainhc", stdin=answers(1e30, 1))
    assert "standard input: these values lead to a number out of range" in message
