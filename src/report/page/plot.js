// Plots against the step number, which share one cursor.

class Timeline {
  // `unit` names a step. In `lost`, a column, rows that reach 1 are shaded in every plot.
  constructor({ steps, stride }, unit, lost = null) {
    Object.assign(this, { steps, stride, unit, lost, cursor: Math.max(steps, 1), plots: [] });
    this.onPoint = (step) => this.moveCursor(step);
  }

  rowOf(step) { return Math.floor((step - 1) / this.stride); }
  stepOf(row) { return Math.min((row + 1) * this.stride, this.steps); }

  // Says which steps a value is of, if that may not be the one at the cursor.
  describe(row) {
    const [first, last] = [row * this.stride + 1, this.stepOf(row)];
    if (first >= last) return "";
    return `last of ${this.unit}s ${formatNumber(first)} to ${formatNumber(last)}`;
  }

  moveCursor(step) {
    this.cursor = step;
    for (const plot of this.plots) plot.draw();
  }
}

function extent({ low, high }, accept = Number.isFinite) {
  return [Math.min(...low.filter(accept)), Math.max(...high.filter(accept))];
}

// An axis gives the `share` of the height at which a value lies, and `ticks` as [value, label].
function linearAxis([low, high], tickCount, format) {
  if (!(low <= high)) [low, high] = [0, 1];
  const size = Math.max(Math.abs(low), Math.abs(high));
  if (high - low <= size * 1e-12) [low, high] = [low - (size || 1) / 2, high + (size || 1) / 2];
  const gap = roundSize((high - low) / tickCount);
  const digits = clamp(Math.ceil(Math.log10(size / gap)) + 1, 2, 15);
  const ticks = [];
  for (let index = Math.ceil(low / gap); index * gap <= high; ++index) {
    ticks.push([index * gap, format(index * gap, digits)]);
  }
  return { ticks, share: (value) => clamp((value - low) / (high - low), 0, 1) };
}

function logarithmicAxis([low, high], tickCount, format) {
  if (!(low <= high)) [low, high] = [1, 10];
  const first = Math.floor(Math.log10(Math.max(low, high * 1e-6)));
  const last = Math.max(Math.ceil(Math.log10(high)), first + 1);
  const ticks = [];
  for (let power = last; power >= first; power -= Math.ceil((last - first) / tickCount)) {
    ticks.push([10 ** power, format(10 ** power)]);
  }
  return { ticks, share: (value) => clamp((Math.log10(value) - first) / (last - first), 0, 1) };
}

// The frame, the axes and the cursor. A subclass gives axis(), drawContent() and readout().
class Plot {
  constructor(timeline, { title, hint = "", wide = false }) {
    this.timeline = timeline;
    const figure = append(byId("plots"), "figure", wide ? "plot card wide" : "plot card");
    const caption = append(figure, "figcaption");
    append(caption, "strong", "", title);
    append(caption, "span", "hint", hint);
    this.output = append(caption, "output");
    this.steps = append(caption, "span", "steps");
    this.canvas = append(append(figure, "div", "surface"), "canvas");
    Object.assign(this.canvas, { role: "img", ariaLabel: title });
    this.canvas.onpointermove = this.canvas.onpointerdown = (event) => {
      const share = (event.offsetX - this.left) / (this.right - this.left);
      timeline.onPoint(clamp(Math.round(0.5 + share * timeline.steps), 1, timeline.steps), event);
    };
    timeline.plots.push(this);
    redrawOnChange(this.canvas, () => this.draw());
  }

  x(step) {
    return this.left + ((step - 0.5) / Math.max(this.timeline.steps, 1)) * (this.right - this.left);
  }

  draw() {
    const context = beginDrawing(this.canvas);
    [this.top, this.bottom] = [8, this.canvas.clientHeight - 18];
    const { ticks, share } = this.axis(Math.max(2, Math.floor((this.bottom - this.top) / 20)));
    const widths = ticks.map(([, label]) => context.measureText(label).width + 8);
    [this.left, this.right] = [Math.max(66, ...widths), this.canvas.clientWidth - 4];
    this.y = (value) => this.bottom - share(value) * (this.bottom - this.top);
    this.drawAxes(context, ticks);
    this.shadeLostRows(context);
    this.drawContent(context);
    const cursor = this.x(this.timeline.cursor);
    strokeLine(context, [[cursor, this.top], [cursor, this.bottom]], "faint", 1);
    const row = this.timeline.rowOf(this.timeline.cursor);
    this.output.textContent = this.readout(row);
    this.steps.textContent = this.timeline.describe(row);
  }

  drawAxes(context, ticks) {
    Object.assign(context, { fillStyle: colour("faint"), textAlign: "right" });
    for (const [value, label] of ticks) {
      const y = Math.round(this.y(value)) + 0.5;
      strokeLine(context, [[this.left, y], [this.right, y]], "rule", 1);
      context.fillText(label, this.left - 6, y + 3);
    }
    const { steps, unit } = this.timeline;
    const gap = roundSize(Math.max(1, (steps * 70) / Math.max(this.right - this.left, 70)));
    context.fillText(unit, this.left - 6, this.bottom + 15);
    context.textAlign = "center";
    for (let step = gap; step <= steps && this.x(step) < this.right - 16; step += gap) {
      context.fillText(formatNumber(step), this.x(step), this.bottom + 15);
    }
  }

  shadeLostRows(context) {
    const { lost, stride, steps } = this.timeline;
    context.beginPath();
    lost?.high.forEach((high, row) => {
      if (high !== 1) return;
      const [from, to] = [row, row + 1].map((edge) => this.x(Math.min(edge * stride, steps) + 0.5));
      context.rect(from, this.top, Math.max(to - from, 1.5), this.bottom - this.top);
    });
    context.fillStyle = `${colour("lost")}2b`;
    context.fill();
  }
}

// One column: a line within its band, or dots.
class ValuePlot extends Plot {
  constructor(timeline, column, style) {
    super(timeline, style);
    this.column = column;
    this.style = { colour: "estimate", format: formatNumber, unit: "", ...style };
    this.rows = [...column.value.keys()].filter((row) => Number.isFinite(column.value[row]));
  }

  axis(tickCount) {
    const { logarithmic, range, format } = this.style;
    return logarithmic
      ? logarithmicAxis(extent(this.column, (value) => value > 0), tickCount, format)
      : linearAxis(range ?? extent(this.column), tickCount, format);
  }

  drawContent(context) {
    const { value, low, high } = this.column;
    const points = (values) =>
      this.rows.map((row) => [this.x(this.timeline.stepOf(row)), this.y(values[row])]);
    if (!this.style.dots || this.timeline.stride > 1) {
      context.beginPath();
      for (const point of [...points(low), ...points(high).reverse()]) context.lineTo(...point);
      context.fillStyle = `${colour(this.style.colour)}38`;
      context.fill();
    }
    const crowded = this.rows.length > this.right - this.left;
    if (this.style.dots || this.rows.length === 1) {
      fillDots(context, points(value), this.style.colour, crowded ? 1 : 2.2);
    } else {
      strokeLine(context, points(value), this.style.colour, crowded ? 1 : 1.5);
    }
  }

  readout(row) {
    const { band, format, unit } = this.style;
    const { value, low, high } = this.column;
    if (!Number.isFinite(value[row])) return "–";
    if (!band) return format(value[row], 3) + unit;
    const spread = Math.abs(value[row]) / (high[row] - low[row]);
    const digits = clamp(Math.ceil(Math.log10(spread || 1)) + 2, 3, 12);
    const [middle, from, to] = [value, low, high].map((values) => format(values[row], digits));
    return `${middle}  (${from} to ${to})`;
  }
}

// Probabilities, as a stripe for each of `names`. `readout(row)` says which is the likeliest.
class BeliefPlot extends Plot {
  constructor(timeline, columns, names, readout, style) {
    super(timeline, style);
    Object.assign(this, { columns, names, readout });
    this.canvas.parentNode.style.minHeight = `${names.length + 26}px`; // A pixel for every stripe.
    this.peak = Math.max(...columns.map((column) => extent(column)[1]));
  }

  axis(tickCount) {
    const gap = Math.ceil(this.names.length / tickCount);
    const ticks = this.names.map((name, index) => [index, name]);
    return {
      ticks: ticks.filter(([index]) => index % gap === 0),
      share: (index) => 1 - (index + 0.5) / this.names.length,
    };
  }

  drawContent(context) {
    const rows = this.columns[0].value.length;
    if (rows === 0) return;
    const ink = channels("estimate");
    const image = paintImage(rows, this.columns.length, (row, state) =>
      [...ink, 255 * Math.sqrt(this.columns[state].high[row] / this.peak)]);
    const width = this.right - this.left;
    const height = this.bottom - this.top;
    context.clearRect(this.left, this.top, width + 1, height);
    context.imageSmoothingEnabled = rows > width;
    const filledRows = this.timeline.steps / this.timeline.stride;
    context.drawImage(image, 0, 0, filledRows, image.height, this.left, this.top, width, height);
  }
}
