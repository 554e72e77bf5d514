"""The classical tapers, designed for the sidelobe level that the closed form reached."""

import math
import warnings

from dialects.arrays import FloatArray

SIDELOBE_RANGE_DB = (-200, -1)


def classical_tapers(elements: int, sidelobe_db: float | None) -> dict[str, FloatArray]:
    """Dolph-Chebyshev and Taylor weights; none if there is no sidelobe level to design for."""
    if sidelobe_db is None or not SIDELOBE_RANGE_DB[0] <= sidelobe_db <= SIDELOBE_RANGE_DB[1]:
        return {}
    from scipy.signal.windows import chebwin, taylor

    # The least number of level sidelobes with which Taylor's pattern holds the design level.
    a = math.acosh(10 ** (-sidelobe_db / 20)) / math.pi
    level_lobes = max(3, math.ceil(2 * a**2 + 0.5))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about spectral analysis, not antennas
        chebyshev = chebwin(elements, -sidelobe_db)
    return {"chebyshev": chebyshev, "taylor": taylor(elements, level_lobes, -sidelobe_db, norm=False)}
