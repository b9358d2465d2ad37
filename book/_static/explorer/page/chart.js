// A line chart in SVG, drawn at the size at which it is shown.

import { fromLog, powerOfTen, short } from "./digits.js";

/**
 * A logarithmic axis takes the logarithms of its values, to base ten.
 * @typedef {{low: number, high: number, isLog: boolean, label: string}} Axis
 * @typedef {{x: ArrayLike<number>, y: ArrayLike<number>, kind: string, isDot?: boolean}} Curve `kind` is its CSS class
 */

const MARGIN = { left: 52, right: 20, top: 24, bottom: 38 };
const LETTER = { width: 6.6, height: 14 }; // in pixels, and a generous mean for the width
const PAPER = new DOMRectReadOnly(0, 0, 640, 360);
const STYLES = ["fill", "stroke", "stroke-width", "stroke-dasharray", "opacity", "font-size", "font-weight"];

/** @type {WeakMap<Element, DOMRectReadOnly>} Measuring a chart before each drawing would lay out the page each time. */
const sizes = new WeakMap();

/**
 * Keep track of the sizes of some charts.
 * @param {Iterable<Element>} places
 * @param {() => void} redraw
 */
export function watchSizes(places, redraw) {
  const observer = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) sizes.set(target, contentRect);
    redraw();
  });
  for (const place of places) observer.observe(place);
}

/**
 * An axis that holds these values and ends on ticks, so that it stays still under a small change.
 * A linear one includes zero.
 * @param {ArrayLike<number>[]} series
 * @param {boolean} isLog
 * @param {string} label
 * @returns {Axis}
 */
export function axisFor(series, isLog, label) {
  const ends = series.map((values) => extent(values)).filter(({ low, high }) => low <= high);
  if (!isLog || ends.length === 0) ends.push({ low: 0, high: 0 });
  const least = Math.min(...ends.map(({ low }) => low));
  const most = Math.max(...ends.map(({ high }) => high));
  const step = tickStep(most - least > 1e-300 ? most - least : 1, 5, isLog);
  const low = step * Math.floor(least / step);
  return { low, high: Math.max(step * Math.ceil(most / step), low + step), isLog, label };
}

/**
 * The least and the greatest of the finite values.
 * @param {ArrayLike<number>} values
 */
export function extent(values) {
  let low = Infinity;
  let high = -Infinity;
  for (let k = 0; k < values.length; k += 1) {
    if (!Number.isFinite(values[k])) continue;
    low = Math.min(low, values[k]);
    high = Math.max(high, values[k]);
  }
  return { low, high };
}

/**
 * @param {number} span
 * @param {number} count The most steps that may fit in the span
 * @param {boolean} isWhole
 */
function tickStep(span, count, isWhole) {
  const rough = Math.max(span / count, isWhole ? 1 : 0);
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([1, 2, 5].find((factor) => factor * power >= rough * (1 - 1e-9)) ?? 10);
}

/**
 * @param {Axis} axis
 * @param {number} count
 */
function ticks({ low, high, isLog }, count) {
  const step = tickStep(high - low, count, isLog);
  const first = Math.ceil(low / step - 1e-9);
  const values = Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, k) => (first + k) * step);
  const logLabel = (/** @type {number} */ value) => (low >= -3 && high <= 4 ? fromLog(value) : powerOfTen(value));
  const label = (/** @type {number} */ value) => (Math.abs(value) >= 1e6 ? `${short(value / 1e6)}M` : short(value));
  return values.map((value) => ({ value, label: isLog ? logLabel(value) : label(value) }));
}

/**
 * Fill an element with a chart. A value that is not finite leaves a gap, and one beyond the axes is cut off.
 * @param {Element} place
 * @param {Axis} across
 * @param {Axis} up
 * @param {Curve[]} curves
 */
export function drawChart(place, across, up, curves) {
  const { width, height } = sizes.get(place) ?? { width: 0, height: 0 };
  const { top } = MARGIN;
  const left = Math.max(MARGIN.left, ...ticks(up, 7).map(({ label }) => 12 + LETTER.width * label.length));
  const right = width - MARGIN.right;
  const lines = wrapped(across.label, width / LETTER.width);
  const bottom = height - MARGIN.bottom - LETTER.height * (lines.length - 1);
  if (right <= left) return; // it is hidden
  const x = (/** @type {number} */ value) =>
    left + ((right - left) * (value - across.low)) / (across.high - across.low);
  const y = (/** @type {number} */ value) => bottom - ((bottom - top) * (value - up.low)) / (up.high - up.low);

  const columns = ticks(across, width < 420 ? 5 : 7).map(
    ({ value, label }) => `<path class="grid" d="M${x(value)},${top}V${bottom}"/>
      <text x="${x(value)}" y="${bottom + 15}" text-anchor="middle">${label}</text>`,
  );
  const rows = ticks(up, 7).map(
    ({ value, label }) => `<path class="grid" d="M${left},${y(value)}H${right}"/>
      <text x="${left - 5}" y="${y(value) + 4}" text-anchor="end">${label}</text>`,
  );
  const titles = lines.map((line, k) => {
    const middle = Math.min((left + right) / 2, width - (line.length * LETTER.width) / 2);
    return `<text x="${middle}" y="${bottom + 33 + LETTER.height * k}" text-anchor="middle">${line}</text>`;
  });
  const inner = `${left - 5} ${top - 5} ${right - left + 10} ${bottom - top + 10}`;
  place.innerHTML = `<svg width="${width}" height="${height}" role="img" aria-label="${up.label} against ${across.label}">
    ${columns.join("")}${rows.join("")}
    <path class="axes" d="M${left},${top}V${bottom}H${right}"/>
    ${titles.join("")}
    <text class="title" x="0" y="13">${up.label}</text>
    <svg x="${left - 5}" y="${top - 5}" width="${right - left + 10}" height="${bottom - top + 10}" viewBox="${inner}">
      ${curves.map((curve) => shape(curve, x, y)).join("")}
    </svg></svg>`;
}

/**
 * A title in lines of at most so many letters.
 * @param {string} title
 * @param {number} letters
 */
function wrapped(title, letters) {
  const lines = [];
  for (const word of title.split(" ")) {
    if (lines.length > 0 && `${lines.at(-1)} ${word}`.length <= letters) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/**
 * A chart as the text of an SVG file: of a fixed size, in ink for white paper, and with its styles written in.
 * @param {Element} root Whose style sheet it takes
 * @param {string} description
 * @param {(place: Element) => void} draw
 */
export function onPaper(root, description, draw) {
  const place = root.appendChild(document.createElement("div"));
  place.className = "on-paper";
  sizes.set(place, PAPER);
  draw(place);
  const chart = place.getElementsByTagName("svg")[0];
  for (const mark of chart.querySelectorAll("path, text")) {
    const style = getComputedStyle(mark);
    for (const name of STYLES) mark.setAttribute(name, style.getPropertyValue(name));
  }
  place.remove();
  chart.setAttribute("viewBox", `0 0 ${PAPER.width} ${PAPER.height}`);
  chart.setAttribute("font-family", "sans-serif");
  chart.setAttribute("stroke-linejoin", "round");
  const notes = document.createElementNS(chart.namespaceURI, "desc");
  notes.textContent = description;
  chart.prepend(notes);
  return new XMLSerializer().serializeToString(chart);
}

/**
 * @param {Curve} curve
 * @param {(value: number) => number} x
 * @param {(value: number) => number} y
 */
function shape(curve, x, y) {
  let path = "";
  let command = "M";
  for (let k = 0; k < curve.x.length; k += 1) {
    const isDrawn = Number.isFinite(curve.x[k] + curve.y[k]);
    if (isDrawn) path += `${command}${Math.round(10 * x(curve.x[k])) / 10},${Math.round(10 * y(curve.y[k])) / 10}`;
    command = isDrawn ? "L" : "M";
  }
  return curve.isDot
    ? `<path class="dot ${curve.kind}" d="${path && `${path}h0`}"/>`
    : `<path class="${curve.kind}" d="${path}"/>`;
}
