import phasewright as pw
from phasewright.solve.round_trip import round_trip_warnings
from support.decks import deck, opened


def test_a_deck_that_keeps_the_antenna_draws_no_warning():
    assert round_trip_warnings(pw.solve_model(opened(deck())), "out.nec") == []


def test_a_deck_that_is_another_antenna_is_named():
    # A loop of eight segments lacks part of its inductance, which the deck's finer ones restore.
    corners = [(0, 0, 0), (0, 1, 0), (0, 1, 1), (0, 0, 1)]
    wires = tuple(pw.Wire(a, b, 0.005, 2) for a, b in zip(corners, corners[1:] + corners[:1], strict=True))
    loop = pw.Model(wires, (pw.Source(pw.Node(0, 1), 1),), (7.0,))
    (warning,) = round_trip_warnings(pw.solve_model(loop), "out.nec")
    assert warning.startswith("out.nec: on the deck's segments, feed 1 has")
