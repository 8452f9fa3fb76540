// Starts each figure, and keeps the charts to the width of the window or the paper.
"use strict";

const PAPER_WIDTH = 680;

for (const figure of document.querySelectorAll("figure.chart:not(.chosen)")) {
  const chart = dataOf(figure);
  (chart.frames ? showFrames : showChart)(figure, chart);
}
for (const region of document.querySelectorAll(".region")) showRegion(region);
for (const places of document.querySelectorAll(".places")) showPlaces(places);
for (const figure of document.querySelectorAll("figure.drawing")) {
  addSaveTools(figure, { title: () => figure.querySelector("figcaption").textContent, picture: () => stackDrawings([figure.querySelector("svg")]) });
}

let drawnWidth = document.body.clientWidth;
addEventListener("resize", () => {
  if (drawnWidth === document.body.clientWidth) return;
  drawnWidth = document.body.clientWidth;
  redraws.forEach(draw => draw());
});
addEventListener("beforeprint", () => {
  document.querySelectorAll("details").forEach(details => details.open = true);
  redraws.forEach(draw => draw(PAPER_WIDTH));
});
addEventListener("afterprint", () => redraws.forEach(draw => draw()));
document.body.dataset.ready = "true";
