// Flat figures: charts against frequency, polar cuts and the Smith chart.

function drawChart(element, chart, mhz, chosen, curves) {
  const swr = chart.swr, unit = swr ? "" : ` ${chart.title.split(", ")[1]}`;
  const place = value => (value === null || !swr ? value : swr.log ? Math.log10(value) : 1 - 2 / (value + 1));
  const traces = curves.map((curve, turn) => ({
    name: curve.label,
    x: mhz,
    y: curve.y.map(place),
    customdata: curve.y,
    mode: mhz.length < 30 ? "lines+markers" : "lines",
    line: stroke(turn),
    marker: { size: 4 },
    hovertemplate: `%{customdata:,.5~r}${unit}` + (chart.curves.length > 1 ? "" : "<extra></extra>"),
  }));
  const frame = { gridcolor: LOOK.grid, linecolor: LOOK.grid, mirror: true, automargin: true, fixedrange: TOUCH };
  const yaxis = { ...frame, title: { text: chart.title, standoff: 6 }, zerolinecolor: LOOK.muted };
  if (swr) {
    const tickvals = swr.ticks.map(tick => place(tick ?? Infinity));
    Object.assign(yaxis, { tickvals, ticktext: swr.labels, range: [tickvals[0], tickvals.at(-1)], zeroline: false });
  } else {
    // On a narrower scale, rounding would look like a result.
    const values = curves.flatMap(curve => curve.y).filter(value => value !== null);
    const high = greatest(values), low = -greatest(values.map(value => -value)), middle = (high + low) / 2;
    const least = chart.title.endsWith("Ω") ? 0.01 * Math.abs(middle) : 0.5;
    if (high - low < least) yaxis.range = [middle - least, middle + least];
  }
  const now = { x0: chosen, x1: chosen, y0: 0, y1: 1, yref: "paper", line: { color: LOOK.red, width: 1 } };
  draw(element, traces, {
    xaxis: { ...frame, title: { text: "MHz", standoff: 6 }, hoverformat: ".9~g", unifiedhovertitle: { text: "%{x} MHz" }, exponentformat: "none" },
    yaxis,
    shapes: [{ type: "line", ...now }],
    showlegend: chart.curves.length > 1,
    hovermode: "x unified",
    dragmode: TOUCH ? false : "zoom",
    uirevision: chart.key,
    margin: { l: 56, r: 26, t: 26, b: 40 },
  }, ["resetScale2d"]);
}

function drawPolar(element, plot) {
  const [centre, rim] = plot.scale, compass = plot.dial === "compass", labels = LOOK.dials[plot.dial];
  const levels = plot.curves.map(curve => unpacked(curve.y));
  const theta = levels[0].map((_, k) => plot.first + k * plot.step);
  const named = angle => compass
    ? `bearing ${figures((angle + 720) % 360)}°`
    : `elevation ${figures(90 - Math.abs(((angle + 450) % 360) - 180))}°`;
  const traces = plot.curves.map((curve, k) => ({
    type: "scatterpolar",
    name: curve.label,
    theta,
    r: levels[k].map(level => Math.max(level, centre)),
    text: levels[k].map((level, at) => `${level < -99.9 ? "null" : `${fixed(level, 2)} dBi`}<br>${named(theta[at])}`),
    line: { ...stroke(curve.turn), width: k ? 1.5 : 2.2 },
    legendrank: k + 1,
    hovertemplate: `%{text}<br>${curve.label}<extra></extra>`,
  })).reverse(); // The total lies on top: where a polarisation runs along it, their colours do not mix.
  const halfPower = greatest(levels[0]) - 3, line = { color: LOOK.muted, width: 1, dash: "dot" };
  traces.push({ type: "scatterpolar", name: "−3 dB", theta, r: theta.map(() => halfPower), line, hoverinfo: "skip" });
  const grid = { gridcolor: LOOK.grid, linecolor: LOOK.grid, ticks: "" };
  const rings = [];
  for (let ring = 10 * Math.floor(centre / 10 + 1.5); ring < rim; ring += 10) rings.push(ring);
  draw(element, traces, {
    polar: {
      sector: [0, plot.dial === "sky" ? 180 : 360],
      radialaxis: { ...grid, range: plot.scale, tickvals: rings, showline: false, angle: compass ? 75 : 0, tickangle: compass ? 75 : 0 },
      angularaxis: {
        ...grid,
        tickvals: Object.keys(labels).map(Number),
        ticktext: Object.values(labels),
        direction: compass ? "clockwise" : "counterclockwise",
        rotation: compass ? 90 : 0,
      },
    },
    showlegend: true,
    margin: { l: 36, r: 36, t: 46, b: 24 },
  });
}

// Each feed has `label`, and `r`, `x` and `swr` at every frequency.
function drawSmith(element, feeds, reference, mhz, chosen, named) {
  const circle = Array.from({ length: 91 }, (_, k) => {
    const cos = Math.cos(4 * k * RADIANS) / 3, sin = Math.sin(4 * k * RADIANS) / 3, below = 10 / 9 - 2 * cos;
    return [8 / 9 / below, (2 * sin) / below];
  });
  const traces = feeds.flatMap((feed, turn) => {
    const onChart = values => values.map((value, k) => (feed.r[k] > 0 ? value / reference : null));
    const locus = {
      type: "scattersmith",
      name: feed.label,
      showlegend: named,
      legendgroup: feed.label,
      real: onChart(feed.r),
      imag: onChart(feed.x),
      text: mhz.map((at, k) => `${figures(at, 9)} MHz<br>${ohms(feed.r[k], feed.x[k])} Ω<br>SWR ${figures(feed.swr[k])}`),
      mode: mhz.length < 30 ? "lines+markers" : "lines",
      line: stroke(turn),
      marker: { size: 4 },
      hovertemplate: `%{text}${named ? `<br>${feed.label}` : ""}<extra></extra>`,
    };
    const marker = { size: 10, color: stroke(turn).color, line: { color: LOOK.red, width: 2 } };
    const dot = { real: [locus.real[chosen]], imag: [locus.imag[chosen]], mode: "markers", marker };
    return [locus, { ...locus, ...dot, showlegend: false, hovertemplate: null, hoverinfo: "skip" }];
  });
  traces.push({
    type: "scattersmith",
    name: "SWR 2",
    real: circle.map(point => point[0]),
    imag: circle.map(point => point[1]),
    line: { color: LOOK.muted, width: 1, dash: "dot" },
    hoverinfo: "skip",
  });
  const grid = { gridcolor: LOOK.grid, linecolor: LOOK.grid, ticks: "" };
  draw(element, traces, {
    smith: { realaxis: { ...grid, tickangle: 0 }, imaginaryaxis: grid },
    showlegend: true,
    margin: { l: 36, r: 36, t: 46, b: 24 },
  });
}
