"""Two test benches for feed.cir that share no code with the product: ngspice, and a nodal analysis."""

import shutil
import subprocess

import numpy as np
import pytest

needs_ngspice = pytest.mark.skipif(not shutil.which("ngspice"), reason="ngspice is not installed")


def cards_of(netlist):
    return [line.split() for line in netlist.splitlines() if line[0] not in "*."]


def run_ngspice(netlist, impedance, mhz, folder, drive="Vsource in 0 AC 1"):
    """The input impedance and the feed currents of the netlist, loaded with the impedance matrix."""
    feeds = range(1, len(impedance) + 1)
    bench = [
        "bench",
        ".include feed.cir",
        drive,
        "Vin in port 0",
        f"X1 port {' '.join(f't{k}' for k in feeds)} feed",
    ]
    for k in feeds:
        # Each feed's current runs through 1 ohm of coil, whose voltage is then j times that current.
        bench += [f"V{k} t{k} m{k}_0 0", f"F{k} 0 q{k} V{k} 1", f"L{k} q{k} 0 {1 / (2e6 * np.pi * mhz):.17g}"]
        for n in feeds:
            ohms = impedance[k - 1, n - 1]
            end = "0" if n == feeds[-1] else f"m{k}_{n}"
            bench.append(f"H{k}_{n} m{k}_{n - 1} h{k}_{n} V{n} {ohms.real:.17g}")
            bench.append(f"E{k}_{n} h{k}_{n} {end} q{n} 0 {ohms.imag:.17g}")
    probes = ["v(port)/i(vin)", *(f"i(v{k})" for k in feeds)]
    bench += [".control", "set numdgt=12", f"ac lin 1 {mhz * 1e6:.17g} {mhz * 1e6:.17g}"]
    bench += [*(f"print {probe}" for probe in probes), "quit", ".endc", ".end\n"]
    (folder / "feed.cir").write_text(netlist)
    (folder / "bench.cir").write_text("\n".join(bench))
    done = subprocess.run(
        ["ngspice", "-b", "bench.cir"], cwd=folder, capture_output=True, text=True, timeout=60
    )
    log = done.stdout + done.stderr
    assert not any(word in log.lower() for word in ("singular", "error", "gmin")), log
    printed = dict(line.split(" = ") for line in done.stdout.splitlines() if line.startswith(("v(", "i(")))
    input_ohms, *currents = (complex(*map(float, printed[probe].split(","))) for probe in probes)
    return input_ohms, np.array(currents)


def run_nodal(netlist, impedance, mhz, factors=None):
    """The same by modified nodal analysis. `factors` multiply the values of the parts that they name."""
    cards, omega = [card for card in cards_of(netlist) if card[0][0] != "K"], 2e6 * np.pi * mhz
    feeds = [f"t{k}" for k in range(1, len(impedance) + 1)]
    ends = [(card[1], card[3] if card[0][0] == "T" else card[2]) for card in cards]
    names = dict.fromkeys(["0", "in", *feeds, *(node for pair in ends for node in pair)])
    node = {name: index for index, name in enumerate(names)}
    size = len(node) + 2 * len(cards)
    matrix = np.zeros((size, size), dtype=complex)
    ports = [node[feed] for feed in feeds]
    matrix[np.ix_(ports, ports)] = np.linalg.inv(impedance)
    for index, (card, pair) in enumerate(zip(cards, ends, strict=True)):
        a, b = (node[name] for name in pair)
        into_a = len(node) + 2 * index
        into_b = into_a + 1
        matrix[a, into_a] = matrix[b, into_b] = 1
        if card[0][0] == "T":
            ohms, delay = (float(word.split("=")[1]) for word in card[5:])
            turn = np.exp(-1j * omega * delay)
            matrix[into_a, [a, into_a, b, into_b]] = 1, -ohms, -turn, -turn * ohms
            matrix[into_b, [b, into_b, a, into_a]] = 1, -ohms, -turn, -turn * ohms
        else:
            value = float(card[3]) * (factors or {}).get(card[0], 1)
            ohms = {"R": value, "L": 1j * omega * value, "C": 1 / (1j * omega * value)}[card[0][0]]
            matrix[into_a, [a, b, into_a]] = 1, -1, -ohms
            matrix[into_b, [into_a, into_b]] = 1
    rows = {card[0]: len(node) + 2 * index for index, card in enumerate(cards)}
    for _, one, other, coupling in (card for card in cards_of(netlist) if card[0][0] == "K"):
        pair = [rows[one], rows[other]]
        matrix[pair, pair[::-1]] = -1j * float(coupling) * np.sqrt(np.abs(matrix[pair, pair]).prod())
    volts = np.append(0, np.linalg.solve(matrix[1:, 1:], np.eye(size - 1)[0]))
    return volts[1], np.linalg.solve(impedance, volts[ports])


def assert_delivers(measured, wanted):
    """Each current ratio within 0.1 %, and the input within 0.5 ohm of 50."""
    input_ohms, currents = measured
    reference = np.argmax(np.abs(wanted))
    np.testing.assert_allclose(
        currents / currents[reference], wanted / wanted[reference], rtol=1e-3, atol=1e-9
    )
    assert abs(input_ohms - 50) < 0.5
