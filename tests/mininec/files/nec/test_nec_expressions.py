import math

import pytest

from dialects.errors import InputError, Place
from mininec.files.nec.expressions import evaluate

PLACE = Place("a.nec", 7)


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("1+2*3-4/8", 6.5),
        ("8/2/2", 2),
        ("-2^2", -4),
        ("2^-1", 0.5),
        ("2*-(Len+1)", -8),
        ("5.e-3", 0.005),
        ("1D2+.5", 100.5),
        ("61ft", 18.5928),
        ("45 ft", 13.716),
        ("1/2in", 0.0127),
        ("378pF", 378e-12),
        ("62uH", 62e-6),
        ("ft", 0.3048),
        ("2*PI", math.tau),
        ("sin(30)+cos(60)+tan(45)", 2),
        ("atn(1)+atan(1)", 90),
        ("asin(.5)+acos(.5)", 90),
        ("2.5\u00b5H", 2.5e-6),
        ("ln(exp(2))", 2),
        ("sqr(9)+log(exp(2))+log10(1000)", 8),
        ("int(2.5)+int(-2.6)+fix(-2.6)", -2),
        ("abs(-2)*sgn(-7)", -2),
        ("mod(7,4)+max(1,2)+min(1,2)", 6),
    ],
)
def test_values(expression, value):
    assert evaluate(expression, {"len": 3}, PLACE) == pytest.approx(value, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("gauge", "inches"), [("#12", 0.0808), ("#0", 0.3249), ("#0000", 0.46), ("#36", 0.005)]
)
def test_gauges_give_half_the_tabled_diameter(gauge, inches):
    assert evaluate(f"2*{gauge}/in", {}, PLACE) == pytest.approx(inches, abs=5e-5)


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("2*Lenn", "symbol that an earlier SY card defines, found 'Lenn'"),
        ("nan", "found 'nan'"),
        ("m", "found 'm'"),
        ("sine(1)", "did you mean 'sin'"),
        ("1/0", "divides by zero"),
        ("sqr(-1)", "no real value"),
        ("(-8)^.5", "no real value"),
        ("9^9^9", "too large"),
        ("1e90*1e90/1e90", "too large"),
        ("1e999^0", "too large"),
        ("(" * 60 + "1" + ")" * 60, "nested deeper"),
        ("-" * 60 + "len", "nested deeper"),
        ("1+" * 600 + "1", "longer than the limit"),
        ("(1", "expected a number or an expression"),
        ("1+", "expected a number or an expression"),
        ("2 3", "expected a number or an expression"),
        ("", "found nothing"),
        ("__import__('os')", "unknown function"),
    ],
)
def test_refusals_name_the_line(expression, message):
    with pytest.raises(InputError, match=f"a.nec, line 7: .*{message}"):
        evaluate(expression, {"len": 3}, PLACE)
