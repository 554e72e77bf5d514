import base64
import json
import re
from dataclasses import replace

import numpy as np
import pytest

from dialects.errors import InputError
from mininec.files.contents import Contents
from phasewright.report.model_page import pictured
from support.browser import inspect, needs_chromium
from support.decks import DIPOLE, deck, read, solve, solved

TITLE = "</script><script>document.title = 'run'</script><!-- & <img src=x>"
HALF_WAVE = deck("GW 1 21 0 0 -5.2 0 0 5.2 0.001", "EX 6 1 11 0 1 0")
PAIR = f"CM {TITLE}\n" + deck(
    DIPOLE + ";GW 2 17 3 -5 0 3 5 0 0.001", "EX 0 1 9 0 1 0;TL 1 9 2 9 300 4;LD 4 2 3 3 5 0"
)
SWEEP = ("--sweep", 13, 15, 0.1)


def page_of(model, folder, *options):
    done = solve(model, "--report", folder / "page.html", *options)
    assert done.exit_code == 0, done.stderr
    return (folder / "page.html").read_text(encoding="utf-8")


def content_of(page):
    return json.loads(re.search(r'id="content">(.*?)</script>', page)[1])


def unpacked(packed):
    return packed[0] * np.frombuffer(base64.b64decode(packed[1]), "<i2")


def test_the_figures_of_a_half_wave_dipole_are_the_textbooks(tmp_path):
    content = content_of(page_of(HALF_WAVE, tmp_path))
    (picture,) = content["runs"][0]["pictures"].values()
    theta = np.radians(np.arange(5, 180, 5))
    textbook = 2.15 + 20 * np.log10(np.cos(np.pi / 2 * np.cos(theta)) / np.sin(theta))
    lobes = unpacked(picture["lobes"]["dbi"]).reshape(73, 144)[::2]
    assert np.abs(lobes[1:-1].T - textbook).max() < 0.2
    around, upright = picture["cuts"]
    assert [curve["label"] for curve in around["curves"]] == ["total = vertical"]
    assert unpacked(around["curves"][0]["y"]) == pytest.approx(2.15, abs=0.03)
    assert unpacked(upright["curves"][0]["y"])[0:180:10] == pytest.approx(textbook[17:], abs=0.2)
    heights = np.array(content["wirings"][0]["nodes"][2])
    assert unpacked(picture["currents"]["amperes"]) == pytest.approx(
        np.cos(heights / 5.2 * np.pi / 2), abs=0.08
    )


def test_the_page_is_the_same_on_every_run_and_names_no_other_file(tmp_path):
    page = page_of(PAIR, tmp_path, *SWEEP)
    assert page == page_of(PAIR, tmp_path, *SWEEP)
    markup = re.sub(r"<script.*?</script>", "", page, flags=re.DOTALL)
    assert not re.search(r"<img|<link|href=|url\(", markup)
    assert "default-src 'none'" in markup


def test_a_long_sweep_of_a_large_model_is_thinned_evenly_and_keeps_its_ends():
    mhz = tuple(np.linspace(13, 15, 401).tolist())
    model = replace(read().model, frequencies_mhz=mhz)
    small = Contents(model)
    large = Contents(replace(model, wires=(replace(model.wires[0], segments=5000),)))
    assert pictured(small) == set(mhz)
    for kept in (sorted(pictured(large)), sorted(pictured(small, runs=20))):
        assert 10 < len(kept) < 60
        assert (kept[0], kept[-1]) == (13, 15)
        assert np.ptp(np.diff(kept)[:-1]) < 1e-9
    assert len(pictured(large, runs=100)) == 1
    with pytest.raises(InputError, match="runs of this model in one page"):
        pictured(large, runs=1000)
    assert mhz[203] in pictured(replace(large, own_mhz=(14.016,)))


def test_the_page_opens_at_the_files_frequency_or_else_at_the_best_match(tmp_path):
    assert content_of(page_of(deck(mhz=13.52), tmp_path, *SWEEP))["opening"] == 13.5
    entries = solved(deck(mhz=16), *SWEEP)["frequencies"]
    best = min(entries, key=lambda entry: entry["feeds"][0]["swr"])
    assert content_of(page_of(deck(mhz=16), tmp_path, *SWEEP))["opening"] == best["mhz"]


# Chooses 14.5 MHz, points at a chart and turns the antenna.
USER = """
const pause = () => new Promise(done => setTimeout(done, 300));
const mouse = (target, type, x, y, buttons) => {
  const box = target.getBoundingClientRect(), Kind = type.startsWith("pointer") ? PointerEvent : MouseEvent;
  const place = {clientX: box.left + x * box.width, clientY: box.top + y * box.height};
  target.dispatchEvent(new Kind(type, {...place, buttons, bubbles: true}));
};
const all = selector => [...document.querySelectorAll(selector)];
const flat = all("header, #merits, #feeds, #swr").flatMap(part => textFaults(part).faults);
byId("slider").value = 15;
byId("slider").dispatchEvent(new Event("input"));
await pause();
mouse(document.querySelector("#swr .nsewdrag"), "mousemove", 0.5, 0.5, 0);
await pause();
const pointed = all("#swr .hoverlayer text").map(text => text.textContent);
const before = JSON.stringify(byId("lobes").data.map(trace => trace.x));
for (const [type, x] of [["pointerdown", 0.3], ["pointermove", 0.6], ["pointerup", 0.6]])
  mouse(byId("wires"), type, x, 0.5, 1);
await pause();
return {
  errors, flat, pointed,
  title: document.title,
  fetched: performance.getEntriesByType("resource").length,
  width: document.documentElement.scrollWidth,
  merits: all("dd").map(cell => cell.textContent),
  feed: [...byId("feeds").tBodies[0].rows[0].cells].map(cell => cell.textContent),
  cut: document.querySelector("#cuts b").textContent,
  kinds: [...new Set(all(".plot").flatMap(plot => plot.data ?? []).map(t => t.type))],
  names: byId("wires").data.map(trace => trace.name).filter(Boolean),
  turned: before !== JSON.stringify(byId("lobes").data.map(trace => trace.x)),
  webgl: byId("no-webgl").hidden,
};
"""


@needs_chromium
@pytest.mark.parametrize(
    ("width", "flag"), [(1200, "--enable-unsafe-swiftshader"), (360, "--disable-3d-apis")]
)
def test_in_a_browser_the_page_follows_its_user_and_shows_what_solve_prints(tmp_path, width, flag):
    seen = inspect(page_of(PAIR, tmp_path, *SWEEP), USER, tmp_path, width, flag)
    entries = solved(PAIR, *SWEEP)["frequencies"]
    assert (seen["errors"], seen["flat"], seen["fetched"]) == ([], [], 0)
    assert (seen["title"], seen["width"]) == (TITLE, width)
    assert seen["merits"][0] == f"{entries[15]['max_dbi']:.2f} dBi"
    assert seen["feed"][1].startswith(f"{entries[15]['feeds'][0]['impedance'][0]:.2f} ")
    assert re.fullmatch(
        rf"Beamwidth [\d.]+°, {entries[15]['front_to_back_db']:.1f} dB front to back", seen["cut"]
    )
    mhz, swr = seen["pointed"]
    assert (mhz, float(swr)) == ("14 MHz", pytest.approx(entries[10]["feeds"][0]["swr"], rel=1e-4))
    assert seen["names"] == ["line", "load", "feed"]
    assert {"scatterpolar", "scattersmith"} <= set(seen["kinds"])
    if seen["webgl"]:
        assert {"surface", "scatter3d"} <= set(seen["kinds"])
    else:
        assert seen["turned"]
