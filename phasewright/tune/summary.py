"""A tuning's result, for people and as JSON."""

from collections.abc import Sequence

from dialects.shell.formats import one_line
from phasewright.tune.search import Tuning

_BINDING = 0.03  # in scores, from the bound
_AT_END = 1e-4  # of a range


def summarise(tuning: Tuning) -> str:
    job, before, after = tuning.job, tuning.before, tuning.after
    ends, binding = _ends(tuning), _binding(tuning)
    symbols = [
        (
            each.name,
            f"{each.low / each.unit_size:g} to {each.high / each.unit_size:g} {each.unit}".rstrip(),
            f"{before.symbols[each.name] / each.unit_size:.10g}",
            f"{after.symbols[each.name] / each.unit_size:.10g}",
            f"at the {ends[each.name]} end of its range" if each.name in ends else "",
        )
        for each in job.variables
    ]
    demands = [
        (one_line(str(demand)), f"{old:.3f}", f"{new:.3f}", note if demand.allows(new) else "broken")
        for demand, old, new, note in zip(
            job.demands, before.worst, after.worst, ["", *("binds" * b for b in binding)], strict=True
        )
    ]
    feeds = [
        (f"{mhz:g}", str(feed), _ohms(old), _ohms(new), "")
        for mhz, *rows in zip(job.frequencies_mhz, before.impedances, after.impedances, strict=True)
        for feed, (old, new) in enumerate(zip(*rows, strict=False), 1)
    ]
    ending = ", until it was interrupted" if tuning.interrupted else ""
    starts = f"{tuning.agreeing} of {tuning.starts} starts reached this" if tuning.starts > 1 else "1 start"
    lines = [
        *_table(("symbol", "range", "before", "after", ""), symbols),
        *_table((f"worst case, SWR on {job.reference_ohms:g} ohms", "before", "after", ""), demands),
        *_table(("MHz", "feed", "ohms before", "ohms after", ""), feeds),
        f"{starts}; {tuning.solves:,} solves with seed {tuning.seed}{ending}",
    ]
    return "\n".join(lines) + "\n"


def as_json(tuning: Tuning) -> dict[str, object]:
    job, before, after = tuning.job, tuning.before, tuning.after
    limits = [
        {
            "limit": str(limit),
            "line": limit.measure.place.line,
            "min" if limit.high else "max": limit.bound,
            "before": old,
            "value": new,
            "kept": limit.allows(new),
            "binds": binds,
        }
        for limit, old, new, binds in zip(
            job.limits, before.worst[1:], after.worst[1:], _binding(tuning), strict=True
        )
    ]
    return {
        "symbols": after.symbols,
        "value": after.worst[0],
        "solves": tuning.solves,
        "goal": str(job.goal),
        "limits": limits,
        "at_range_ends": _ends(tuning),
        "frequencies_mhz": job.frequencies_mhz,
        "reference_ohms": job.reference_ohms,
        "impedances_ohms": after.impedances,
        "before": {"symbols": before.symbols, "value": before.worst[0], "impedances_ohms": before.impedances},
        "search": {
            key: getattr(tuning, key) for key in ("seed", "starts", "agreeing", "interrupted", "failure")
        },
        "warnings": tuning.warnings,
    }


def _binding(tuning: Tuning) -> list[bool]:
    return [bool(scores.min() < _BINDING) for scores in tuning.after.scores.limits]


def _ends(tuning: Tuning) -> dict[str, str]:
    ends = {}
    for each in tuning.job.variables:
        share = each.share_of(tuning.symbols[each.name])
        for end, value in (("low", each.low), ("high", each.high)):
            if abs(share - each.share_of(value)) < _AT_END:
                ends[each.name] = end
    return ends


def _ohms(ohms: complex) -> str:
    return f"{ohms.real:.2f} {'-' if round(ohms.imag, 2) < 0 else '+'} j{abs(ohms.imag):.2f}"


def _table(header: tuple[str, ...], rows: Sequence[tuple[str, ...]]) -> list[str]:
    """The first and the last column hold words."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    lines = (
        "  ".join([first.ljust(widths[0]), *map(str.rjust, middle, widths[1:]), note]).rstrip()
        for first, *middle, note in (header, *rows)
    )
    return [*lines, ""]
