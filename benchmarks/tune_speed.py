"""`phasewright tune` on two Yagis, against scipy's optimisers around nec2c.

    tune_speed.py [yagi|long_yagi] [slsqp|evolution]

Ours is the whole command. A peer's time leaves out Python's start and its imports. Differential evolution
stops as soon as it keeps the limits within 0.1 dB of the best gain. Either peer is stopped short once it has
taken long enough to show the target met.
"""

import json
import re
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import NonlinearConstraint, differential_evolution, minimize

from dialects.arrays import FloatArray
from dialects.shell.text import read_text
from phasewright.tune.reader import read_tuning_job
from timing import ROOT, SCRIPTS, show_ratio

EVOLUTION, DESCENTS = 0.1, 0.5  # the most of each peer's time that we may take
KEPT = 0.02  # SLSQP ends on a limit, to within this
SPARE, PATIENCE_SECONDS = 1.15, 40  # A peer is stopped once it outlasts its target by this, and this time.


class Yagi(NamedTuple):
    job: str
    segments: int
    radius: float
    boom: float
    seeds: int  # of the evolution, whose median counts

    @property
    def path(self) -> Path:
        return ROOT / f"examples/tune/{self.job}.toml"

    def elements(self, values: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Places and half lengths. The jobs list the half lengths first, and then the spacings."""
        count = (len(values) + 1) // 2
        return np.append(0, np.cumsum(values[count:])), values[:count]


class EnoughError(Exception):
    pass


class Peer:
    """The job's figures from nec2c, at a point from 0 to 1 in each range."""

    def __init__(self, yagi: Yagi, folder: Path) -> None:
        self.yagi, self.folder = yagi, folder
        self.job = read_tuning_job(read_text(yagi.path))
        self.size = len(self.job.variables)
        self.best_dbi = -np.inf  # of all its runs that kept the limits
        self._run = lru_cache(4096)(self._solve)

    def gains(self, point: FloatArray) -> FloatArray:
        return self._run(tuple(point))[0]

    def room(self, point: FloatArray) -> FloatArray:
        return self._run(tuple(point))[1]

    def _solve(self, point: tuple[float, ...]) -> tuple[FloatArray, FloatArray]:
        job, yagi = self.job, self.yagi
        places, halves = yagi.elements(np.array([v.at(x) for v, x in zip(job.variables, point, strict=True)]))
        cards = ["CE"]
        for tag, (x, y) in enumerate(zip(places, halves, strict=True), 1):
            cards.append(f"GW {tag} {yagi.segments} {x:.7f} {-y:.7f} 0 {x:.7f} {y:.7f} 0 {yagi.radius}")
        mhz = job.frequencies_mhz
        cards += ["GE 0", f"EX 0 2 {yagi.segments // 2 + 1} 0 1 0", "PT -1"]
        cards += [f"FR 0 {len(mhz)} 0 0 {mhz[0]} {np.ptp(mhz) / 2}", "RP 0 1 2 1000 90 0 0 180", "EN"]
        (self.folder / "in").write_text("\n".join(cards) + "\n")
        subprocess.run(["nec2c", "-i", "in", "-o", "out"], cwd=self.folder, check=True)
        listing = (self.folder / "out").read_text()
        feeds = np.array(
            [row.split() for row in re.findall(r"INPUT PARAMETERS.*\n.*\n.*\n(.*)", listing)], float
        )
        # The printed gain has too few digits for a slope, so it comes from the field and the power.
        fields = np.array(
            [row.split()[-2] for row in re.findall(r"\n +90\.00 +(?:0|180)\.00 .*", listing)], float
        )
        front, back = 10 * np.log10(np.maximum(fields, 1e-9).reshape(-1, 2).T ** 2 / 59.96 / feeds[:, -1])
        ohms = feeds[:, 6] + 1j * feeds[:, 7]
        reflection = np.abs((ohms - job.reference_ohms) / (ohms + job.reference_ohms))
        swr = job.limits[1].bound or 1.0
        room = front - back - 20, 20 * ((swr - 1) / (swr + 1) - reflection), [yagi.boom - places[-1]]
        if np.concatenate(room).min() > -KEPT:
            self.best_dbi = max(self.best_dbi, front.min())
        return front, np.concatenate(room)


def descend(peer: Peer, start: FloatArray) -> None:
    minimize(
        lambda x: -x[-1],
        np.append(start, peer.gains(start).min()),
        method="SLSQP",
        bounds=[(0, 1)] * peer.size + [(None, None)],
        constraints={
            "type": "ineq",
            "fun": lambda x: np.append(peer.gains(x[:-1]) - x[-1], peer.room(x[:-1])),
        },
        options={"eps": 2e-3, "ftol": 1e-3},  # nec2c prints five digits
    )


def descents(peer: Peer, starts: int, most_seconds: float) -> float:
    """The seconds that SLSQP takes from random starts."""
    began = time.perf_counter()
    for start in np.random.default_rng(0).random((starts, peer.size)):
        if time.perf_counter() - began < most_seconds:
            descend(peer, start)
    return time.perf_counter() - began


def evolution(peer: Peer, wanted_dbi: float, seed: int, most_seconds: float) -> float:
    """The seconds that differential evolution takes, with scipy's default settings."""
    began = time.perf_counter()

    def room(point: FloatArray) -> FloatArray:
        arrived = peer.room(point).min() >= 0 and peer.gains(point).min() >= wanted_dbi
        if arrived or time.perf_counter() - began > most_seconds:
            raise EnoughError
        return peer.room(point)

    with suppress(EnoughError):
        limits = NonlinearConstraint(room, 0, np.inf)
        bounds = [(0, 1)] * peer.size
        differential_evolution(lambda x: -peer.gains(x).min(), bounds, constraints=limits, seed=seed, tol=0)
    return time.perf_counter() - began


def compare(yagi: Yagi, peers: list[str], folder: Path) -> None:
    began = time.perf_counter()
    result = json.loads(
        subprocess.check_output(
            [SCRIPTS / "phasewright", "tune", yagi.path, "--json"], stderr=subprocess.DEVNULL
        )
    )
    ours, starts = time.perf_counter() - began, result["search"]["starts"]
    print(f"{yagi.job}: {result['value']:.3f} dBi in {result['solves']:,} solves")

    def most_seconds(target: float) -> float:
        return max(SPARE * ours / target, PATIENCE_SECONDS)

    def show(name: str, seconds: float, target: float) -> None:
        show_ratio(f"  {name}{', stopped short' * (seconds > most_seconds(target))}", ours, seconds, target)

    if "slsqp" in peers:
        seconds = descents(Peer(yagi, folder), starts, most_seconds(DESCENTS))
        show(f"SLSQP from {starts} starts", seconds, DESCENTS)
    if "evolution" in peers:
        peer = Peer(yagi, folder)  # nec2c's own summit lies a little apart from ours.
        descend(peer, np.array([v.share_of(result["symbols"][v.name]) for v in peer.job.variables]))
        best, most = peer.best_dbi, most_seconds(EVOLUTION)
        assert np.isfinite(best), "SLSQP found nothing near our result that keeps the limits in nec2c"
        times = [evolution(Peer(yagi, folder), best - 0.1, seed, most) for seed in range(yagi.seeds)]
        show(f"differential evolution to {best - 0.1:.2f} dBi", float(np.median(times)), EVOLUTION)


def chosen(*names: str) -> list[str]:
    return [name for name in names if name in sys.argv[1:]] or list(names)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for each in (
            Yagi("yagi", 21, 0.0125, boom=8, seeds=3),
            Yagi("long_yagi", 15, 0.002, boom=2.5, seeds=1),
        ):
            if each.job in chosen("yagi", "long_yagi"):
                compare(each, chosen("slsqp", "evolution"), Path(scratch))
