import json
import re
from xml.etree import ElementTree

import pytest

from phasewright.feed.design import design_network
from phasewright.feed.layouts import COAX_LAYOUTS
from phasewright.feed.outputs.schematic import draw_schematic, engineering, write_schematic
from phasewright.feed.settings import Settings
from support.browser import browse, needs_chromium
from support.feed_arrays import AWKWARD, FOUR_SQUARE, TUNED_LAYOUTS, random_array

ARRAYS = [random_array(1, 2), random_array(1, 12), *AWKWARD.values()]
NETWORKS = [
    *(design_network(array, Settings(layout=layout)) for array in ARRAYS for layout in TUNED_LAYOUTS),
    *(design_network(FOUR_SQUARE, Settings(layout=layout)) for layout in COAX_LAYOUTS),
]

# Lists each label that leaves its sheet, or touches another label or a stroke.
INSPECTOR = """<script>
const faults = [];
for (const sheet of document.querySelectorAll("svg")) {
  const edge = sheet.getBoundingClientRect();
  const labels = [...sheet.querySelectorAll("text")]
    .map(text => [text.textContent, text.getBoundingClientRect()]);
  const points = [...sheet.querySelectorAll("path, rect")].flatMap(shape => {
    const toScreen = shape.getScreenCTM();
    return Array.from({length: shape.getTotalLength() / 8})
      .map((_, k) => shape.getPointAtLength(8 * k).matrixTransform(toScreen));
  });
  const within = (box, x, y) => box.left < x && x < box.right && box.top < y && y < box.bottom;
  if (!points.every(point => within(edge, point.x, point.y + 0.01))) faults.push("a stroke is cut off");
  labels.forEach(([words, a], index) => {
    if (!within(edge, a.left, a.top) || !within(edge, a.right, a.bottom)) faults.push(words + " is cut off");
    if (points.some(point => within(a, point.x, point.y))) faults.push(words + " is crossed");
    for (const [other, b] of labels.slice(0, index))
      if (a.left < b.right && b.left < a.right && a.top + 1 < b.bottom && b.top + 1 < a.bottom)
        faults.push(words + " touches " + other);
  });
}
document.body.textContent = "FAULTS" + JSON.stringify(faults);
</script>"""


@pytest.mark.parametrize(
    ("value", "unit", "expected"),
    [
        (12.344e-6, "H", "12.34 µH"),
        (47e-9, "H", "47 nH"),
        (0.02, "H", "20 mH"),
        (2200e-12, "F", "2200 pF"),
        (9999.9e-12, "F", "10 nF"),
        (3e-16, "F", "3e-16 F"),
    ],
)
def test_values_are_in_the_units_of_a_catalogue(value, unit, expected):
    assert engineering(value, unit) == expected


def test_every_element_and_feed_is_labelled_once_on_strips_that_fit_a_phone():
    for network in NETWORKS:
        strips = [ElementTree.fromstring(strip) for strip in draw_schematic(network)]
        labels = [text.text for strip in strips for text in strip.iter("text")]
        names = [element.name for _, _, way in network.from_input() for element in way.ladder]
        assert sorted(label for label in labels if re.fullmatch(r"[LCT][A-Z]?\d+", label)) == sorted(names)
        assert sum(label.startswith("Feed ") for label in labels) == len(network.branches)
        for part in network.parts():
            value = engineering(part.value(network.mhz), "H" if part.ohms > 0 else "F")
            assert labels[labels.index(part.name) + 1] == value
        for strip in strips:
            _, _, width, height = map(float, strip.get("viewBox").split())
            assert 2 * width <= 360 - 32  # two abreast at full size, within a phone's margins
            assert height < 800  # a printed page


def test_the_file_holds_every_strip():
    for network in NETWORKS[2], NETWORKS[-1]:
        texts = ElementTree.fromstring(write_schematic(network)).iter("{http://www.w3.org/2000/svg}text")
        assert len(list(texts)) == "".join(draw_schematic(network)).count("<text")


@needs_chromium
def test_nothing_overlaps_or_is_cut_off_in_a_browser(tmp_path):
    sheets = "".join(sheet for network in NETWORKS[:4] + NETWORKS[-14:] for sheet in draw_schematic(network))
    page = tmp_path / "page.html"
    page.write_text(f'<meta charset="utf-8"><body style="width:720px">{sheets}{INSPECTOR}', encoding="utf-8")
    assert json.loads(re.search(r"FAULTS(\[.*\])", browse(page, "--dump-dom"))[1]) == []
