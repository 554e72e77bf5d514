// Figures in space: the antenna and its lobes. They turn together.

const WEBGL = !!document.createElement("canvas").getContext("webgl");
const HOME = { eye: { x: 1.05, y: -1.6, z: 0.85 }, up: { x: 0, y: 0, z: 1 }, center: { x: 0, y: 0, z: -0.08 } };
const view = { camera: structuredClone(HOME), scenes: new Map() };
const MOST_NUMBERS = 12;

const ramp = () => LOOK.ramp.map((colour, k) => [k / (LOOK.ramp.length - 1), colour]);
const xyz = points => Object.fromEntries([..."xyz"].map((axis, k) => [axis, points.map(point => point?.[k] ?? null)]));

function colourBar(text) {
  const title = { text, side: "top" };
  return { title, orientation: "h", thickness: 8, len: 0.7, y: 0, yanchor: "top", ypad: 0, outlinewidth: 0 };
}

function drawWires(element, wiring, currents) {
  const amperes = unpacked(currents.amperes), degrees = unpacked(currents.degrees);
  const points = [], color = [], text = [];
  let node = 0;
  for (const [name, count] of wiring.wires) {
    for (const end = node + count; node < end; node++) {
      points.push(wiring.nodes.map(axis => axis[node]));
      color.push(amperes[node]);
      const place = points.at(-1).map(metres => figures(metres)).join(", ");
      text.push(`${figures(amperes[node], 3)} A at ${fixed(degrees[node], 1)}°<br>${place} m<br>${plain(name)}`);
    }
    points.push(null), color.push(color.at(-1)), text.push("");
  }
  const colours = { color, colorscale: ramp(), cmin: 0, cmax: greatest(amperes) || 1 };
  const line = { ...colours, width: wiring.wires.length > 200 ? 3 : wiring.wires.length > 30 ? 5 : 7, showscale: true, colorbar: colourBar("peak amperes") };
  const traces = [{ mode: "lines", ...xyz(points), text, line, showlegend: false }];
  for (const [role, colour] of Object.entries(LOOK.roles)) {
    const fittings = wiring.fittings.filter(fitting => fitting.role === role);
    // A line can be pointed at in its middle too.
    const stops = ([from, to]) => (to ? [from, from.map((metres, k) => (metres + to[k]) / 2), to, null] : [from]);
    if (fittings.length) traces.push({
      name: role,
      mode: role === "line" ? "lines" : role === "feed" && fittings.length <= MOST_NUMBERS ? "markers+text" : "markers",
      ...xyz(fittings.flatMap(fitting => stops(fitting.points))),
      hovertext: fittings.flatMap(fitting => stops(fitting.points).map(() => plain(fitting.words))),
      text: fittings.map(fitting => String(fitting.number)),
      textfont: { color: colour, size: 13 },
      textposition: "top right",
      marker: { color: colour, size: fittings.length > MOST_NUMBERS ? 2.5 : 4, symbol: role === "load" ? "square" : "circle" },
      line: { color: colour, width: 4 },
    });
  }
  const names = WEBGL && element.clientWidth < 400 ? [..."xyz"] : LOOK.axes;
  const axes = wiring.box.map((range, k) => ({ range, tickvals: wiring.ticks[k], title: { text: names[k] } }));
  // The ground is drawn a little low, or it would break up the wires that lie on it or just under it.
  const [[west, east], [south, north], [bottom, top]] = wiring.box, level = -0.015 * (top - bottom);
  if (wiring.ground) axes[2].range = [Math.min(bottom, 1.1 * level), top];
  const corners = [[west, south, level], [east, south, level], [east, north, level], [west, north, level]];
  showScene(element, [...(wiring.ground ? [ground(corners)] : []), ...traces], axes, 1.65);
}

function drawLobes(element, lobes, centre) {
  const dbi = unpacked(lobes.dbi), columns = Math.round(360 / lobes.step), rows = dbi.length / columns;
  const overGround = (rows - 1) * lobes.step < 91, top = greatest(dbi);
  const grid = value => Array.from({ length: rows }, (_, row) => Array.from({ length: columns + 1 }, (_, column) =>
    value(dbi[row * columns + (column % columns)], row * lobes.step, lobes.phi + column * lobes.step)));
  const reach = level => Math.max(level - centre, 0) / (top - centre);
  const surface = {
    type: "surface",
    x: grid((level, theta, phi) => reach(level) * Math.sin(theta * RADIANS) * Math.cos(phi * RADIANS)),
    y: grid((level, theta, phi) => reach(level) * Math.sin(theta * RADIANS) * Math.sin(phi * RADIANS)),
    z: grid((level, theta) => reach(level) * Math.cos(theta * RADIANS)),
    surfacecolor: grid(level => Math.max(level, centre)),
    text: grid((level, theta, phi) =>
      `${fixed(level, 2)} dBi<br>bearing ${figures((810 - phi) % 360)}°, elevation ${figures(90 - theta)}°`),
    colorscale: ramp(),
    cmin: Math.max(centre, top - 30),
    cmax: top,
    colorbar: colourBar("dBi"),
    lighting: { ambient: 0.75, diffuse: 0.45, specular: 0.05, roughness: 0.9 },
    contours: Object.fromEntries([..."xyz"].map(axis => [axis, { highlight: false }])),
  };
  const ring = Array.from({ length: 73 }, (_, k) => [1.05 * Math.cos(5 * k * RADIANS), 1.05 * Math.sin(5 * k * RADIANS), 0]);
  const poles = [[0, 1.15, 0], [0, -1.15, 0], null, [1.15, 0, 0], [-1.15, 0, 0]], quiet = { hoverinfo: "skip", showlegend: false };
  const horizon = { mode: "lines", ...xyz([...ring, null, ...poles]), line: { color: LOOK.muted, width: 1 }, ...quiet };
  const letters = poles.filter(Boolean).map(point => point.map(value => 1.08 * value));
  const compass = { mode: "text", ...xyz(letters), text: [..."NSEW"], textposition: "middle center", textfont: { size: 14 }, ...quiet };
  const axes = [[-1.3, 1.3], [-1.3, 1.3], [overGround ? -0.3 : -1.05, 1.05]].map(range => ({ range, visible: false }));
  showScene(element, [...(overGround ? [ground(ring.slice(1))] : []), surface, horizon, compass], axes, 2.9);
}

function ground(corners) {
  const fan = corners.slice(2).map((_, k) => k + 1);
  const triangles = { i: fan.map(() => 0), j: fan, k: fan.map(k => k + 1) };
  return { type: "mesh3d", ...xyz(corners), ...triangles, color: LOOK.earth, opacity: 0.3, hoverinfo: "skip", lighting: { ambient: 1, diffuse: 0 } };
}

// `size` is the box's diagonal, beside the distance to the eye.
function showScene(element, traces, axes, size) {
  const isNew = !view.scenes.has(element), sides = axes.map(axis => axis.range[1] - axis.range[0]);
  traces = traces.map(trace => ({ type: "scatter3d", hoverinfo: "text", ...trace }));
  // plotly fits a scene to its frame's height, so in a narrow frame it must be smaller.
  const fit = Math.min(element.clientWidth / element.clientHeight / 1.05, 1);
  const aspect = sides.map(side => (size * fit * side) / Math.hypot(...sides));
  const layout = { showlegend: true, margin: { l: 0, r: 0, t: 22, b: 52 } };
  const redraw = WEBGL ? () => drawScene(element, traces, axes, aspect, layout) : () => drawSketch(element, traces, axes, aspect, layout);
  view.scenes.set(element, redraw);
  redraw();
  if (isNew) (WEBGL ? followScene : followSketch)(element);
}

function drawScene(element, traces, axes, aspect, layout) {
  const style = { gridcolor: LOOK.grid, zeroline: false, showspikes: false, tickangle: 0, exponentformat: "none" };
  const [xaxis, yaxis, zaxis] = axes.map(axis => ({ ...style, ...axis })), [x, y, z] = aspect;
  const scene = { xaxis, yaxis, zaxis, aspectmode: "manual", aspectratio: { x, y, z }, dragmode: "turntable" };
  draw(element, traces, { ...layout, dragmode: "turntable", scene: { ...scene, camera: structuredClone(view.camera) } });
}

function followScene(element) {
  // The wheel alone must go on scrolling the page.
  element.addEventListener("wheel", event => event.ctrlKey || event.shiftKey || event.stopPropagation(), true);
  element.on("plotly_relayout", change => change["scene.camera"] && turnTo(change["scene.camera"], element));
}

function turnTo(camera, except) {
  view.camera = camera;
  for (const [element, redraw] of view.scenes) if (element !== except && element.offsetParent) redraw();
}
