"""What a solve can tell of its own results, as warnings."""

from collections.abc import Callable, Iterator, Sequence

from phasewright.solve.analysis import FrequencyResult

BALANCED_SHARE = 0.05  # by which radiated and lost power may miss the input
# How little halving every segment may change a result that has converged.
SETTLED_SHARE, SETTLED_OHMS, SETTLED_DB = 0.02, 1.0, 0.1
_MOST_LISTED = 12


def has_converged(result: FrequencyResult, finer: FrequencyResult) -> bool:
    pairs = ((one.impedance, other.impedance) for one, other in zip(result.feeds, finer.feeds, strict=True))
    if result.peak and finer.peak and abs(result.peak.dbi - finer.peak.dbi) > SETTLED_DB:
        return False
    # Halving shows only about half of the error, and a whole ohm would hide that of a small loop.
    return all(
        abs(one - other) <= SETTLED_SHARE * abs(other) + min(SETTLED_OHMS, abs(other) / 100)
        for one, other in pairs
        if one and other
    )


def warnings_of(results: Sequence[FrequencyResult], runs: Sequence[str]) -> Iterator[str]:
    """One warning for each kind of fault. `runs` names each result's run, or is empty for the only one."""

    def where(
        badness: Callable[[FrequencyResult], float | None], above: float = 0
    ) -> tuple[str, float] | None:
        """The worst result beyond the bound, in words, and its badness."""
        found = [
            (value, index) for index, each in enumerate(results) if (value := badness(each) or 0) > above
        ]
        if not found:
            return None
        value, index = max(found, key=lambda pair: pair[0])
        run = f" in {runs[index]}" if runs[index] else ""
        return f"at {results[index].mhz:g} MHz{run}" + f" and {len(found) - 1} more" * (len(found) > 1), value

    if at := where(lambda each: bool(_returning(each))):
        feeds = sorted({number for each in results for number in _returning(each)})
        if len(feeds) == 1:
            yield (
                f"feed {feeds[0]} has a negative resistance {at[0]}: it takes power from the other "
                "elements and returns it to its line, so it has no SWR"
            )
        else:
            listed = ", ".join(map(str, feeds[:_MOST_LISTED])) + ", ..." * (len(feeds) > _MOST_LISTED)
            yield (
                f"{len(feeds)} feeds ({listed}) have a negative resistance, one or more of them {at[0]}: "
                "such a feed takes power from the other elements and returns it to its line, so it has no SWR"
            )
    if at := where(lambda each: each.peak is None):
        yield (
            f"the antenna takes no power {at[0]}, so it has no gain; "
            "check for negative resistances, shorted feeds and wires that overlap"
        )
    if at := where(lambda each: each.efficiency, 1 + BALANCED_SHARE / 10):
        yield (
            f"the efficiency is {at[1]:.1%} {at[0]}: a load or network gives power, which the gain counts; "
            "check for negative resistances"
        )
    if at := where(_imbalance, BALANCED_SHARE):
        yield (
            f"the power does not balance {at[0]}: what is radiated and lost misses the input by "
            f"{at[1]:.1%}, so gain and resistance may be wrong by as much; check for wires that overlap or "
            "lie very close, thick wires and long segments, and try --converge"
        )
    if at := where(_excess_over_soil, BALANCED_SHARE):
        yield (
            f"the power does not balance {at[0]}: what is radiated over the soil and lost exceeds the input "
            f"by {at[1]:.1%}, so the gain is too high; {_cure_over_soil(results)}"
        )
    if at := where(lambda each: not each.resolved):
        yield (
            f"the antenna is too many wavelengths across {at[0]} for all its lobes to be searched: the peak "
            "may be missed, and the average gain and RDF are rough; use --pattern with a fine RP card"
        )
    if at := where(lambda each: each.finer is not None and not has_converged(each, each.finer)):
        yield (
            f"the results have not converged {at[0]}: halving the segments changes an impedance by more than "
            f"{SETTLED_SHARE:.0%} plus the lesser of 1% and {SETTLED_OHMS:g} ohm, or the gain by more than "
            f"{SETTLED_DB:g} dB; raise --refine"
        )


def _cure_over_soil(results: Sequence[FrequencyResult]) -> str:
    mesh = max(results, key=lambda each: _excess_over_soil(each) or 0).mesh
    if mesh.ends.half_space:
        return "try --converge"
    # Sommerfeld's ground was asked for, but cannot be used where a wire ends on the soil.
    asked = mesh.model.ground and mesh.model.ground.sommerfeld
    cure = "add a rod or radials, so that the true soil can be used" if asked else "try --ground sommerfeld"
    return f"MININEC's ground takes its currents from perfect ground: {cure}"


def _returning(result: FrequencyResult) -> list[int]:
    return [number for number, feed in enumerate(result.feeds, 1) if feed.power_w < 0 < result.watts]


def _imbalance(result: FrequencyResult) -> float | None:
    return None if result.balance is None else abs(result.balance - 1)


def _excess_over_soil(result: FrequencyResult) -> float | None:
    """The soil's share is not known, but it cannot be negative."""
    ground = result.mesh.model.ground
    if not (ground and ground.media and result.resolved) or result.average_gain_db is None:
        return None
    return float(10 ** (result.average_gain_db / 10)) - (result.efficiency or 0)
