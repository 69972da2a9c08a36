// Helpers for the data, the document and canvases. Users' text only ever becomes text nodes.

const byId = (id) => document.getElementById(id);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`).trim();
const channels = (name) => colour(name).match(/\w\w/g).map((digits) => parseInt(digits, 16));

function append(parent, tag, className = "", textContent = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent }));
}

function notice(text) {
  append(byId("notices"), "p", "notice", text);
}

function decode(pieces, ArrayType) {
  const text = atob(pieces.join(""));
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; ++i) bytes[i] = text.charCodeAt(i);
  return new ArrayType(bytes.buffer);
}

// A column has a row for every `stride` steps: their last value and their extremes, or NaN.
function decodeColumn(pieces) {
  const spans = decode(pieces, Float64Array);
  const field = (offset) => spans.filter((_, index) => index % 3 === offset);
  return { value: field(0), low: field(1), high: field(2) };
}

const hasValues = (column) => column.value.some(Number.isFinite);

function formatNumber(value, digits = 4) {
  if (!Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e12)) {
    return value.toExponential(digits - 1).replace(/\.?0*e/, "e");
  }
  const maximumSignificantDigits = clamp(Math.floor(Math.log10(size)) + 1, digits, 21);
  return (value + 0).toLocaleString("en", { maximumSignificantDigits });
}

// The least of 1, 2, 5, 10, ... that is no smaller than `size`.
function roundSize(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * ([1, 2, 5].find((factor) => factor * power >= size) ?? 10);
}

// Clears a canvas, and returns a context whose unit is the CSS pixel.
function beginDrawing(canvas) {
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  context.font = "11px system-ui, sans-serif";
  context.lineJoin = context.lineCap = "round";
  return context;
}

function strokeLine(context, points, name, width) {
  context.beginPath();
  for (const point of points) context.lineTo(...point);
  context.strokeStyle = colour(name);
  context.lineWidth = width;
  context.stroke();
}

function fillDots(context, points, name, radius) {
  context.beginPath();
  for (const [x, y] of points) {
    context.moveTo(x + radius, y);
    context.arc(x, y, radius, 0, 2 * Math.PI);
  }
  context.fillStyle = colour(name);
  context.fill();
}

// A canvas whose pixels have the red, green, blue and alpha that `paint(column, row)` gives.
function paintImage(width, height, paint) {
  const image = new ImageData(width, height);
  for (let row = 0, byte = 0; row < height; ++row) {
    for (let column = 0; column < width; ++column) {
      const pixel = paint(column, row);
      for (let channel = 0; channel < 4; ++channel) image.data[byte++] = pixel[channel];
    }
  }
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

function redrawOnChange(canvas, draw) {
  new ResizeObserver(draw).observe(canvas);
  addEventListener("beforeprint", draw);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
}
