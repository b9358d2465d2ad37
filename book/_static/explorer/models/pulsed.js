// What the two models with delays and pulses share: the sawtooth of S without the disease, and the exact R₀.

import { refined, TooHard } from "../numerics/refine.js";

/**
 * The periodic solution of u′ = rate·(1 − u), which loses the fraction θ every T, at `age` after a pulse.
 * @param {number} rate
 * @param {number} theta
 * @param {number} T
 * @param {number} age
 */
export function sawtooth(rate, theta, T, age) {
  const refilled = -Math.expm1(-rate * T);
  const after = ((1 - theta) * refilled) / (theta * Math.exp(-rate * T) + refilled);
  return after - (1 - after) * Math.expm1(-rate * age);
}

/**
 * How many are in a stage of fixed length, if they have always entered it at this rate.
 * @param {number} inflow
 * @param {number} length
 * @param {number} deathRate
 */
export function inStage(inflow, length, deathRate) {
  return (inflow * -Math.expm1(-deathRate * length)) / deathRate;
}

/**
 * A few cases obey I′(t) = infecting(t − ω)·I(t − ω) − removal·I(t).
 * @typedef {object} FewCases
 * @property {(age: number) => number} infecting At a time since the last pulse
 * @property {number} removal
 * @property {number} omega
 * @property {number} T
 */

/**
 * The number by which `infecting` must be divided for I to have the period T.
 * Such an I cannot tell a delay of ω from one of ω − T, so whole periods are taken off the delay.
 * @param {FewCases} cases
 * @param {number} tolerance
 */
export function pulsedR0({ infecting, removal, omega, T }, tolerance) {
  let r0 = 0; // each grid's answer is the guess for the next
  const onGrid = (/** @type {number} */ cells) => {
    const rates = new Float64Array(cells).map((_, k) => infecting(((k + 0.5) * T) / cells));
    const guess = r0 || rates.reduce((sum, rate) => sum + rate) / cells / removal;
    r0 = guess && settledDivisor(new Generations(rates, removal, omega % T, T), guess, tolerance / 4);
    return { r0 };
  };
  return refined(onGrid, 32 + removal * T, tolerance).r0;
}

/**
 * Follow the cases from period to period, and correct the divisor by their growth, until they repeat.
 * The true divisor then lies within the tolerance, since no part of them grows or falls by more.
 * @param {Generations} generations
 * @param {number} guess
 * @param {number} tolerance
 */
function settledDivisor(generations, guess, tolerance) {
  let divisor = guess;
  const mostWork = 500 / tolerance; // in cells. A rough answer, for the chart, must come sooner.
  for (let work = 0; work < mostWork; work += 100 + generations.rates.length) {
    const { growth, unevenness } = generations.followPeriod(divisor);
    if (Number.isNaN(growth)) return Number.NaN; // the grid is too coarse
    divisor *= Math.exp(growth / generations.inPeriod);
    if (Math.abs(growth) + unevenness < tolerance * generations.inPeriod) return divisor;
  }
  throw new TooHard();
}

/** A few cases on a grid of cells, in each of which people become infectious at a constant rate. */
class Generations {
  /**
   * @param {Float64Array} rates The rate of infecting in each cell of one period
   * @param {number} removal
   * @param {number} delay
   * @param {number} T
   */
  constructor(rates, removal, delay, T) {
    this.rates = rates;
    this.removal = removal;
    this.width = T / rates.length;
    this.lag = Math.floor(delay / this.width); // the delay is this many cells, and a part of one more
    this.part = delay / this.width - this.lag;
    this.inPeriod = T / (delay + 1 / removal);
    this.flows = new Float64Array(this.lag + 1 + rates.length);
    // The state between periods: the rates of infection in the last cells, and then I
    this.state = new Float64Array(this.lag + 2).fill(1);
    this.state[this.lag + 1] = 1 / removal;
  }

  /**
   * Move the state on by a period, at the same size. `growth` is the logarithm of the factor by which
   * it grew, and `unevenness` the furthest that any part of it strayed from that.
   * @param {number} divisor
   */
  followPeriod(divisor) {
    const { state } = this;
    const { next, logUnit } = this.afterPeriod(divisor);
    const factor = this.infected(next) / this.infected(state);
    let unevenness = 0;
    for (let k = 0; k < state.length; k += 1) {
      const change = next[k] / factor - state[k];
      if (state[k] > 1e-200) unevenness = Math.max(unevenness, Math.abs(change / state[k]));
      state[k] += 0.75 * change; // keeping some of the old state damps the waves that a sharp delay sustains
    }
    return { growth: Math.log(factor) + logUnit, unevenness };
  }

  /**
   * The exposed and the infectious together.
   * @param {Float64Array} state
   */
  infected(state) {
    let people = state[this.lag + 1] + this.part * this.width * state[0];
    for (let k = 1; k <= this.lag; k += 1) people += this.width * state[k];
    return people;
  }

  /**
   * The state one period later, in units of exp(logUnit).
   * @param {number} divisor
   */
  afterPeriod(divisor) {
    const { rates, removal, lag, part, flows, state } = this;
    const leaves = -Math.expm1(-removal * this.width);
    const ofStart = leaves / (removal * this.width); // the mean of I in a cell, for each unit of I at its start
    const ofInflow = (1 - ofStart) / removal; // and for each unit of inflow
    const own = lag === 0 ? 1 - part : 0; // the share of a cell's infections that end their delay in it
    let I = state[lag + 1];
    let logUnit = 0;
    flows.fill(0).set(state.subarray(0, lag + 1));
    for (let k = 0; k < rates.length; k += 1) {
      const rate = rates[k] / divisor;
      const earlier = part * flows[k] + (1 - part) * flows[k + 1];
      const infections = (rate * (ofStart * I + ofInflow * earlier)) / Math.max(1 - rate * ofInflow * own, 0);
      flows[k + lag + 1] = infections;
      I += leaves * ((earlier + own * infections) / removal - I);
      if (k % (lag + 32) === 0 && (I > 1e50 || I < 1e-50)) {
        const unit = flows.subarray(k + 1, k + lag + 2).reduce((a, b) => Math.max(a, b), I);
        for (let recent = k + 1; recent < k + lag + 2; recent += 1) flows[recent] /= unit;
        I /= unit;
        logUnit += Math.log(unit);
      }
    }
    const next = new Float64Array(state.length);
    next.set(flows.subarray(rates.length));
    next[lag + 1] = I;
    return { next, logUnit };
  }
}
