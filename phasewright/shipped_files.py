"""Where the examples, the sample inputs and their expected results are."""

from pathlib import Path

# A wheel carries the three folders inside the package; a checkout has them at its top.
_PACKAGED = Path(__file__).parent / "shipped"
HOME = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[1]
EXAMPLES, INPUTS, GOLDEN = HOME / "examples", HOME / "legacy_inputs", HOME / "golden_outputs"
