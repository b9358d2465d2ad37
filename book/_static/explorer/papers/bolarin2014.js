// Bolarin and Bamigbola (2014): system (6), as printed or in its consistent form.

import { inStage, pulsedR0, sawtooth } from "../models/pulsed.js";
import { DIES_OUT, LONGEST_SPAN, linear, logarithmic, STAYS } from "./paper.js";

/** @import { Paper, Values } from "./paper.js" */

const CAUTION = "but it has counterexamples, so do not rely on it";
const isConsistent = (/** @type {Values} */ values) => !values.as_printed;

/** @type {Paper} */
export const bolarin2014 = {
  main: [
    linear("theta", "θ", "fraction vaccinated at a pulse", [0, 0.995], "[0, 1)"),
    logarithmic("T", "T", "time between pulses (years)", [0.05, 20], "(0, ∞)"),
    logarithmic("beta", "β", "contact rate (per person per year)", [0.01, 100], "[0, ∞)"),
    linear("nu", "ν", "susceptibility of the vaccinated, relative to S", [0, 1], "[0, ∞)"),
  ],
  others: [
    logarithmic("alpha", "α", "saturation (per person)", [0.001, 30], "[0, ∞)"),
    logarithmic("gamma", "γ", "rate at which the vaccinated become immune (per year)", [0.01, 30], "[0, ∞)"),
    logarithmic("rho", "ρ", "recovery rate (per year)", [0.01, 100], "[0, ∞)"),
    logarithmic("phi", "φ", "rate of death from the disease (per year)", [0.001, 10], "[0, ∞)"),
    logarithmic("omega", "ω", "latent period (years)", [0.03, 5], "[0, ∞)"),
    logarithmic("tau", "τ", "immune period (years)", [0.1, 100], "[0, ∞)"),
    logarithmic("A", "A", "recruitment (people per year)", [0.01, 10], "(0, ∞)"),
    logarithmic("mu", "μ", "natural death rate (per year)", [0.01, 1], "(0, ∞)"),
  ],
  starting: [
    linear("s0", "S(0)", "susceptible, as a fraction of A/μ", [0.005, 0.995], "(0, 1)"),
    linear("v0", "V(0)", "vaccinated, as a fraction of A/μ", [0.005, 0.995], "(0, 1)"),
    logarithmic("i0", "I(0)", "infectious, as a fraction of A/μ", [1e-8, 0.5], "(0, 1)"),
  ],
  rules: [
    { of: ["s0", "v0", "i0"], holds: (v) => v.s0 + v.v0 + v.i0 <= 1 + 1e-13, words: "s0 + v0 + i0 must be at most 1" },
    {
      of: ["T", "mu", "phi", "rho"],
      holds: (v) => v.T <= LONGEST_SPAN / (v.mu + v.phi + v.rho),
      words: `T·(mu + phi + rho) must be at most ${LONGEST_SPAN}`,
    },
  ],
  counts: "people",
  printed: "the equations as printed, whose I′ removes infectives twice",

  system({ A, mu, beta, alpha, nu, gamma, rho, phi, omega, tau, T, theta, as_printed }) {
    const [S, V, I] = [0, 1, 2];
    const outlivesLatency = Math.exp(-mu * omega);
    const outlivesImmunity = Math.exp(-mu * tau);
    const outlivesBoth = Math.exp(-mu * (omega + tau) - phi * tau);
    const contact = (/** @type {ArrayLike<number>} */ y) => beta / (1 + alpha * y[S]);
    return {
      names: ["S", "V", "I"],
      healthy: 2,
      population: A / mu,
      longestStep: T,
      delays: as_printed ? [omega, tau, omega + tau] : [omega, tau],
      slopes(_t, now, before, out) {
        const infected = before[0];
        const recovered = before[1];
        const force = contact(now.y) * now.y[I];
        const infections = contact(infected.y) * infected.scaled[I] * (infected.y[S] + nu * infected.y[V]);
        out[S] = A - (force + mu) * now.y[S] + outlivesImmunity * rho * recovered.y[I];
        out[V] = -(gamma + mu + nu * force) * now.y[V];
        out[I] = outlivesLatency * infections - (mu + phi + rho) * now.scaled[I];
        if (as_printed) out[I] -= outlivesBoth * contact(before[2].y) * before[2].y[S] * before[2].scaled[I];
      },
      hidden: (y) => inStage(contact(y) * y[I] * (y[S] + nu * y[V]), omega, mu) + inStage(rho * y[I], tau, mu),
      pulse: {
        period: T,
        act(y) {
          y[V] += theta * y[S];
          y[S] *= 1 - theta;
        },
      },
    };
  },

  start: ({ A, mu, s0, v0, i0 }) => [s0, v0, i0].map((share) => (share * A) / mu),

  labels: {
    r0: "R₀",
    upper: "the paper’s R<sup>∗</sup>",
    lower: "the paper’s R<sub>∗</sub>",
    plus: "our R₊",
    minus: "our R₋",
  },

  numbers(values, tolerance) {
    const { A, mu, beta, alpha, nu, gamma, rho, phi, omega, tau, T, theta } = values;
    const capacity = A / mu;
    const removal = mu + phi + rho;
    const contact = beta * Math.exp(-mu * omega);
    const infecting = (/** @type {number} */ S, /** @type {number} */ V) => (contact * (S + nu * V)) / (1 + alpha * S);

    // The disease-free solution, at a time since the last pulse
    const freeS = (/** @type {number} */ age) => capacity * sawtooth(mu, theta, T, age);
    const vaccinatedAfterPulse = (/** @type {number} */ S) => (theta * S) / -Math.expm1(-(mu + gamma) * T);
    const mostV = vaccinatedAfterPulse(freeS(T));
    const freeV = (/** @type {number} */ age) => mostV * Math.exp(-(mu + gamma) * age);

    // Our ceilings, which hold however large the epidemic
    const ceilingS = Math.min(capacity, (1 + (rho * Math.exp(-mu * tau)) / mu) * freeS(T));
    const ceilingV = Math.min(capacity, vaccinatedAfterPulse(ceilingS));
    return {
      r0: pulsedR0({ infecting: (age) => infecting(freeS(age), freeV(age)), removal, omega, T }, tolerance),
      upper: printedUpper(values),
      lower: printedLower(values),
      plus: Math.max(infecting(0, ceilingV), infecting(ceilingS, ceilingV)) / removal,
      minus: Math.min(infecting(freeS(0), freeV(T)), infecting(freeS(T), freeV(T))) / removal,
    };
  },

  theorems: [
    { name: "Theorem 1", number: "upper", side: "<", says: `the disease dies out, ${CAUTION}` },
    { name: "Theorem 2", number: "lower", side: ">", says: `the disease stays, ${CAUTION}` },
    { name: "Our repair of Theorem 1", number: "plus", side: "<", provided: isConsistent, says: DIES_OUT },
    { name: "Our repair of Theorem 2", number: "minus", side: ">", provided: isConsistent, says: STAYS },
  ],
};

/**
 * R* of Theorem 1.
 * @param {Values} values
 */
function printedUpper({ A, mu, beta, alpha, gamma, rho, phi, omega, tau, T, theta }) {
  const x = (mu + rho * Math.exp(-mu * tau)) * sawtooth(mu, theta, T, T);
  const r3 = Math.exp(-(mu + gamma) * T);
  const terms = x / (mu + alpha * x) + (theta * x * r3) / (mu * (1 - r3) + alpha * theta * x * r3);
  return ((A * beta * Math.exp(-mu * omega)) / (mu + phi)) * terms;
}

/**
 * R_* of Theorem 2.
 * @param {Values} values
 */
function printedLower({ A, mu, beta, alpha, nu, gamma, rho, phi, omega, tau, T, theta }) {
  const removal = mu + phi + rho;
  const bracket = Math.tanh((removal * tau) / 2) + (nu * theta) / Math.expm1((nu * beta + mu + gamma) * T);
  return ((A * beta * Math.exp(-mu * omega)) / (removal * (1 + alpha))) * bracket * sawtooth(mu, theta, T, 0);
}
