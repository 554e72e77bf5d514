// What every live figure shares. `LOOK` is the page's copy of the look.

const TOUCH = matchMedia("(pointer: coarse)").matches;
const RADIANS = Math.PI / 180;
const DASHES = ["solid", "8px,5px", "4px,6px", "13px,5px,2px,5px"];

function unpacked([unit, text]) {
  const bytes = new DataView(Uint8Array.from(atob(text), letter => letter.charCodeAt(0)).buffer);
  return Array.from({ length: bytes.byteLength / 2 }, (_, k) => unit * bytes.getInt16(2 * k, true));
}

// plotly reads tags and links in its labels, so a user's text goes through this.
const plain = text => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const signed = text => text.replace(/^-(?=[0.]*$)/, "").replace(/^-/, "−");
const fixed = (value, decimals) => (value === null ? "–" : signed(value.toFixed(decimals)));
const greatest = values => values.reduce((most, value) => Math.max(most, value), -Infinity);

function figures(value, count = 4) {
  if (value === null) return "–";
  const near = +value.toPrecision(count);
  return signed(near && Math.abs(near) < 1e-3 ? near.toExponential() : String(near));
}

function ohms(resistance, reactance) {
  if (resistance === null) return "open";
  const part = value => (Math.abs(value) >= 0.1 && Math.abs(value) < 1e4 ? fixed(value, 2) : figures(value));
  return `${part(resistance)} ${reactance < 0 ? "−" : "+"}\u00a0j${part(Math.abs(reactance))}`;
}

function stroke(turn) {
  return { color: LOOK.colours[turn % LOOK.colours.length], dash: DASHES[turn % DASHES.length], width: 2 };
}

function draw(element, traces, layout, buttons = []) {
  const shared = {
    font: { family: "system-ui, sans-serif", size: 11, color: LOOK.muted },
    hoverlabel: { bgcolor: "white", bordercolor: LOOK.grid, font: { size: 12, color: LOOK.ink } },
    legend: { orientation: "h", x: 0.5, xanchor: "center", y: 1, yref: "container", yanchor: "top" },
    modebar: { orientation: "v", bgcolor: "transparent", color: LOOK.grid, activecolor: LOOK.ink },
    dragmode: false,
  };
  const options = {
    responsive: true,
    displaylogo: false,
    showTips: false,
    displayModeBar: TOUCH ? false : "hover",
    modeBarButtons: [[...buttons, "toImage"]],
    toImageButtonOptions: { filename: element.id, scale: 2 },
  };
  // The margin has room for one row of the legend.
  const named = layout.showlegend ? traces.filter(trace => trace.name && trace.showlegend !== false) : [];
  const widest = greatest([0, ...named.map(trace => 50 + 6 * trace.name.length)]);
  const rows = Math.ceil(named.length / Math.max(Math.floor((element.clientWidth - 60) / widest), 2)) || 1;
  const margin = { ...layout.margin, t: layout.margin.t + 19 * (rows - 1) };
  return Plotly.react(element, traces, { ...shared, ...layout, margin }, options);
}
