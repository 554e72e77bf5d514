import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from phasewright.solve.csv_columns import fixed, general, rows, scientific


def test_cells_read_as_python_would_write_them():
    values = np.array([0, -0.0001, -0.5, 9.9996, -999, 120.25])
    lines = rows(7.05, [general(values[:, None]), fixed(values)]).decode().splitlines()
    assert lines == [f"7.05,{value:g},{value:z.3f}" for value in values]


@given(st.lists(st.floats(-1e200, 1e200), min_size=1))
def test_any_value_reads_back_to_seven_figures(values):
    lines = rows(1, [scientific(np.array(values))]).splitlines()
    assert [float(line[2:]) for line in lines] == pytest.approx(values, rel=5.1e-7, abs=1e-299)
