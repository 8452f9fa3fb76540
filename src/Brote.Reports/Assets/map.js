// The section on places: the map with its slider, the table and the chosen place's curves.
"use strict";

const NO_VALUE = "#d5dade";

function rampColour(share) {
  const at = Math.min(Math.max(share, 0), 1) * (RAMP.length - 1), k = Math.min(Math.floor(at), RAMP.length - 2);
  const channel = (colour, offset) => parseInt(colour.slice(offset, offset + 2), 16);
  return `rgb(${[1, 3, 5].map(offset => Math.round(channel(RAMP[k], offset) * (k + 1 - at) + channel(RAMP[k + 1], offset) * (at - k)))})`;
}

/** Single-precision numbers in base 64, frame after frame. */
function unpack(template) {
  const text = atob(template.content.textContent), bytes = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) bytes[k] = text.charCodeAt(k);
  return new Float32Array(bytes.buffer);
}

function drawLegend(legend, view) {
  const text = (x, y, anchor, words) => element("svg:text", { x, y, "text-anchor": anchor, "font-size": 11, "font-family": "system-ui, sans-serif", fill: INK }, words);
  const steps = Array.from({ length: 60 }, (_, k) => element("svg:rect", { x: 42 + 4.6 * k, y: 18, width: 5, height: 12, fill: rampColour(view.reversed ? 1 - k / 59 : k / 59) }));
  const tick = share => text(42 + 276 * share, 44, "middle", (view.below && share === 0 ? "≤ " : "") + view.format(view.low + share * (view.high - view.low)));
  legend.replaceChildren(text(180, 11, "middle", view.unit), ...steps, ...[0, 0.5, 1].map(tick));
  legend.setAttribute("aria-label", `${view.unit}, from ${view.format(view.low)} to ${view.format(view.high)}`);
}

/** Zooming by buttons, towards the chosen place, and moving by dragging or the arrow keys. */
function addZoom(canvas, focus) {
  const drawing = canvas.querySelector("svg"), [, , width, height] = drawing.getAttribute("viewBox").split(" ").map(Number);
  let scale = 1, x = width / 2, y = height / 2;
  function move(right, down) {
    x = Math.min(Math.max(x + right, width / scale / 2), width - width / scale / 2);
    y = Math.min(Math.max(y + down, height / scale / 2), height - height / scale / 2);
    drawing.setAttribute("viewBox", [x - width / scale / 2, y - height / scale / 2, width / scale, height / scale].join(" "));
    canvas.classList.toggle("zoomed", scale > 1);
  }

  canvas.querySelectorAll(".zoom button").forEach((control, k) => control.addEventListener("click", () => {
    const box = focus()?.getBBox();
    if (box && k === 0 && scale === 1) [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
    scale = Math.min(Math.max(scale * (k === 0 ? 2 : 0.5), 1), 32);
    move(0, 0);
  }));
  drawing.addEventListener("pointermove", event => {
    const unit = width / scale / drawing.clientWidth;
    if (event.buttons === 1 && scale > 1) move(-event.movementX * unit, -event.movementY * unit);
  });
  canvas.addEventListener("keydown", event => {
    const [right, down] = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key] ?? [];
    if (right === undefined || scale === 1) return;
    event.preventDefault();
    move(right * width / scale / 8, down * width / scale / 8);
  });
}

/** What can be known of each place, by its number. */
function readPlaces(root) {
  const data = dataOf(root), count = data.ids.length, times = data.chart.at;
  const infected = unpack(root.querySelector(".infected")), incidence = unpack(root.querySelector(".incidence"));
  const over = (values, patch) => times.map((_, frame) => Number(values[frame * count + patch].toPrecision(7)));
  const peakFrames = data.ids.map((_, patch) => times.reduce((best, _time, frame) => infected[frame * count + patch] > infected[best * count + patch] ? frame : best, 0));
  const day = value => !Number.isFinite(value) ? "–"
    : data.chart.start ? moment(data.chart.start, value).toLocaleDateString("en-GB", { day: "numeric", month: "short", year: "numeric", timeZone: "UTC" }) : `day ${formatNumber(value)}`;
  return {
    ...data, count, times, day,
    name: patch => data.names?.[patch] || data.ids[patch],
    attack: patch => 100 * data.cases[patch] / data.people[patch],
    prevalence: (patch, frame) => 100 * infected[frame * count + patch] / data.people[patch],
    peakFrame: patch => peakFrames[patch],
    busiestFrame: times.map((_, frame) => infected.subarray(frame * count, (frame + 1) * count).reduce((a, b) => a + b)).reduce((best, sum, frame, sums) => sum > sums[best] ? frame : best, 0),
    curves: patch => [{ name: "Infected", role: "line", values: over(infected, patch) }, { name: "New infections a day", role: "line", values: over(incidence, patch) }],
  };
}

/** The ways to colour the map. A few places that infection never reaches must not flatten the scale for the rest. */
function viewsOf(places) {
  const sorted = value => places.ids.map((_, patch) => value(patch)).filter(Number.isFinite).sort((a, b) => a - b);
  const percent = value => Number.isFinite(value) ? `${Number(value.toPrecision(3)) < 0.001 && value > 0 ? "< 0.001" : Number(value.toPrecision(3))} %` : "–";
  const attacks = sorted(places.attack), high = attacks.at(-1) || 1, low = Math.max(0, Math.min(attacks[Math.floor(attacks.length / 50)] ?? 0, 0.9 * high));
  const arrivals = sorted(patch => places.arrivals?.[patch]);
  return {
    attack: {
      title: () => `Attack rate by ${places.day(places.times.at(-1))}`, unit: "Cases, as a share of the residents", value: places.attack,
      low, high, below: attacks[0] < low, isFlat: attacks[Math.floor(attacks.length / 10)] > 0.98 * high, format: percent,
    },
    prevalence: {
      title: frame => `Prevalence on ${places.day(places.times[frame])}`, unit: "Infected, as a share of the residents", value: places.prevalence,
      low: 0, high: sorted(patch => places.prevalence(patch, places.peakFrame(patch))).at(-1) || 1, format: percent,
    },
    priority: places.priorities && {
      title: () => "Where the control averts most (the best choice is outlined)", unit: "Averted by the control here alone, to first order", value: patch => places.priorities[patch],
      low: Math.min(0, ...places.priorities), high: Math.max(1e-9, ...places.priorities), format: formatNumber,
    },
    arrival: { title: () => "When the first case comes", unit: "Arrival (grey: in most runs, never)", value: patch => places.arrivals[patch], low: 0, high: arrivals.at(-1) || 1, format: places.day, reversed: true },
  };
}

function showPlaces(root) {
  const places = readPlaces(root), views = viewsOf(places), figure = root.querySelector(".map");
  const [choice, slider, play, canvas, tip, legend] = ["select", "input", ".play", ".canvas", ".tip", ".legend"].map(selector => figure.querySelector(selector));
  const shapes = new Map([...figure.querySelectorAll("[data-patch]")].map(shape => [Number(shape.dataset.patch), shape]));
  const valueOf = patch => views[choice.value].value(patch, slider.valueAsNumber);
  let chosen = places.people.reduce((best, people, patch) => people > places.people[best] ? patch : best, 0), timer = 0;

  function paint() {
    const view = views[choice.value], time = places.day(places.times[slider.valueAsNumber]);
    for (const [patch, shape] of shapes) {
      const value = valueOf(patch), share = (value - view.low) / (view.high - view.low);
      shape.setAttribute("fill", Number.isFinite(value) ? rampColour(view.reversed ? 1 - share : share) : NO_VALUE);
      shape.style.stroke = view === views.priority && places.picked.includes(patch) ? "#0072b2" : "";
      shape.style.strokeWidth = shape.style.stroke ? 3 : "";
    }
    figure.querySelector("figcaption").textContent = view.title(slider.valueAsNumber);
    figure.querySelector("output").textContent = time;
    slider.setAttribute("aria-valuetext", time);
    figure.querySelector(".slider").classList.toggle("idle", choice.value !== "prevalence");
    drawLegend(legend, view);
  }

  function showFrame(frame) {
    [slider.value, choice.value] = [frame, "prevalence"];
    paint();
  }

  function setPlaying(isPlaying) {
    clearInterval(timer);
    play.textContent = isPlaying ? "Pause" : "Play";
    timer = isPlaying && setInterval(() => slider.value === slider.max ? setPlaying(false) : showFrame(slider.valueAsNumber + 1), Math.max(30, 12000 / places.times.length));
    if (isPlaying && (slider.value === slider.max || choice.value !== "prevalence")) showFrame(0);
  }

  const chartOf = patch => ({ ...places.chart, title: `The epidemic in ${places.name(patch)}`, series: places.curves(patch) });
  const replaceChart = showChart(root.querySelector(".chosen"), chartOf(chosen));
  const number = (title, value, format = formatNumber) => ({ title, value, format });
  const tenths = value => Number.isFinite(value) ? value.toFixed(1) : "–";
  const columns = [
    { title: "Place", value: places.name }, ...places.names ? [{ title: "Id", value: patch => places.ids[patch] }] : [],
    number("Residents", patch => places.people[patch]), number("Cases", patch => places.cases[patch]), number("Attack rate (%)", places.attack, tenths),
    number("Peak infected (%)", patch => places.prevalence(patch, places.peakFrame(patch)), tenths),
    { ...number("Peak on", patch => places.cases[patch] > 0 ? places.times[places.peakFrame(patch)] : NaN, places.day), csvTitle: "Peak (day)", rising: true },
    ...places.priorities ? [number("Marginal averted", patch => places.priorities[patch])] : [],
    ...places.arrivals ? [{ ...number("Arrival", patch => places.arrivals[patch], places.day), csvTitle: "Arrival (day)", rising: true }] : [],
  ];
  const markRow = showTable(root.querySelector(".listing"), places.count, columns, columns.find(column => column.title === "Cases"), choose);

  function choose(patch) {
    chosen = patch;
    figure.querySelector(".marker")?.remove();
    const marker = shapes.get(patch)?.cloneNode();
    for (const [key, value] of Object.entries(marker ? { class: "marker", fill: "none", stroke: "#0072b2", "stroke-width": 2.5 } : {})) marker.setAttribute(key, value);
    marker?.removeAttribute("data-patch");
    shapes.get(patch)?.parentNode.append(marker);
    markRow(patch);
    replaceChart(chartOf(patch));
  }

  canvas.addEventListener("click", event => event.target.dataset.patch && choose(Number(event.target.dataset.patch)));
  canvas.addEventListener("pointerleave", () => tip.hidden = true);
  canvas.addEventListener("pointermove", event => {
    const patch = Number(event.target.dataset.patch ?? NaN), box = canvas.getBoundingClientRect();
    tip.hidden = Number.isNaN(patch);
    if (tip.hidden) return;
    tip.textContent = `${places.name(patch)}: ${views[choice.value].format(valueOf(patch))}`;
    tip.style.left = `${Math.max(0, Math.min(event.clientX - box.left + 12, box.width - tip.offsetWidth - 4))}px`;
    tip.style.top = `${Math.max(0, event.clientY - box.top - 32)}px`;
  });
  slider.addEventListener("input", () => showFrame(slider.value));
  choice.addEventListener("change", () => {
    setPlaying(false);
    paint();
  });
  play.addEventListener("click", () => setPlaying(!timer));
  if (!places.arrivals) choice.querySelector("[value=arrival]").remove();

  addZoom(canvas, () => shapes.get(chosen));
  addSaveTools(figure, {
    title: () => figure.querySelector("figcaption").textContent,
    rows: () => [["Id", "Place", choice.value === "arrival" ? "Arrival (day)" : choice.value === "priority" ? "Marginal averted" : `${figure.querySelector("figcaption").textContent} (%)`], ...places.ids.map((id, patch) => [id, places.name(patch), valueOf(patch)])],
    picture: () => stackDrawings([canvas.querySelector("svg"), legend]),
  });
  if (views.priority) choice.append(element("option", { value: "priority" }, "priority"));
  slider.value = places.busiestFrame;

  // Where nearly every place ends alike, the map of the end says nothing, and that of the peak does.
  if (views.attack.isFlat) choice.value = "prevalence";
  if (views.priority) choice.value = "priority";
  paint();
  choose(chosen);
}
