"""Small tuning jobs in a folder, and their results."""

from support import call, results
from support.decks import deck

DIPOLE = deck("SY half=5.3;GW 1 9 0 -half 0 0 half 0 0.001", "EX 0 1 5 0 1 0")
TRIM = '[vary];half = [4.5, 5.5];[goal];least = "swr"'
BEAM = deck(
    "SY drv=5, ref=5.3, boom=3;GW 1 7 0 -drv 0 0 drv 0 0.01;GW 2 7 -boom -ref 0 -boom ref 0 0.01",
    "EX 0 1 4 0 1 0",
)
BEAM_RANGES = "[vary];drv = [4.6, 5.3];ref = [5, 5.7];boom = [1.5, 5];"
FORWARD = '[goal];most = "gain_dbi";azimuth_deg = 90;'


def job(folder, model, tables):
    """The job's lines are parted by semicolons, and start on line 2."""
    (folder / "a.nec").write_bytes(model if isinstance(model, bytes) else model.encode())
    (folder / "a.toml").write_text(f'model = "a.nec";{tables}\n'.replace(";", "\n"))
    return folder / "a.toml"


def tuned(folder, model, tables, *options):
    """The JSON of a run on one core, which writes best.nec."""
    path = job(folder, model, tables)
    return results("phasewright", "tune", path, "-o", folder / "best.nec", "--workers", 1, *options)


def tune(path, *options):
    return call("phasewright", "tune", path, "--workers", 1, *options)


def written(folder, *options):
    """What `solve` finds for best.nec, at each frequency."""
    return results("phasewright", "solve", folder / "best.nec", *options)["frequencies"]
