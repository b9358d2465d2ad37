// Gao, Chen and Teng (2008): system (1.4), in fractions of the population.

import { inStage, pulsedR0, sawtooth } from "../models/pulsed.js";
import { DIES_OUT, LONGEST_SPAN, linear, logarithmic, STAYS } from "./paper.js";

/** @type {import("./paper.js").Paper} */
export const gao2008 = {
  main: [
    linear("theta", "θ", "fraction vaccinated at a pulse", [0, 0.995], "[0, 1)"),
    logarithmic("T", "T", "time between pulses (years)", [0.1, 20], "(0, ∞)"),
    logarithmic("lam", "λ", "contact rate (per year)", [0.01, 2000], "[0, ∞)"),
  ],
  others: [
    logarithmic("gamma", "γ", "recovery rate (per year)", [0.01, 100], "[0, ∞)"),
    logarithmic("omega", "ω", "latent period (years)", [0.01, 3], "[0, ∞)"),
    logarithmic("tau", "τ", "immune period (years)", [0.1, 100], "[0, ∞)"),
    logarithmic("b", "b", "birth and death rate (per year)", [0.005, 1], "(0, ∞)"),
  ],
  starting: [
    linear("s0", "s(0)", "fraction susceptible", [0.005, 0.995], "(0, 1)"),
    logarithmic("i0", "i(0)", "fraction infectious", [1e-8, 0.5], "(0, 1)"),
  ],
  rules: [
    { of: ["s0", "i0"], holds: (v) => v.s0 + v.i0 <= 1, words: "s0 + i0 must be at most 1" },
    { of: ["omega", "b"], holds: (v) => v.omega <= 100 / v.b, words: "omega must be at most 100/b" },
    { of: ["tau", "b"], holds: (v) => v.tau <= 100 / v.b, words: "tau must be at most 100/b" },
    { of: ["T", "b"], holds: (v) => v.T <= 100 / v.b, words: "T must be at most 100/b" },
    {
      of: ["T", "b", "gamma"],
      holds: (v) => v.T <= LONGEST_SPAN / (v.b + v.gamma),
      words: `T·(b + gamma) must be at most ${LONGEST_SPAN}`,
    },
  ],
  counts: "fraction",

  system({ b, lam, gamma, omega, tau, T, theta }) {
    const [S, I] = [0, 1];
    const alpha = Math.exp(-b * omega);
    const beta = gamma * Math.exp(-b * tau);
    return {
      names: ["S", "I"],
      healthy: 1,
      population: 1,
      longestStep: T,
      delays: [omega, tau],
      slopes(_t, now, before, out) {
        const infected = before[0];
        const recovered = before[1];
        out[S] = b - b * now.y[S] - lam * now.y[S] * now.y[I] + beta * recovered.y[I];
        out[I] = alpha * lam * infected.y[S] * infected.scaled[I] - (b + gamma) * now.scaled[I];
      },
      hidden: (y) => inStage(lam * y[S] * y[I], omega, b) + inStage(gamma * y[I], tau, b),
      pulse: {
        period: T,
        act(y) {
          y[S] *= 1 - theta;
        },
      },
    };
  },

  start: ({ s0, i0 }) => [s0, i0],

  labels: { r0: "R₀", lower: "R<sub>∗</sub>", upper: "R<sup>∗</sup>", eradication: "(1 + β/b)R₀" },

  numbers(values, tolerance) {
    const { b, lam, gamma, omega, tau, T, theta } = values;
    const removal = b + gamma;
    const infecting = (/** @type {number} */ age) => lam * Math.exp(-b * omega) * sawtooth(b, theta, T, age);
    const recycling = 1 + (gamma * Math.exp(-b * tau)) / b;
    const r0 = pulsedR0({ infecting, removal, omega, T }, tolerance);
    return {
      r0,
      lower: infecting(0) / removal,
      upper: (recycling * infecting(T)) / removal,
      eradication: recycling * r0,
      acute: acuteNumber(values),
    };
  },

  theorems: [
    { name: "Theorem 3.1", number: "upper", side: "<", says: DIES_OUT },
    { name: "Theorem 4.1", number: "lower", side: ">", provided: (v) => v.theta > 0, says: STAYS },
    { name: "Our sharper test", number: "eradication", side: "<", says: DIES_OUT },
    { name: "Our test for acute diseases", number: "acute", side: "<", since: "BU &lt; 1", says: DIES_OUT },
  ],
};

/**
 * BU, as in `r_acute` of seirs_lib. Each stage lowers a ceiling u on the share that is unvaccinated after a pulse.
 * @param {import("./paper.js").Values} values
 */
function acuteNumber({ b, lam, gamma, omega, tau, T, theta }) {
  const cycles = Array.from({ length: 100 }, (_, k) => Math.ceil((omega + tau) / T) + k).filter((count) => count > 0);
  const newborn = cycles.map((count) => -Math.expm1(-b * T * count));
  const recovered = cycles.map((count) => -Math.expm1(-gamma * Math.max(count * T - omega - tau, 0)));
  const spells = Math.ceil(T / (omega + tau));
  const top = (/** @type {number} */ u) => u - (1 - u) * Math.expm1(-b * T);
  let u = 1;
  for (let stage = 0; stage < 200; stage += 1) {
    const exposure = lam * Math.min(T * top(u), (spells * (u + b * T)) / (b + gamma));
    const reached = theta * Math.exp(-exposure);
    const lower = Math.min(...newborn.map((born, k) => born / (born + reached * recovered[k] * (1 - born))));
    if (lower >= u) break;
    u = lower;
  }
  return ((lam * Math.exp(-b * omega)) / (b + gamma)) * top(u);
}
