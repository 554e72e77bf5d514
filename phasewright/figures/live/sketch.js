// Without WebGL plotly draws nothing in space, so the same traces are projected here and drawn flat.

function eyeAngles({ x, y, z }) {
  return [Math.atan2(y, x), Math.atan2(z, Math.hypot(x, y))];
}

function drawSketch(element, traces, axes, aspect, layout) {
  const [turn, tilt] = eyeAngles(view.camera.eye), flat = [];
  const project = point => {
    const [x, y, z] = axes.map(({ range: [low, high] }, k) => (aspect[k] * (point[k] - (low + high) / 2)) / (high - low));
    const near = x * Math.cos(turn) + y * Math.sin(turn);
    return [y * Math.cos(turn) - x * Math.sin(turn), z * Math.cos(tilt) - near * Math.sin(tilt)];
  };
  const flatten = ({ x, y, z }) => {
    const points = x.map((_, k) => (x[k] === null ? [null, null] : project([x[k], y[k], z[k]])));
    return { x: points.map(point => point[0]), y: points.map(point => point[1]), z: undefined, type: "scatter" };
  };
  for (const trace of [...edgesOf(axes), ...traces.map(asLines)]) {
    const shown = { ...trace, ...flatten(trace) };
    if (trace.type === "mesh3d") flat.push({ ...shown, mode: "none", fill: "toself", fillcolor: trace.color, showlegend: false });
    else if (Array.isArray(trace.line?.color)) flat.push(...byColour(shown));
    else flat.push({ ...shown, line: { ...trace.line, width: 1.5 }, marker: { ...trace.marker, size: 7 } });
  }
  const axis = { visible: false, fixedrange: true, range: [-0.85, 0.85] };
  draw(element, flat, { ...layout, xaxis: axis, yaxis: { ...axis, scaleanchor: "x" }, hovermode: "closest" });
}

// Three edges of the box, with their names and scales: the two nearest on its floor, and one at its side.
function edgesOf(axes) {
  const { x, y } = view.camera.eye, near = [axes[0].range[+(x > 0)], axes[1].range[+(y > 0)], axes[2].range[0]];
  return axes.flatMap(({ range, tickvals, title }, k) => {
    if (!title) return [];
    const corner = k === 2 ? near.with(0, axes[0].range[+(x <= 0)]) : near;
    const along = values => xyz(values.map(metres => corner.with(k, metres)));
    const side = k === 2 ? "middle left" : `bottom ${(k === 0) === x * y < 0 ? "left" : "right"}`;
    const quiet = { line: { color: LOOK.grid }, hoverinfo: "skip", showlegend: false };
    const name = k === 2 ? { ...along([range[1]]), text: [title.text], textposition: "top center" }
      : { ...along([(range[0] + range[1]) / 2]), text: [` <br> <br>${title.text}`], textposition: side };
    return [
      { ...along(range), mode: "lines", ...quiet },
      { ...along(tickvals), mode: "text", text: tickvals.map(tick => ` ${figures(tick, 7)} `), textposition: side, ...quiet },
      { ...name, mode: "text", ...quiet },
    ];
  });
}

// A surface becomes a cage of rows and columns.
function asLines(trace) {
  if (trace.type !== "surface") return trace;
  const every = Math.round(trace.x[0].length / 36), some = (_, k) => k % every === 0;
  const cage = rows => [...rows.filter(some), ...rows[0].map((_, k) => rows.map(row => row[k])).filter(some)]
    .flatMap(line => [...line, null]);
  const { cmin, cmax, colorscale, colorbar } = trace;
  const line = { color: cage(trace.surfacecolor), cmin, cmax, colorscale, colorbar, width: 2 };
  return { x: cage(trace.x), y: cage(trace.y), z: cage(trace.z), text: cage(trace.text), line };
}

// A flat line has one colour, so there is one for each shade, and one more for the pointer and the colour bar.
function byColour({ x, y, text, line: { color, cmin, cmax, colorscale, colorbar, width } }) {
  const style = colour => ({ mode: "lines", line: { color: colour, width: width / 2 }, hoverinfo: "skip", showlegend: false });
  const shades = LOOK.ramp.map(colour => ({ x: [], y: [], ...style(colour) }));
  for (let k = 1; k < x.length; k++) {
    if (x[k - 1] === null || x[k] === null) continue;
    const share = Math.min(Math.max(((color[k - 1] + color[k]) / 2 - cmin) / (cmax - cmin), 0), 1);
    const shade = shades[Math.round(share * (shades.length - 1))];
    shade.x.push(x[k - 1], x[k], null), shade.y.push(y[k - 1], y[k], null);
  }
  const marker = { color: [cmin], cmin, cmax, colorscale, colorbar, showscale: true };
  const unseen = { showlegend: false, line: { width: 0 } };
  return [...shades, { x, y, text, mode: "lines", hoverinfo: "text", ...unseen }, { x: [null], y: [null], mode: "markers", marker, ...unseen }];
}

function followSketch(element) {
  let from = null;
  element.style.touchAction = "pan-y";
  element.addEventListener("pointerdown", event => (from = [event.clientX, event.clientY, ...eyeAngles(view.camera.eye)]));
  for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => (from = null));
  addEventListener("pointermove", event => {
    if (!from) return;
    const turn = from[2] - (event.clientX - from[0]) / 120;
    const tilt = Math.min(Math.max(from[3] + (event.clientY - from[1]) / 120, -1.57), 1.57);
    turnTo({ ...HOME, eye: { x: Math.cos(turn) * Math.cos(tilt), y: Math.sin(turn) * Math.cos(tilt), z: Math.sin(tilt) } });
  });
}
