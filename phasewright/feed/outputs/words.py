"""A study in a few sentences."""

from phasewright.feed.study import Study


def summary_lines(study: Study) -> list[str]:
    """For the terminal."""
    line = (
        f"Network: {len(study.ratings.parts)} parts, {study.efficiency:.1%} efficient, "
        f"SWR up to {max(point.swr for point in study.band):.2f} in the band"
    )
    if study.tolerance.protections:
        line += f"; {study.tolerance.share_kept:.0%} of untrimmed builds keep every protection"
    return [line]


def verdict_sentences(study: Study) -> list[str]:
    """For the top of the report, as plain text."""
    return [f"The SWR reaches {max(point.swr for point in study.band):.2f} in the band."]
