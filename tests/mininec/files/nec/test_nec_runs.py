"""The order of a deck's cards. Expected values are nec2c 1.3's."""

import random

import pytest

from dialects.errors import InputError
from mininec.files.read import read_model
from support.decks import deck, impedances, near_nec, nec2c, nec2c_impedances, needs_nec2c, opened, read

WIRE = "GW 1 21 0 -5 10 0 5 10 .001"
FEED = "EX 0 1 11 0 1 0"
WHIP = deck(
    "GW 1 15 0 0 0 0 0 6 .005",
    "GN 1;EX 0 1 1 0 1 0;FR 0 1 0 0 3.6;LD 4 1 1 1 3 780;XQ;FR 0 1 0 0 7.1;LD -1;LD 4 1 1 1 1 296;XQ",
    ge=1,
)


def runs_of(contents):
    return [contents, *contents.later_runs]


def test_a_later_group_replaces_the_earlier():
    contents = opened(deck(WIRE, f"LD 4 1 11 11 100 0;{FEED};LD 4 1 11 11 0 50", 14.2))
    assert near_nec(impedances(contents.model), [67.1 + 14.6j])
    assert "line 6: as in NEC, this card starts a new group, which drops the LD cards from line 4" in str(
        contents.warnings
    )


@pytest.mark.parametrize(
    ("between", "loads"), [("PT -1", 2), ("CM", 2), ("SY a=1", 2), ("EK", 1), ("GN -1", 1)]
)
def test_only_cards_about_the_printout_leave_a_group_open(between, loads):
    assert len(read(WIRE, f"{FEED};LD 4 1 3 3 9;{between};LD 4 1 5 5 9").model.loads) == loads


def test_each_run_has_its_own_loads():
    first, second = runs_of(opened(WHIP))
    assert (second.run, second.model.frequencies_mhz, first.warnings) == (
        "run 2 (a.nec, line 12)",
        (7.1,),
        (),
    )
    assert near_nec(impedances(second.model), [10.5 - 0.3j])


def test_a_frequency_that_the_deck_names_goes_to_its_own_run_and_any_other_to_all():
    assert [run.model.frequencies_mhz for run in runs_of(opened(WHIP, 7.1, 5))] == [(5,), (7.1, 5)]
    assert opened(WHIP, 7.1).model == opened(WHIP).later_runs[0].model


def test_one_who_takes_a_single_model_is_warned(tmp_path):
    (tmp_path / "a.nec").write_text(WHIP)
    model, (warning,) = read_model(tmp_path / "a.nec")
    assert model.frequencies_mhz == (3.6,)
    assert "line 12) is left out" in warning


def test_runs_that_differ_only_in_frequency_or_request_are_one():
    contents = read(WIRE, f"FR 0 1 0 0 7;{FEED};RP 0 1 1;FR 0 1 0 0 14;{FEED};RP 0 2 2;NE 0 1 1 1")
    assert (contents.model.frequencies_mhz, contents.later_runs, contents.warnings) == ((7, 14), (), ())
    assert (len(contents.patterns), len(contents.near_fields)) == (2, 1)


def test_nx_starts_another_structure():
    first, second = runs_of(opened(deck().replace("EN", "NX") + "CM Second\n" + deck(WIRE, mhz=7)))
    assert (first.model.frequencies_mhz, second.model.frequencies_mhz) == ((14,), (7,))
    assert (second.model.title, second.model.wires[0].start) == ("Second", (0, -5, 10))


@pytest.mark.parametrize(
    ("control", "frequencies", "warning"),
    [
        (f"{FEED};RP 0 1 1;FR 0 1 0 0 7", (7,), "line 5: RP waits for the FR card"),
        (f"{FEED};FR 0 1 0 0 7;FR 0 1 0 0 8;XQ", (7, 8), "line 5: this FR card is solved too"),
        (f"{FEED};FR 0 1 0 0 7;XQ;FR 0 1 0 0 8", (7, 8), "line 7: FR follows the last run"),
    ],
)
def test_frequencies_that_nec_would_skip_are_solved_and_named(control, frequencies, warning):
    contents = opened(f"CE;{WIRE};GE 0;{control};EN".replace(";", "\n"))
    assert contents.model.frequencies_mhz == frequencies
    assert [warning in found for found in contents.warnings] == [True]


def test_too_many_runs_are_refused():
    with pytest.raises(InputError, match="runs are more than the limit"):
        read(WIRE, FEED + "".join(f";LD 4 1 1 1 {ohms};XQ" for ohms in range(1001)))


def test_the_first_cells_loads_go_to_every_cell():
    geometry, feeds = "GW 1 20 0 0 10 0 7 10 .001;GX 1 010", "EX 0 1 1 0 1 0;EX 0 2 1 0 -1 0"
    contents = opened(deck(geometry, f"{feeds};LD 0 1 10 10 2 20e-6 0", 7.1))
    assert near_nec(impedances(contents.model), [43.7 + 520j] * 2)
    both = opened(deck(geometry, f"{feeds};LD 0 1 10 10 2 20e-6 0;LD 0 2 10 10 2 20e-6 0", 7.1))
    assert (both.model, both.warnings, contents.warnings) == (contents.model, (), ())
    dropped = read(geometry, f"{feeds};LD 0 2 10 10 2 20e-6 0")
    assert not dropped.model.loads
    assert "line 7: as in NEC, this load is dropped" in dropped.warnings[0]


def shuffled_deck(seed):
    """Four dipoles, made with or without symmetry, and then cards in any order."""
    chance = random.Random(seed)
    copies = chance.choice(["GR 1 4", "GX 1 110", "GX 1 101", "GM 1 3 0 0 90", "GX 1 100;GX 2 010"])
    move = chance.choice(
        ["GM 0 0 0 0 0 0 0 30", "GM 0 0 9 0 0 0 0 30", "GM 0 0 0 0 0 0 0 30;GM 0 0 0 0 0 0 0 1 4"]
    )
    over_ground = chance.randrange(2)

    def card():
        tag, other = chance.sample(range(1, 5), 2)
        return chance.choice(
            [
                f"LD 4 {tag} 6 6 {chance.randrange(30, 200)} 0",
                f"LD 0 {tag} 4 4 80 1e-6",
                f"TL {tag} 6 {other} 6 300 {chance.uniform(2, 8):.2f}",
                f"EX 0 {tag} 6 0 1 0;PT -1;EX 0 {other} 6 0 1 .2;EK -1",
                "GN 1" if over_ground else "GN -1",
                "EK -1",
                "PQ -1",
            ]
        )

    runs = (";".join([f"FR 0 1 0 0 {mhz}", *(card() for _ in range(5)), "XQ"]) for mhz in (14, 14.3, 14.6))
    control = ";".join(["GN 1" if over_ground else "GN -1", "EX 0 1 6 0 1 0", *runs])
    return deck(f"GW 1 11 6 5 1 6 5 11 .001;{copies};{move}", control, ge=over_ground)


@needs_nec2c
@pytest.mark.parametrize("seed", range(15))
def test_cards_in_any_order_give_nec2cs_runs(seed, tmp_path):
    content = shuffled_deck(seed)
    printout = nec2c(content, tmp_path)
    models = {mhz: run.model for run in runs_of(opened(content)) for mhz in run.model.frequencies_mhz}
    for run, mhz in enumerate((14, 14.3, 14.6)):
        # NEC lists feeds on lines first.
        ours, theirs = impedances(models[mhz], mhz), nec2c_impedances(printout, run)
        assert near_nec(ours, theirs) or near_nec(ours, theirs[::-1])
