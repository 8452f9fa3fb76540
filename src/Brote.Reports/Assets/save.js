// Saving a figure's data and picture, and the small helpers that every script uses.
"use strict";

const SVG = "http://www.w3.org/2000/svg";

/** A new element. Its children may be strings, which stay text. */
function element(name, attributes = {}, ...children) {
  const node = name.startsWith("svg:") ? document.createElementNS(SVG, name.slice(4)) : document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.append(...children);
  return node;
}

function button(label, action, attributes = {}) {
  const node = element("button", { type: "button", ...attributes }, label);
  node.addEventListener("click", action);
  return node;
}

function dataOf(node) {
  return JSON.parse(node.querySelector(":scope > script").textContent);
}

/** Whole numbers from 10 up, and three digits below. */
function formatNumber(value) {
  if (!Number.isFinite(value)) return "–";
  if (value !== 0 && Math.abs(value) < 0.001) return "< 0.001";
  return value.toLocaleString("en", Math.abs(value) >= 10 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });
}

/** Text that a spreadsheet would run as a formula gets an apostrophe in front. */
function csvField(value) {
  if (typeof value !== "string") return Number.isFinite(value) ? String(value) : "";
  const text = /^[=+\-@\t\r＝]/.test(value) && !/^[+-][\d.]*$/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function download(blob, title, extension) {
  const name = title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 60) || "figure";
  const link = element("a", { href: URL.createObjectURL(blob), download: `${name}.${extension}` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/** Some drawings of the page, one under another, as one SVG on white. */
function stackDrawings(drawings) {
  const width = Math.max(...drawings.map(drawing => drawing.getBoundingClientRect().width));
  const whole = element("svg:svg", { width }, element("svg:rect", { width: "100%", height: "100%", fill: "#fff" }));
  let top = 0;
  for (const drawing of drawings) {
    const box = drawing.getBoundingClientRect(), copy = drawing.cloneNode(true);
    copy.removeAttribute("style");
    for (const [key, value] of Object.entries({ x: (width - box.width) / 2, y: top, width: box.width, height: box.height })) copy.setAttribute(key, value);
    whole.append(copy);
    top += box.height + 8;
  }
  whole.setAttribute("height", top);
  return new XMLSerializer().serializeToString(whole);
}

async function toPng(svgText) {
  const image = new Image();
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svgText)}`;
  await image.decode();
  const canvas = element("canvas", { width: 2 * image.width, height: 2 * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise(resolve => canvas.toBlob(resolve, "image/png"));
}

/** Adds the buttons that save a figure. `rows` gives its table and `picture` its SVG text; either may be missing. */
function addSaveTools(parent, { title, rows, picture }) {
  const tools = element("div", { class: "tools" }, "Save");
  const add = (label, make) => tools.append(button(label, async () => download(await make(), title(), label.toLowerCase()), { "aria-label": `Save as ${label}` }));
  if (rows) add("CSV", () => new Blob(["\ufeff", rows().map(row => row.map(csvField).join(",") + "\n").join("")], { type: "text/csv" }));
  if (picture) {
    add("PNG", async () => toPng(await picture()));
    add("SVG", async () => new Blob([await picture()], { type: "image/svg+xml" }));
  }
  parent.insertBefore(tools, parent.querySelector(":scope > .note"));
  return tools;
}
