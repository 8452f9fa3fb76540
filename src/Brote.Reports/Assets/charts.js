// Draws the charts that Chart.cs describes, with plotly.js.
"use strict";

// Okabe and Ito's palette, which readers with any colour blindness can tell apart. Past it, lines differ by their dashes.
const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#1c2833"];
const DASHES = ["solid", "dash", "dot", "dashdot"];

// From light to dark, so that its order survives in grey.
const RAMP = ["#fff4d6", "#f7c667", "#e4792f", "#ac2f4d", "#43154f"];

const INK = "#1c2833", GRID = "#e8ecf0";

/** Plotly reads some HTML in its labels, so a name has to be escaped to stay text. */
function plain(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function moment(start, day) {
  return new Date(Date.parse(start) + Math.round(day * 864e5));
}

/** A day as its date where the model has dates, for an axis or a table. */
function position(chart, day) {
  return chart.start ? moment(chart.start, day).toISOString().slice(0, 19).replace("T00:00:00", "").replace("T", " ") : day;
}

function lineTraces(chart) {
  const hasRuns = chart.series.some(series => series.role === "run");
  const shared = chart.at?.map(day => position(chart, day));
  let lines = 0, runs = 0;
  return chart.series.map(series => {
    const trace = { type: "scatter", mode: "lines", name: plain(series.name), x: series.at?.map(day => position(chart, day)) ?? shared, y: series.values, yhoverformat: ",.4~r" };
    const mark = (symbol, colour) => ({ ...trace, mode: "markers", cliponaxis: false, marker: { symbol, size: symbol === "diamond" ? 8 : 14, color: colour, line: { width: symbol === "diamond" ? 0 : 2, color: colour } } });
    switch (series.role) {
      case "low": return { ...trace, line: { width: 0 }, showlegend: false, legendgroup: trace.name, hoverinfo: "skip" };
      case "high": return { ...trace, line: { width: 0 }, fill: "tonexty", fillcolor: `rgba(86,180,233,${series.name.startsWith("50") ? 0.42 : 0.24})`, legendgroup: trace.name, showlegend: chart.series.find(other => other.role === "high" && other.name === series.name) === series, hoverinfo: "skip" };
      case "run": return { ...trace, name: "Single runs", legendgroup: "runs", showlegend: runs++ === 0, line: { width: 0.9, color: "#0072b2" }, opacity: 0.75, hoverinfo: "skip" };
      case "dots": return { ...trace, mode: "markers", cliponaxis: false, marker: { size: series.values.length > 300 ? 3 : 5.5, color: INK } };
      case "level": return { ...trace, line: { width: 1.2, color: "#55626e", dash: "dash" }, showlegend: false, hoverinfo: "skip" };
      case "start": return mark("diamond", INK);
      case "stable": return mark("circle", PALETTE[1]);
      case "unstable": return mark("circle-open", PALETTE[1]);
      default: {
        const k = series.colour ?? lines++;
        return { ...trace, line: { width: 2.4, color: hasRuns ? INK : PALETTE[k % PALETTE.length], dash: DASHES[Math.floor(k / PALETTE.length) % DASHES.length] } };
      }
    }
  });
}

/** Shades each intervention, and names it once, on a line of its own where names would collide. */
function spanLayout(chart, width) {
  const shapes = [], annotations = [], named = new Set(), rowEnds = [], end = chart.at?.at(-1);
  for (const span of [...chart.spans ?? []].sort((a, b) => a.from - b.from)) {
    const place = { xref: "x", yref: "paper", x0: position(chart, span.from), x1: position(chart, span.until), y0: 0, y1: 1, layer: "below" };
    const isBrief = span.until - span.from < end / 200;
    shapes.push(isBrief ? { ...place, type: "line", x1: place.x0, line: { color: "#55626e", width: 1.2, dash: "dot" } } : { ...place, type: "rect", fillcolor: "rgba(85,98,110,0.11)", line: { width: 0 } });
    if (named.has(span.name)) continue;
    named.add(span.name);
    const length = (6.5 * span.name.length + 10) * end / width, onLeft = span.from + length > end, left = onLeft ? span.from - length : span.from;
    let row = rowEnds.findIndex(taken => taken <= left);
    if (row < 0) row = rowEnds.length;
    rowEnds[row] = left + length;
    annotations.push({ x: place.x0, y: 1, yref: "paper", text: plain(span.name), showarrow: false, xanchor: onLeft ? "right" : "left", yanchor: "bottom", yshift: 14 * row, font: { size: 11, color: "#55626e" } });
  }
  return { shapes, annotations, rows: rowEnds.length };
}

function axis(title, more = {}) {
  return { title: { text: plain(title), standoff: 8 }, automargin: true, gridcolor: GRID, zerolinecolor: "#b4bec7", separatethousands: true, exponentformat: "none", ...more };
}

function shorten(text, most) {
  return plain(text.length > most ? `${text.slice(0, most - 1)}…` : text);
}

/** Named positions, which are numbered so that equal names stay apart. */
function names(labels, most) {
  const every = Math.ceil(labels.length / most), kept = labels.map((_, k) => k).filter(k => k % every === 0);
  return { tickvals: kept, ticktext: kept.map(k => shorten(labels[k], 22)), showgrid: false, zeroline: false };
}

const KINDS = {
  lines(chart, width, isLog) {
    const { shapes, annotations, rows } = spanLayout(chart, width - 70);
    const highest = Math.log10(chart.series.reduce((most, series) => series.values.reduce((a, b) => Math.max(a, b), most), 1e-300));
    const scale = isLog ? { type: "log", dtick: 1, range: [highest > 1 ? -0.5 : highest - 5, highest + 0.2] } : { rangemode: "tozero" };
    return [lineTraces(chart), {
      xaxis: axis(chart.x, chart.start ? { type: "date" } : { type: chart.logX ? "log" : "linear", zeroline: false }), yaxis: axis(chart.y, scale),
      shapes, annotations, margin: { t: 12 + 14 * rows }, hovermode: chart.isPath ? "closest" : "x unified", showlegend: chart.series.length > 1 || chart.hasLegend === true,
    }];
  },
  columns(chart) {
    const bars = chart.series.map(series => ({ type: "bar", x: chart.at, y: series.values, width: 0.92 * chart.width, marker: { color: PALETTE[0] }, hovertemplate: "%{x:,.4~r}: %{y:.3~r}<extra></extra>" }));
    return [bars, { xaxis: axis(chart.x, { zeroline: false, showgrid: false }), yaxis: axis(chart.y), height: 300 }];
  },
  bars(chart) {
    const values = chart.series[0].values;
    const bars = {
      type: "bar", orientation: "h", x: values, y: values.map((_, k) => k), texttemplate: "%{x:,.3~r}", textposition: "auto", hoverinfo: "skip", textangle: 0,
      marker: { color: values.map(value => PALETTE[value < 0 ? 1 : 0]) },
    };
    return [[bars], { xaxis: axis(chart.x), yaxis: axis("", { ...names(chart.at, 200), autorange: "reversed", ticklen: 6, tickcolor: "#fff" }), height: 80 + 30 * values.length }];
  },
  heat(chart, width) {
    const rows = chart.series.map(series => series.name), isNumeric = typeof chart.at[0] === "number", most = width < 500 ? 12 : 32;
    const heat = {
      type: "heatmap", z: chart.series.map(series => series.values), zmin: 0, zmax: chart.top, colorscale: [[0, "#ffffff"], ...RAMP.map((colour, k) => [k / 4 || 1e-4, colour])],
      colorbar: { title: { text: plain(chart.unit), side: "right" }, thickness: 12, outlinewidth: 0 },
    };
    if (chart.fitsValues) Object.assign(heat, { zmin: undefined, colorscale: RAMP.map((colour, k) => [k / 4, colour]) });
    if (isNumeric) {
      Object.assign(heat, { x: chart.at.map(day => position(chart, day)), y: rows.map(Number), hovertemplate: "%{x}, %{y}: %{z:.3~g}<extra></extra>" });
      return [[heat], { xaxis: axis(chart.x, { showgrid: false, zeroline: false, ...chart.logX && { type: "log" } }), yaxis: axis(chart.y, { showgrid: false, zeroline: false, ...chart.logY && { type: "log" } }) }];
    }
    Object.assign(heat, {
      text: rows.map(row => chart.at.map(column => plain(`${column} → ${row}`))), hovertemplate: "%{text}: %{z:.3~g}<extra></extra>",
      ...rows.length <= (width < 500 ? 5 : 12) && { texttemplate: "%{z:.2~f}", xgap: 1, ygap: 1 },
    });
    return [[heat], { xaxis: axis(chart.x, names(chart.at, most)), yaxis: axis(chart.y, { ...names(rows, most), autorange: "reversed" }), height: Math.min(width + 60, 640, 220 + 40 * rows.length) }];
  },
};

function chartRows(chart) {
  const label = series => series.role === "low" || series.role === "high" ? `${series.name} (${series.role})` : series.name;
  if (chart.kind === "heat") return [[`${chart.y} \\ ${chart.x}`, ...chart.at], ...chart.series.map(series => [series.name, ...series.values])];
  if (chart.isPath || chart.ownDays) return [["Series", chart.x, chart.y], ...chart.series.flatMap(series => series.values.map((value, k) => [label(series), position(chart, series.at[k]), value]))];
  const keys = chart.start ? ["Day", "Date"] : [chart.kind === "bars" ? chart.y : chart.x];
  return [[...keys, ...chart.series.map(label)], ...chart.at.map((at, k) => [at, ...chart.start ? [position(chart, at)] : [], ...chart.series.map(series => series.values[k])])];
}

/** Every chart's way of drawing itself again, at a given width or that of the page. */
const redraws = [];

/** Draws a chart in a figure, and returns a function that puts another in its place. */
function showChart(figure, chart) {
  const plot = figure.querySelector(".plot"), log = element("input", { type: "checkbox" });
  function draw(fixedWidth) {
    const width = fixedWidth ?? figure.clientWidth, [traces, layout] = KINDS[chart.kind](chart, width, log.checked);
    plot.setAttribute("role", "img");
    plot.setAttribute("aria-label", `${chart.title}. Save it as CSV to read its numbers.`);
    Plotly.react(plot, traces, {
      width, height: width < 500 ? 330 : 380, font: { family: "system-ui, sans-serif", size: 12, color: INK }, dragmode: width < 500 ? false : "zoom", showlegend: false,
      legend: { orientation: "h", traceorder: "normal", x: 0, y: 0, yref: "container", yanchor: "bottom" }, ...layout, margin: { l: 20, r: 16, b: 20, t: 12, ...layout.margin },
    }, { displayModeBar: false });
  }

  const tools = addSaveTools(figure, {
    title: () => chart.title,
    rows: () => chartRows(chart),
    picture: async () => decodeURIComponent((await Plotly.toImage(plot, { format: "svg", width: plot.layout.width, height: plot.layout.height })).replace(/^[^,]*,/, "")),
  });
  if (chart.canLog) tools.prepend(element("label", {}, log, "Log scale"));
  log.addEventListener("change", () => draw());
  redraws.push(draw);
  draw();
  return next => {
    chart = next;
    figure.querySelector("figcaption").textContent = next.title;
    draw();
  };
}

/** Draws a heat map that has a frame for each of several times, with a slider to choose one. */
function showFrames(figure, chart) {
  function frame(k) {
    const { when, cells } = chart.frames[k], series = chart.series.map(row => ({ ...row, values: chart.at.map(() => 0) }));
    let top = 1e-3;
    for (let i = 0; i < cells.length; i += 3) {
      series[cells[i + 1]].values[cells[i]] = cells[i + 2];
      if (cells[i + 1] > 0) top = Math.max(top, cells[i + 2]);
    }
    output.textContent = when;
    slider.setAttribute("aria-valuetext", when);
    return { ...chart, title: `${chart.title}, on ${when}`, series, top };
  }

  const slider = element("input", { type: "range", min: 0, max: chart.frames.length - 1, value: chart.first }), output = element("output", {});
  figure.querySelector("figcaption").after(element("div", { class: "controls" }, element("label", { class: "slider" }, "Time ", slider, output)));
  const show = showChart(figure, frame(chart.first));
  show(frame(chart.first));
  slider.addEventListener("input", () => show(frame(slider.valueAsNumber)));
}
