// The case on the page in three other forms: a command, Python, and CSV.

/** @import { Table } from "../answers.js" */
/** @import { Paper, Values } from "../papers/paper.js" */
/** @import { Shown } from "./pictures.js" */
/** @import { Case, Chapter, State } from "./state.js" */

/** @param {Values} values */
function ofParametersCell({ until, as_printed, ...parameters }) {
  return Object.entries(parameters);
}

/**
 * Empty for a case that the command cannot ask for: the printed equations, or a start of its own.
 * @param {string} key
 * @param {Case} state
 */
export function asCommand(key, { values, history }) {
  if (values.as_printed || history) return "";
  const flags = ofParametersCell(values).map(([name, value]) => `-p ${name} ${value}`);
  return `seirs run ${key} ${flags.join(" ")}`;
}

/**
 * @param {Chapter} chapter
 * @param {Paper} paper
 * @param {State} state
 */
export function asPython({ key, histories }, paper, { values, history, scale }) {
  const lines = [`from seirs_lib.papers import ${key}`, "", `case = ${key}.case(`];
  lines.push(...ofParametersCell(values).map(([name, value]) => `    ${name}=${value},`), ")");
  lines.push(`print("R0${values.as_printed ? " of the consistent form" : ""} =", case.model.r0())`);
  if (values.as_printed) lines.push("case = case.but(as_printed=True)");
  if (history) lines.push(...ownStart(paper, values, histories[history]));
  lines.push(`run = case.run(until=${values.until})`);
  lines.push(`run.plot("I"${scale === "log" && !values.as_printed ? ", log=True" : ""})`);
  return `${lines.join("\n")}\n`;
}

/**
 * @param {Paper} paper
 * @param {Values} values
 * @param {Table} table
 */
function ownStart(paper, values, table) {
  const { names, population } = paper.system(values);
  const column = (/** @type {number} */ k) => table.map((row) => Number((row[k + 1] * population).toPrecision(15)));
  if (table.length <= 2) {
    const state = names.map((name, k) => `${name}=${column(k).at(-1)}`).join(", ");
    const kind = table.length === 1 ? "Always" : "Arriving";
    return ["", `from seirs_lib import ${kind}`, "", `case = case.but(start=${kind}(${state}))`];
  }
  return [
    "",
    "import numpy as np",
    "",
    `times = np.array([${table.map(([t]) => t).join(", ")}])`,
    "history = {",
    ...names.map((name, k) => `    "${name}": np.array([${column(k).join(", ")}]),`),
    "}",
    "logs = {name: np.log(np.maximum(x, 1e-300)) for name, x in history.items()}",
    "case = case.but(start=lambda t: {name: np.exp(np.interp(t, times, x)) for name, x in logs.items()})",
  ];
}

/**
 * The points that are drawn, each with the parameters. Where I is below 1e-308 it is 0, and log10_I keeps its size.
 * @param {Shown} shown
 */
export function asCsv({ run, values }) {
  const columns = { t: run.t, ...run.values, log10_I: run.log10I };
  const cell = (/** @type {number} */ value) => (Number.isFinite(value) ? Number(value.toPrecision(12)) : "");
  const header = [...Object.keys(columns), ...Object.keys(values)];
  const rows = Array.from(run.t, (_, k) => [
    ...Object.values(columns).map((column) => cell(column[k])),
    ...Object.values(values),
  ]);
  return [header, ...rows].map((row) => `${row.join(",")}\n`).join("");
}

/**
 * @param {string} name
 * @param {string} type
 * @param {string} text
 */
export function save(name, type, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type }));
  link.download = name;
  link.click();
}
