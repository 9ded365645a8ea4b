// Line charts in SVG, drawn at the size that they have on the screen.

const COLOURS = ["#1f5fa8", "#16836b", "#8a4f9e", "#b8860b"];

function svgElement(parent, name, attributes, text = "") {
  const element = document.createElementNS(parent.namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return parent.appendChild(element);
}

/** A number to so many figures, in a form that can be typed back. */
function figures(value, digits = 5) {
  const rounded = Number(value.toPrecision(digits));
  const long = Math.abs(rounded) >= 1e6 || (rounded !== 0 && Math.abs(rounded) < 1e-4);
  return long ? rounded.toExponential().replace("+", "") : String(rounded);
}

function linearTicks(low, high, most) {
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (factor * power) <= most);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

function logTicks(low, high, most) {
  const decades = linearTicks(Math.floor(Math.log10(low)), Math.ceil(Math.log10(high)), 40);
  const factors = 3 * Math.log10(high / low) <= most ? [1, 2, 5] : [1];
  return decades
    .filter(Number.isInteger)
    .flatMap((decade) => factors.map((factor) => factor * 10 ** decade))
    .filter((tick) => tick >= low * 0.999 && tick <= high * 1.001);
}

/** The path through the lowest and highest point of each half pixel, however long the curve. */
function curvePath(xs, ys, toX, toY) {
  const points = [];
  for (let start = 0, end = 0; start < xs.length; start = end) {
    const limit = toX(xs[start]) + 0.5;
    let [low, high] = [start, start];
    for (end = start + 1; end < xs.length && toX(xs[end]) < limit; end++) {
      if (ys[end] < ys[low]) low = end;
      if (ys[end] > ys[high]) high = end;
    }
    for (const i of new Set([Math.min(low, high), Math.max(low, high)])) {
      points.push(`${toX(xs[i]).toFixed(1)},${toY(ys[i]).toFixed(1)}`);
    }
  }
  return points.length ? `M${points.join(" ")}` : "";
}

/**
 * `x` and `y` are { title, low, high }, and `x.log` may be true. A curve is { xs, ys, name },
 * and a point [x, y]. Returns a function that moves a cursor to an x.
 */
function drawChart(svg, { x, y, curves, points }) {
  const { width, height } = svg.getBoundingClientRect();
  const [left, right, top, bottom] = [64, width - 12, 8, height - 40];
  const warp = x.log ? Math.log : Number;
  const toX = (v) =>
    left + ((right - left) * (warp(v) - warp(x.low))) / (warp(x.high) - warp(x.low));
  const toY = (v) => bottom - ((bottom - top) * (v - y.low)) / (y.high - y.low);
  const write = (text, at, anchor, more = {}) =>
    svgElement(svg, "text", { x: at[0], y: at[1], "text-anchor": anchor, ...more }, text);

  svg.replaceChildren();
  if (right <= left) return () => {}; // Hidden, as in print.
  svgElement(svg, "rect", {
    class: "frame",
    x: left,
    y: top,
    width: right - left,
    height: bottom - top,
  });
  for (const tick of (x.log ? logTicks : linearTicks)(
    x.low,
    x.high,
    (right - left) / (x.log ? 30 : 42),
  )) {
    svgElement(svg, "path", { class: "grid", d: `M${toX(tick)},${top + 1}V${bottom - 1}` });
    write(figures(tick), [toX(tick), bottom + 15], "middle");
  }
  for (const tick of linearTicks(y.low, y.high, 6)) {
    svgElement(svg, "path", { class: "grid", d: `M${left + 1},${toY(tick)}H${right - 1}` });
    write(figures(tick).replace("-", "−"), [left - 4, toY(tick) + 4], "end");
  }
  write(x.title, [(left + right) / 2, height - 6], "middle");
  write(y.title, [-(top + bottom) / 2, 12], "middle", { transform: "rotate(-90)" });
  curves.forEach(({ xs, ys, name }, index) => {
    svgElement(svg, "path", {
      class: "curve",
      stroke: COLOURS[index],
      d: curvePath(xs, ys, toX, toY),
    });
    const place = [left + ((right - left) * (index + 0.5)) / curves.length, top + 13];
    if (curves.length > 1) write(name, place, "middle", { fill: COLOURS[index] });
  });
  for (const [px, py] of points) {
    svgElement(svg, "circle", { class: "point", cx: toX(px), cy: toY(py), r: 4 });
  }
  const cursor = svgElement(svg, "path", { class: "cursor" });
  return (at) => cursor.setAttribute("d", `M${toX(at)},${top}V${bottom}`);
}
