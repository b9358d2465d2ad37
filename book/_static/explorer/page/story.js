// What happens, in words. The sentences are HTML, made of our own words and of numbers alone.

import { extent } from "./chart.js";
import { fromLog, short } from "./digits.js";

/** @import { CaseAnswer } from "../answers.js" */
/** @import { Run } from "../numerics/run.js" */
/** @import { Paper, Theorem, Values } from "../papers/paper.js" */

const NEAR = 5e-5; // a number this near 1 may, for all that we know, lie on the other side

const isNearOne = (/** @type {number} */ number) => Math.abs(number - 1) < NEAR;

/**
 * @param {Paper} paper
 * @param {Values} values
 * @param {CaseAnswer} answer
 */
export function story(paper, values, { start, run, numbers }) {
  const subject = paper.counts === "fraction" ? "the infectious fraction" : "the number of infectious people";
  const seen = whatHappens(run, subject, Boolean(values.as_printed));
  if (!numbers) return [seen, "The browser cannot find the reproduction numbers for these values."];
  const applying = paper.theorems.filter((theorem) => applies(theorem, values, start, numbers));
  const said = applying.map(({ name, number, side, since, says }) => {
    const hypothesis = since ?? `${paper.labels[number]} ${side === "<" ? "&lt;" : "&gt;"} 1`;
    return `<b>${name}</b> applies, since ${hypothesis}. It says that ${says}.`;
  });
  const unsure = paper.theorems.find((theorem) => isNearOne(numbers[theorem.number]));
  if (unsure) said.push(`The browser cannot tell whether ${unsure.name} applies: its number is too near 1.`);
  if (said.length === 0) said.push(noTheorem(numbers.r0, values));
  return [`${invasion(numbers.r0, values)} ${seen}`, ...said];
}

/**
 * The primer's one idea.
 * @param {CaseAnswer} answer
 */
export function shortStory({ run, numbers }) {
  const r0 = numbers?.r0 ?? Number.NaN;
  if (isNearOne(r0)) return ["Each case infects one other, so the disease is on the edge."];
  const each = `Each case infects ${short(r0, Math.abs(r0 - 1) < 0.01 ? 6 : 3)} others`;
  if (r0 < 1) return [`${each}, which is fewer than one. <b>The ten cases dwindle.</b>`];
  const peak = extent(run.log10I).high;
  const outcome =
    peak > run.log10I[0]
      ? `<b>The disease spreads</b>, with up to ${fromLog(peak, 2)} infectious at once.`
      : "<b>The disease can take hold, but only just.</b> The curve drops at first, as the newly infected are not yet infectious.";
  return [`${each}, which is more than one. ${outcome}`];
}

/**
 * @param {Theorem} theorem
 * @param {Values} values
 * @param {number[]} start
 * @param {Values} numbers
 */
function applies({ number, side, provided }, values, start, numbers) {
  const isOnSide = side === "<" ? numbers[number] < 1 : numbers[number] > 1;
  return isOnSide && !isNearOne(numbers[number]) && (provided?.(values, start) ?? true);
}

/**
 * @param {number} r0
 * @param {Values} values
 */
function noTheorem(r0, values) {
  const caution = " R₀ &lt; 1 alone does not say what becomes of an established disease.";
  return `<b>No theorem applies.</b>${r0 < 1 && !values.as_printed ? caution : ""}`;
}

/**
 * @param {number} r0
 * @param {Values} values
 */
function invasion(r0, values) {
  if (values.as_printed) return "The printed equations have no R₀, so the one shown is that of the consistent form.";
  if (isNearOne(r0)) return "R₀ is too near 1 for the browser to tell whether a few cases can invade.";
  return r0 > 1 ? "R₀ &gt; 1, so a few cases can invade." : "R₀ &lt; 1, so a few cases cannot invade.";
}

/**
 * What the run shows. A run is finite, so this says nothing of what comes after it.
 * @param {Run} run
 * @param {string} subject
 * @param {boolean} isAsPrinted Only the printed equations can go below zero, or blow up
 */
function whatHappens({ t, log10I, stopped }, subject, isAsPrinted) {
  const end = t.at(-1) ?? 0;
  const negative = t[log10I.findIndex(Number.isNaN)];
  const isNegative = negative !== undefined && (isAsPrinted || !stopped);
  const warning = isNegative ? `In this run I goes below zero, by year ${short(negative)}. ` : "";
  if (stopped === "blow-up" && isNegative) {
    return `${warning}The browser cannot follow the run past year ${short(end)}, where it blows up.`;
  }
  if (stopped) return `${warning}The browser’s solver gave up at year ${short(end)}: the run needs too many steps.`;
  if (warning) return warning;
  if (log10I.every((height) => height === -Infinity)) return "Nobody is ever infected in this run.";

  const quarter = (/** @type {number} */ k) => {
    const first = t.findIndex((time) => time >= (end * (k - 1)) / 4);
    const last = t.findIndex((time) => time >= (end * k) / 4);
    return extent(log10I.subarray(first, last + 1));
  };
  const [third, last] = [quarter(3), quarter(4)];
  const final = fromLog(log10I[log10I.length - 1], 2);
  const doubling = Math.log10(2);
  if (last.high < third.high - doubling && last.low < third.low) {
    return `By the end of this run, ${subject} is down to ${final}.`;
  }
  if (last.low > third.low + doubling && last.high > third.high) {
    return `By the end of this run, ${subject} is up to ${final}.`;
  }
  const [low, high] = [fromLog(last.low, 2), fromLog(last.high, 2)];
  return `In the last quarter of this run, ${subject} ${low === high ? `is about ${low}` : `ranges from ${low} to ${high}`}.`;
}
