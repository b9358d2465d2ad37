// The explorer's state: what may go into it, and how it is written in the page's address.

import { logarithmic } from "../papers/paper.js";

/** @import { Table } from "../answers.js" */
/** @import { Paper, Parameter, Values } from "../papers/paper.js" */

/**
 * @typedef {object} State
 * @property {Values} values The parameters, `until`, and `as_printed` if the paper has two forms
 * @property {string} history The preset whose own start is used, or "" for that of the sliders
 * @property {string} scale "log" or "linear"
 * @property {string} against The parameter on the threshold chart's axis
 * @property {string | null} pin The case whose curve is pinned, written as a query
 */

/** @typedef {Pick<State, "values" | "history">} Case All that a run depends on */

/**
 * What the book's build writes into the page, from the notebook.
 * @typedef {object} Chapter
 * @property {string} key
 * @property {Values} defaults
 * @property {{id: string, label: string, query: string}[]} presets
 * @property {Record<string, Table>} histories
 * @property {string} worker Its code
 */

export const UNTIL = logarithmic("until", "t", "length of the run (years)", [1, 300], "[0.001, 10000]");

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** The bad input of a reader. Its message names the parameter. */
export class Refusal extends Error {}

/**
 * Those of a paper's parameters that this copy of the chapter has.
 * @param {Parameter[]} parameters
 * @param {Chapter} chapter
 */
export function offered(parameters, chapter) {
  return parameters.filter(({ name }) => name in chapter.defaults);
}

/**
 * @param {Parameter} parameter
 * @param {number} value
 */
export function isAllowed({ allowed, scale }, value) {
  const [low, high] = allowed.slice(1, -1).replace("∞", "Infinity").split(",").map(Number);
  const isAbove = allowed.startsWith("[") ? value >= low : value > low;
  const isBelow = allowed.endsWith("]") ? value <= high : value < high;
  return isAbove && isBelow && (scale !== "whole" || Number.isInteger(value));
}

/**
 * @param {Parameter} parameter
 * @param {string} text
 */
export function parsed(parameter, text) {
  const plain = text.trim().replaceAll("−", "-");
  if (!NUMBER.test(plain)) {
    throw new Refusal(`${parameter.name} must be a number, such as 0.8 or 5e-3, got ${quoted(text)}.`);
  }
  if (!isAllowed(parameter, Number(plain))) {
    const kind = parameter.scale === "whole" ? "be a whole number" : "lie";
    throw new Refusal(`${parameter.name} must ${kind} in ${parameter.allowed}, got ${quoted(text)}.`);
  }
  return Number(plain);
}

/** @param {string} text */
function quoted(text) {
  return `“${text.length > 40 ? `${text.slice(0, 40)}…` : text}”`;
}

/**
 * The first rule that these values break, in words, and the names in it.
 * @param {Paper} paper
 * @param {Values} values
 */
export function brokenRule(paper, values) {
  const rule = paper.rules.find(({ holds }) => !holds(values));
  const got = rule?.of.map((name) => `${name} = ${values[name]}`).join(", ");
  return rule && { names: rule.of, message: `${rule.words}, got ${got}.` };
}

/**
 * @param {Paper} paper
 * @param {Chapter} chapter
 * @returns {State}
 */
function opening(paper, chapter) {
  const values = paper.printed ? { ...chapter.defaults, as_printed: 0 } : { ...chapter.defaults };
  const scale = paper.theorems.length > 0 ? "log" : "linear";
  return { values, history: "", scale, against: paper.main[0].name, pin: null };
}

/**
 * The state in an address. What it leaves out, or gets wrong, keeps its opening value.
 * @param {Paper} paper
 * @param {Chapter} chapter
 * @param {string} query
 */
export function fromQuery(paper, chapter, query) {
  const state = opening(paper, chapter);
  const entries = new URLSearchParams(query.replaceAll("+", "%2B")); // as in 1e+2, where it is no space
  const problems = [];
  for (const name of new Set(entries.keys())) {
    try {
      if (entries.getAll(name).length > 1) throw new Refusal(`${quoted(name)} is set twice.`);
      setEntry(state, name, entries.get(name) ?? "", paper, chapter);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      problems.push(error.message);
    }
  }
  for (const _ of paper.rules) {
    const broken = brokenRule(paper, state.values);
    if (!broken) break;
    problems.push(broken.message);
    for (const name of broken.names) state.values[name] = chapter.defaults[name];
  }
  return { state, problems };
}

/**
 * @param {State} state
 * @param {string} name
 * @param {string} text
 * @param {Paper} paper
 * @param {Chapter} chapter
 */
function setEntry(state, name, text, paper, chapter) {
  const ofModel = offered([...paper.main, ...paper.others], chapter);
  const parameter = [...ofModel, ...paper.starting, UNTIL].find((each) => each.name === name);
  const oneOf = (/** @type {string[]} */ choices) => {
    if (choices.includes(text)) return text;
    throw new Refusal(`${name} must be one of ${choices.join(", ")}, got ${quoted(text)}.`);
  };
  if (parameter) state.values[name] = parsed(parameter, text);
  else if (name === "as_printed" && paper.printed) state.values.as_printed = Number(oneOf(["0", "1"]));
  else if (name === "scale") state.scale = oneOf(["log", "linear"]);
  else if (name === "against") state.against = oneOf(ofModel.map((each) => each.name));
  else if (name === "pin") state.pin = checkedPin(paper, chapter, text);
  else if (name === "history" && Object.hasOwn(chapter.histories, text)) state.history = text;
  else if (name === "history") throw new Refusal(`this chapter has no history ${quoted(text)}.`);
  else if (looksLikeParameter(name, text)) throw new Refusal(`this chapter has no parameter ${quoted(name)}.`);
}

/**
 * Mail and other sites add entries of their own to a link, such as utm_source=news. Those are no mistakes.
 * @param {string} name
 * @param {string} text
 */
function looksLikeParameter(name, text) {
  return NUMBER.test(text) && !name.startsWith("utm_");
}

/**
 * @param {Paper} paper
 * @param {Chapter} chapter
 * @param {string} query
 */
function checkedPin(paper, chapter, query) {
  const { state, problems } = fromQuery(paper, chapter, query);
  if (problems.length > 0) throw new Refusal(`in the pinned case, ${problems[0]}`);
  return caseQuery(paper, chapter, state);
}

/**
 * How a case differs from the opening one, whatever the view of it.
 * @param {Paper} paper
 * @param {Chapter} chapter
 * @param {Case} state
 */
export function caseQuery(paper, chapter, { values, history }) {
  return toQuery(paper, chapter, { ...opening(paper, chapter), values, history });
}

/**
 * All that differs from the opening state.
 * @param {Paper} paper
 * @param {Chapter} chapter
 * @param {State} state
 */
export function toQuery(paper, chapter, state) {
  const flat = (/** @type {State} */ { values, ...view }) => Object.entries({ ...values, ...view });
  const usual = Object.fromEntries(flat(opening(paper, chapter)));
  const changed = flat(state).filter(([name, value]) => value !== usual[name]);
  return String(new URLSearchParams(changed.map(([name, value]) => [name, String(value)])));
}
