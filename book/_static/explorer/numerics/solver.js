// Runs a model with delays and pulses, by Dormand and Prince's Runge–Kutta method of order 5.
//
// The infected are counted in a unit that follows them down into a trough. So their error is relative
// to their size, below 1e-308 too.

import { Past, snapshot } from "./past.js";

/** @import { Snapshot } from "./past.js" */

/**
 * A model with its parameters filled in.
 * @typedef {object} System
 * @property {string[]} names The compartments, with the infected last
 * @property {number} healthy How many of them are not infected
 * @property {number} population Its size without the disease
 * @property {number} longestStep
 * @property {number[]} delays
 * @property {(t: number, now: Snapshot, before: Snapshot[], out: Float64Array) => void} slopes Fills `out`, with the
 *   slopes of the infected scaled as they are. `before` holds the state one delay ago, for each delay.
 * @property {(state: number[]) => number} [hidden] The exposed and recovered whom a constant history leaves
 * @property {{period: number, act: (y: Float64Array) => void}} [pulse]
 */

/** @typedef {(t: number) => number[]} History The state at times up to 0 */

const TOLERANCE = 5e-8;
const MOST_STEPS = 600_000;
const NEGLIGIBLE = 1e-12; // as a share of the population, or of the largest infected compartment
const INSTANT = 1e-11; // times that differ by this share are the same

const NODES = [0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1];
const STAGES = [
  [],
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
].map((weights) => Float64Array.from(weights));
const ERROR = Float64Array.of(71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40);
const BETWEEN = Float64Array.of(
  -12715105075 / 11282082432,
  0,
  87487479700 / 32700410799,
  -10690763975 / 1880347072,
  701980252875 / 199316789632,
  -1453857185 / 822651844,
  69997945 / 29380423,
);

/**
 * The steps from 0 to `until`. If the run ends early, `stopped` says why.
 * @param {System} system
 * @param {History} history
 * @param {number} until
 * @returns {{past: Past, stopped: "" | "steps" | "blow-up"}}
 */
export function solve(system, history, until) {
  const stepper = new Stepper(system, history);
  const { past } = stepper;
  for (const { time, isPulse } of stops(system, until)) {
    while (time - stepper.t > INSTANT * time) {
      if (stepper.tries > MOST_STEPS) return { past, stopped: "steps" };
      if (!stepper.advance(time)) return { past, stopped: "blow-up" };
    }
    if (isPulse) system.pulse?.act(stepper.y);
  }
  return { past, stopped: "" };
}

/**
 * The times that no step may cross: each pulse, and the echoes that the delays make of it and of the start.
 * @param {System} system
 * @param {number} until
 */
function* stops({ pulse, delays }, until) {
  if (pulse) {
    const T = pulse.period;
    const echoes = delays.flatMap((delay) => [delay, delay + delays[0]]);
    const phases = echoes.map((echo) => echo % T).sort((a, b) => a - b);
    for (let k = 0; k * T < until; k += 1) {
      yield { time: k * T, isPulse: k > 0 };
      for (const phase of phases) yield { time: Math.min(k * T + phase, until), isPulse: false };
    }
  }
  yield { time: until, isPulse: false };
}

class Stepper {
  /**
   * @param {System} system
   * @param {History} history
   */
  constructor(system, history) {
    const size = system.names.length;
    this.system = system;
    this.history = history;
    this.past = new Past(size);
    this.t = 0;
    this.y = Float64Array.from(history(0)); // with the infected in the unit
    this.logUnit = 0;
    this.unit = 1;
    this.tries = 0;
    this.longest = Math.min(system.longestStep, ...system.delays.filter((delay) => delay > 0));
    this.h = 1e-3 * this.longest;
    this.allSlopes = new Float64Array(NODES.length * size); // each stage's in turn
    this.slopes = NODES.map((_, stage) => this.allSlopes.subarray(stage * size, (stage + 1) * size));
    this.terms = new Float64Array(5 * size);
    this.now = snapshot(size);
    this.before = system.delays.map((delay) => (delay > 0 ? snapshot(size) : this.now));
    this.lastRead = system.delays.map(() => 0);
  }

  /**
   * Try one step towards `stop`, and choose the length of the next. False if the solution has blown up.
   * @param {number} stop
   */
  advance(stop) {
    const h = Math.min(this.h, stop - this.t);
    const shortest = INSTANT * (1 + this.t);
    this.tries += 1;
    this.takeStages(h);
    const error = this.error(h);
    const isAccepted = error <= 1 || (h <= shortest && Number.isFinite(error)); // a history may jump
    if (isAccepted) this.accept(h, error > 1);
    if (!isAccepted || h === this.h) {
      const factor = Number.isFinite(error) ? Math.min(Math.max(0.9 * error ** -0.2, 0.2), 5) : 0.2;
      this.h = Math.min(Math.max(factor * h, shortest), this.longest);
    }
    if (!isAccepted) return h > shortest || this.raiseUnit();
    return Math.abs(this.now.y[0]) + Math.abs(this.now.y[this.y.length - 1]) < 1e4 * this.system.population;
  }

  /** Earlier cases can be too many to count in the unit of a deep trough. False if the unit is not the cause. */
  raiseUnit() {
    if (this.logUnit >= 0) return false;
    this.changeUnit(1e100);
    return true;
  }

  /** @param {number} factor By which the unit of the infected grows */
  changeUnit(factor) {
    for (let k = this.system.healthy; k < this.y.length; k += 1) this.y[k] /= factor;
    this.logUnit += Math.log(factor);
    this.unit = Math.exp(this.logUnit);
  }

  /**
   * Fill `slopes`. The last stage leaves the state at the end of the step in `now`.
   * @param {number} h
   */
  takeStages(h) {
    const { system, now, y } = this;
    const margin = Math.min(INSTANT * (1 + this.t), h / 4); // so that a jump is read from this step's side
    for (let stage = 0; stage < NODES.length; stage += 1) {
      for (let k = 0; k < y.length; k += 1) {
        now.scaled[k] = y[k] + h * this.weighted(STAGES[stage], k);
        now.y[k] = k < system.healthy ? now.scaled[k] : now.scaled[k] * this.unit;
      }
      const t = this.t + Math.min(Math.max(NODES[stage] * h, margin), h - margin);
      for (let k = 0; k < system.delays.length; k += 1) {
        if (system.delays[k] > 0) this.recall(k, t - system.delays[k]);
      }
      system.slopes(t, now, this.before, this.slopes[stage]);
    }
  }

  /**
   * @param {Float64Array} weights
   * @param {number} compartment
   */
  weighted(weights, compartment) {
    const { allSlopes } = this;
    const size = this.y.length;
    let sum = 0;
    for (let stage = 0; stage < weights.length; stage += 1)
      sum += weights[stage] * allSlopes[stage * size + compartment];
    return sum;
  }

  /**
   * Put the state at an earlier time into `before[slot]`.
   * @param {number} slot
   * @param {number} t
   */
  recall(slot, t) {
    const { past } = this;
    const { y, scaled } = this.before[slot];
    let logUnit = 0;
    if (t < 0) {
      y.set(this.history(t));
    } else {
      const step = past.find(t, this.lastRead[slot]);
      const share = (t - past.start(step)) / past.length(step);
      for (let k = 0; k < y.length; k += 1) y[k] = past.value(step, k, share);
      logUnit = past.logUnit(step);
      this.lastRead[slot] = step;
    }
    const isSameUnit = logUnit === this.logUnit;
    for (let k = this.system.healthy; k < y.length; k += 1) {
      scaled[k] = isSameUnit || y[k] === 0 ? y[k] : y[k] * Math.exp(logUnit - this.logUnit);
      y[k] *= isSameUnit ? this.unit : Math.exp(logUnit);
    }
  }

  /**
   * The step's largest relative error, as a multiple of the tolerance.
   * @param {number} h
   */
  error(h) {
    const { system, y } = this;
    const end = this.now.scaled;
    const infection = this.largestInfected(end) + Number.MIN_VALUE / NEGLIGIBLE;
    let worst = 0;
    for (let k = 0; k < y.length; k += 1) {
      const floor = NEGLIGIBLE * (k < system.healthy ? system.population : infection);
      const size = Math.max(Math.abs(y[k]), Math.abs(end[k]), floor);
      // A new generation of cases can rise from almost nothing, and the next will read this step at its start too.
      const isReadLater = k >= system.healthy && system.delays.length > 0 && y[k] !== 0;
      const allowed = isReadLater ? Math.min(size, 100 * Math.abs(y[k])) : size;
      worst = Math.max(worst, Math.abs(h * this.weighted(ERROR, k)) / allowed);
    }
    return worst / TOLERANCE;
  }

  /** @param {Float64Array} state */
  largestInfected(state) {
    let largest = 0;
    for (let k = this.system.healthy; k < state.length; k += 1) largest = Math.max(largest, Math.abs(state[k]));
    return largest;
  }

  /**
   * Store the step's polynomials and move to its end. Change the unit if the infected have strayed far from it.
   * @param {number} h
   * @param {boolean} isForced Then its polynomials could swing below zero, so it is a line, by the trapezium rule
   */
  accept(h, isForced) {
    const { y, terms, slopes } = this;
    for (let k = 0; k < y.length; k += 1) {
      const end = isForced ? y[k] + (h * (slopes[0][k] + slopes[6][k])) / 2 : this.now.scaled[k];
      const change = end - y[k];
      const bend = h * slopes[0][k] - change;
      terms[5 * k] = y[k];
      terms[5 * k + 1] = change;
      terms[5 * k + 2] = bend;
      terms[5 * k + 3] = change - h * slopes[6][k] - bend;
      terms[5 * k + 4] = h * this.weighted(BETWEEN, k);
      if (isForced) terms.fill(0, 5 * k + 2, 5 * k + 5);
      y[k] = end;
    }
    this.past.add(this.t, h, this.logUnit, terms);
    this.t += h;
    const largest = this.largestInfected(y);
    if (largest > 1e30 || (largest > 0 && largest < 1e-30)) this.changeUnit(largest);
  }
}
