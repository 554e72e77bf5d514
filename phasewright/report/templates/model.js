// The page's controls and tables. A choice of run and frequency fills everything.

const byId = id => document.getElementById(id);
const CONTENT = JSON.parse(byId("content").textContent), LOOK = CONTENT.look;
const GROUP = 6; // the most feeds in one chart
let run, choices, chosen, waiting = false;

function show(selector, shown) {
  for (const element of document.querySelectorAll(selector)) element.hidden = !shown;
}

function filled(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

function chooseRun() {
  const before = run?.mhz[chosen] ?? CONTENT.opening;
  run = CONTENT.runs[byId("run").selectedIndex];
  choices = Object.keys(run.pictures).map(Number);
  byId("description").textContent = run.description;
  byId("frequency").replaceChildren(...choices.map(index => new Option(`${figures(run.mhz[index], 9)} MHz`)));
  byId("frequency").disabled = byId("slider").hidden = choices.length === 1;
  byId("slider").max = choices.length - 1;
  byId("thinned").textContent = `To keep this page small, ${choices.length} of the ${run.mhz.length} frequencies can be chosen. The charts have them all.`;
  show("#thinned", choices.length < run.mhz.length);
  const feeds = run.charts.swr.curves.map(curve => curve.label.match(/\d+/)[0]);
  const starts = feeds.map((_, k) => k).filter(k => k % GROUP === 0);
  byId("group").replaceChildren(...starts.map(k => new Option(`Feeds ${feeds.slice(k, k + GROUP).join(", ")}`)));
  show("#group", starts.length > 1);
  show(".swept", run.mhz.length > 1);
  show("#unswept", run.mhz.length === 1);
  choose(least(index => Math.abs(run.mhz[index] - before)));
}

function least(cost) {
  return choices.reduce((best, index) => (cost(index) < cost(best) ? index : best));
}

function choose(index) {
  chosen = index;
  byId("frequency").selectedIndex = byId("slider").value = choices.indexOf(index);
  fillTables();
  if (!byId("smith").data) return drawAll();
  // A slider moves faster than the figures can follow.
  if (!waiting) setTimeout(() => ((waiting = false), drawAll()));
  waiting = true;
}

function merit(key, decimals, unit) {
  const value = run.merits[key][chosen];
  return value === null ? "–" : fixed(value, decimals) + unit;
}

function fillTables() {
  const merits = {
    "Greatest gain": merit("dbi", 2, " dBi"),
    "Bearing": merit("bearing", 1, "°"),
    "Elevation": merit("elevation", 1, "°"),
    "Front to back": merit("frontToBack", 2, " dB"),
    "Front to rear": merit("frontToRear", 2, " dB"),
    "RDF": merit("rdf", 2, " dB"),
    "Average gain": merit("averageGain", 2, " dB"),
    "Efficiency": merit("efficiency", 1, " %"),
  };
  byId("merits").replaceChildren(...Object.entries(merits).map(([name, value]) => filled("div", filled("dt", name), filled("dd", value))));
  byId("feeds").tBodies[0].replaceChildren(...run.feeds.map((feed, index) => {
    const at = key => feed[key][chosen], swr = at("swr") < 100 ? fixed(at("swr"), 2) : figures(at("swr"));
    const current = `${figures(at("amperes"))}\u00a0A at\u00a0${fixed(at("degrees"), 1)}°`;
    const cells = [index + 1, ohms(at("r"), at("x")), swr, current, figures(at("watts"))];
    return filled("tr", ...cells.map(cell => filled("td", cell)));
  }));
}

function drawAll() {
  const picture = run.pictures[chosen], wiring = CONTENT.wirings[picture.wiring];
  show(".pattern", picture.cuts);
  show("#no-power", !picture.cuts);
  byId("wires-note").textContent = `The current along the wires. x is east and y is north, in metres. ${wiring.note}`;
  if (picture.cuts) drawCuts(picture.cuts);
  drawSweep();
  drawWires(byId("wires"), wiring, picture.currents);
  if (picture.cuts) drawLobes(byId("lobes"), picture.lobes, picture.cuts[0].scale[0]);
}

function drawCuts(cuts) {
  const width = key => (run.merits[key][chosen] === null ? "Nowhere 3 dB down" : `Beamwidth ${merit(key, 1, "°")}`);
  const back = `${merit("frontToBack", 1, " dB")} front to back`;
  const facts = cuts.length === 2
    ? [`${width("azimuthWidth")}, ${back}`, width("elevationWidth")]
    : ["The beam is overhead", width("elevationWidth"), width("azimuthWidth")];
  const figures = byId("cuts").querySelectorAll("figure");
  figures.forEach((figure, k) => (figure.hidden = k >= cuts.length));
  cuts.forEach((cut, k) => {
    const [plot, caption] = figures[k].children;
    plot.classList.toggle("half", cut.dial === "sky");
    caption.replaceChildren(filled("b", facts[k]), filled("br"), cut.caption);
    drawPolar(plot, cut);
  });
}

function drawSweep() {
  const first = GROUP * byId("group").selectedIndex, some = curves => curves.length > 1 ? curves.slice(first, first + GROUP) : curves;
  const { swr, resistance, reactance } = run.charts;
  const feeds = some(swr.curves.map(({ label, y }, k) => ({ label, swr: y, r: resistance.curves[k].y, x: reactance.curves[k].y })));
  const outside = feeds.some(feed => feed.r.some(ohms => ohms < 0)) ? " A negative resistance is outside the chart." : "";
  byId("smith-note").textContent = `Smith chart for ${CONTENT.reference} Ω.${outside}`;
  drawSmith(byId("smith"), feeds, CONTENT.reference, run.mhz, chosen, run.feeds.length > 1);
  if (run.mhz.length === 1) return;
  for (const [id, chart] of Object.entries(run.charts))
    drawChart(byId(id), { ...chart, key: `run ${byId("run").selectedIndex}` }, run.mhz, run.mhz[chosen], some(chart.curves));
  for (const plot of byId("sweep").querySelectorAll(".plot")) {
    plot.removeAllListeners("plotly_click");
    plot.on("plotly_click", ({ points: [point] }) => choose(least(index => Math.abs(index - point.pointNumber))));
  }
}

byId("run").onchange = chooseRun;
byId("group").onchange = drawSweep;
byId("frequency").onchange = event => choose(choices[event.target.selectedIndex]);
byId("slider").oninput = event => choose(choices[event.target.value]);
byId("home").onclick = () => turnTo(HOME);
// The figures keep their size on paper, so the page must too. The browser then shrinks it to fit.
onbeforeprint = () => (document.body.style.width = getComputedStyle(document.body).width);
onafterprint = () => (document.body.style.width = "");
show("#webgl", WEBGL);
show("#no-webgl", !WEBGL);
chooseRun();
