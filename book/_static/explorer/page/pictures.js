// The explorer's charts: the run, and the reproduction numbers against one parameter.

import { axisFor, drawChart } from "./chart.js";

/** @import { ThresholdsAnswer } from "../answers.js" */
/** @import { Run } from "../numerics/run.js" */
/** @import { Paper, Parameter, Values } from "../papers/paper.js" */
/** @import { Curve } from "./chart.js" */

/** @typedef {{run: Run} & import("./state.js").Case} Shown A run, and the case that made it */

const POINTS = 49; // on the threshold chart

/**
 * @param {Element} place
 * @param {"S" | "I"} name
 * @param {boolean} isLog
 * @param {Paper} paper
 * @param {Shown} shown
 * @param {Shown | null} pinned
 */
export function drawRun(place, name, isLog, paper, shown, pinned) {
  const curve = (/** @type {Shown} */ { run }, /** @type {string} */ kind) => {
    return { x: run.t, y: isLog ? run.log10I : run.values[name], kind };
  };
  const curves = pinned ? [curve(pinned, "pinned"), curve(shown, "course")] : [curve(shown, "course")];
  const until = Math.max(shown.values.until, pinned?.values.until ?? 0);
  const label = `${name === "I" ? "infectious" : "susceptible"} ${paper.counts}`;
  const heights = curves.map(({ y }) => y);
  drawChart(
    place,
    { low: 0, high: until, isLog: false, label: "time (years)" },
    axisFor(heights, isLog, label),
    curves,
  );
}

/**
 * The values of a parameter at which the threshold chart is computed: its slider's range, widened to hold `value`.
 * @param {Parameter} parameter
 * @param {number} value
 */
export function along({ range, scale }, value) {
  const low = Math.min(range[0], scale === "logarithmic" && value === 0 ? range[0] : value);
  const high = Math.max(range[1], value);
  if (scale === "whole") return Array.from({ length: high - low + 1 }, (_, k) => low + k);
  const shares = Array.from({ length: POINTS }, (_, k) => k / (POINTS - 1));
  return shares.map((share) => (scale === "linear" ? low + (high - low) * share : low * (high / low) ** share));
}

/**
 * @param {Element} place
 * @param {Paper} paper
 * @param {Parameter} parameter
 * @param {{points: number[], numbers: ThresholdsAnswer}} lines
 * @param {{value: number, numbers: Values | null}} current
 */
export function drawThresholds(place, paper, parameter, lines, current) {
  const names = Object.keys(paper.labels);
  const column = (/** @type {string} */ name) => lines.numbers.map((numbers) => numbers?.[name] ?? Number.NaN);
  const all = names.flatMap(column).filter(Number.isFinite);
  const isLogAcross = parameter.scale === "logarithmic";
  const isLogUp = isLogAcross || Math.max(...all) > 25;
  const x = (/** @type {number} */ value) => (isLogAcross ? Math.log10(value) : value);
  const y = (/** @type {number} */ value) => (isLogUp ? Math.log10(value) : value);

  const points = lines.points.map(x);
  const label = `${parameter.symbol}, ${parameter.meaning}`;
  const across = { low: points[0], high: points[points.length - 1], isLog: isLogAcross, label };
  const nearOne = all.map((number) => Math.min(Math.max(number, 0.01), 100)); // the crossings are what matters
  const up = axisFor([[...nearOne, 1, current.numbers?.r0 ?? 1].map(y)], isLogUp, "reproduction number");
  const here = x(current.value);

  /** @type {Curve[]} */
  const curves = names.flatMap((name, k) => [
    { x: points, y: column(name).map(y), kind: `line-${k}` },
    { x: [here], y: [y(current.numbers?.[name] ?? Number.NaN)], kind: `line-${k}`, isDot: true },
  ]);
  curves.push({ x: [across.low, across.high], y: [y(1), y(1)], kind: "guide" });
  curves.push({ x: [here, here], y: [up.low, up.high], kind: "guide" });
  drawChart(place, across, up, curves.reverse()); // R₀ goes on top
}
