// The map of a model in space: pictures of values at the nodes, cut to the coast, with a slider for the time.
"use strict";

/** The values of a picture that Spread.cs packed. */
function pixelValues(picture) {
  return Array.from(atob(picture.bytes), letter => letter.charCodeAt(0) === 255 ? NaN : picture.most * (letter.charCodeAt(0) / 254) ** 2);
}

function showRegion(figure) {
  const data = dataOf(figure), [choice, slider, play, canvas, legend] = ["select", "input", ".play", ".canvas", ".legend"].map(selector => figure.querySelector(selector));
  const colours = Array.from({ length: 256 }, (_, k) => [...rampColour(k / 255).match(/\d+/g).map(Number), 255]);
  const sheet = element("canvas", { width: data.columns, height: data.rows }), pixels = new ImageData(data.columns, data.rows);
  let at = 0, timer = 0;
  const places = data.gaps.map(gap => at += gap), highest = Math.max(...data.frames.map(frame => frame.most));

  // Densities span orders of magnitude between a town and the country, so their colours follow a root.
  const views = {
    infected: () => ({ title: `The infected on ${data.days[slider.value]}`, unit: "Infected people per km²", picture: data.frames[slider.value], high: highest, power: 3 }),
    attack: () => ({ title: `Attack rate by ${data.days.at(-1)}`, unit: "Cases per 100 people", picture: data.attack }),
    arrival: () => ({ title: "When the front passes", unit: "Day of arrival (grey: not by the end)", picture: data.arrival, reversed: true }),
    people: () => ({ title: "The density of the population", unit: "People per km²", picture: data.people, power: 3 }),
    mesh: () => ({ ...views.people(), title: "The mesh" }),
  };

  function paint() {
    const view = views[choice.value](), high = (view.high ?? view.picture.most) || 1, power = view.power ?? 1, isMesh = choice.value === "mesh";
    pixelValues(view.picture).forEach((value, k) => {
      const share = (value / high) ** (1 / power);
      pixels.data.set(Number.isFinite(value) ? colours[Math.round(255 * (view.reversed ? 1 - share : share))] : [213, 218, 222, 255], 4 * places[k]);
    });
    sheet.getContext("2d").putImageData(pixels, 0, 0);
    figure.querySelector("image").setAttribute("href", sheet.toDataURL());
    figure.querySelector("image").setAttribute("opacity", isMesh ? 0.3 : 1);
    figure.querySelector(".mesh").setAttribute("display", isMesh ? "inline" : "none");
    figure.querySelector("figcaption").textContent = view.title;
    figure.querySelector("output").textContent = data.days[slider.value];
    slider.setAttribute("aria-valuetext", data.days[slider.value]);
    figure.querySelector(".slider").classList.toggle("idle", choice.value !== "infected");
    drawLegend(legend, { ...view, low: 0, high: 1, format: share => formatNumber(high * share ** power) });
  }

  function showFrame(frame) {
    [slider.value, choice.value] = [frame, "infected"];
    paint();
  }

  function setPlaying(isPlaying) {
    clearInterval(timer);
    play.textContent = isPlaying ? "Pause" : "Play";
    timer = isPlaying && setInterval(() => slider.value === slider.max ? setPlaying(false) : showFrame(slider.valueAsNumber + 1), 200);
    if (isPlaying && (slider.value === slider.max || choice.value !== "infected")) showFrame(0);
  }

  slider.addEventListener("input", () => showFrame(slider.value));
  choice.addEventListener("change", () => {
    setPlaying(false);
    paint();
  });
  play.addEventListener("click", () => setPlaying(!timer));
  addZoom(canvas, () => null);
  addSaveTools(figure, {
    title: () => figure.querySelector("figcaption").textContent,
    rows: () => [["x (km)", "y (km)", views[choice.value]().unit], ...pixelValues(views[choice.value]().picture)
      .map((value, k) => [data.left + (places[k] % data.columns + 0.5) * data.side, data.top - (Math.floor(places[k] / data.columns) + 0.5) * data.side, value].map(number => Number(number.toPrecision(4))))],
    picture: () => stackDrawings([canvas.querySelector("svg"), legend]),
  });
  showFrame(data.frames.findIndex(frame => frame.most === highest));
}
