// The two questions that the page asks: what happens in one case, and how the thresholds vary with one parameter.

import { TooHard } from "./numerics/refine.js";
import { run } from "./numerics/run.js";
import { PAPERS } from "./papers/all.js";

/** @import { Paper, Values } from "./papers/paper.js" */

/**
 * A start that the sliders cannot describe. Each row is a time, and then the compartments as shares of the population.
 * @typedef {number[][]} Table
 */

/** @typedef {ReturnType<typeof answerCase>} CaseAnswer */
/** @typedef {ReturnType<typeof answerThresholds>} ThresholdsAnswer */

const FOR_READINGS = 3e-5; // relative tolerances
const FOR_CHART = 3e-3;

/**
 * `numbers` is null where they are too hard to find. `values` includes `until`, the length of the run.
 * @param {{key: string, values: Values, table?: Table}} question
 */
export function answerCase({ key, values, table }) {
  const paper = PAPERS[key];
  const system = paper.system(values);
  const now = paper.start(values);
  const areArriving = !table && isOvercrowded(system, now);
  const before = areArriving ? now.map((value, k) => (k < system.healthy ? value : 0)) : now;
  const history = table ? interpolated(table, system.population) : (/** @type {number} */ t) => (t < 0 ? before : now);
  return {
    start: history(0),
    areArriving,
    run: run(system, history, values.until),
    numbers: numbersOrNull(paper, values, FOR_READINGS),
  };
}

/**
 * Whether a constant history would make more people than the population holds. As in seirs_lib, the cases then arrive
 * at t = 0.
 * @param {import("./numerics/solver.js").System} system
 * @param {number[]} state
 */
function isOvercrowded({ hidden, population }, state) {
  if (!hidden) return false;
  return state.reduce((sum, people) => sum + people, hidden(state)) > population * (1 + 1e-6);
}

/**
 * The reproduction numbers at each of `settings`, or null where there are none.
 * @param {{key: string, settings: (Values | null)[]}} question
 */
export function answerThresholds({ key, settings }) {
  return settings.map((values) => values && numbersOrNull(PAPERS[key], values, FOR_CHART));
}

/**
 * @param {Paper} paper
 * @param {Values} values
 * @param {number} tolerance
 */
function numbersOrNull(paper, values, tolerance) {
  try {
    const numbers = paper.numbers(values, tolerance);
    return Object.values(numbers).every(Number.isFinite) ? numbers : null;
  } catch (error) {
    if (error instanceof TooHard) return null;
    throw error;
  }
}

/**
 * The history that joins a table's rows, and is constant before the first. Between positive values it is exponential.
 * @param {Table} table
 * @param {number} population
 * @returns {import("./numerics/solver.js").History}
 */
function interpolated(table, population) {
  let next = 0; // the first row at or after the time that was last asked for
  return (t) => {
    while (next > 0 && table[next - 1][0] >= t) next -= 1;
    while (next < table.length - 1 && table[next][0] < t) next += 1;
    const [from, ...earlier] = table[Math.max(next - 1, 0)];
    const [to, ...later] = table[next];
    const left = to > from ? (to - t) / (to - from) : 0;
    const between = (/** @type {number} */ a, /** @type {number} */ b) =>
      a > 0 && b > 0 && left > 0 ? b * (a / b) ** left : b + left * (a - b);
    return later.map((value, k) => population * between(earlier[k], value));
  };
}
