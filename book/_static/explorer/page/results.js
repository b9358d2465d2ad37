// The side of the explorer that answers: it asks the workers, and shows what they say.

import { Background } from "./background.js";
import { watchSizes } from "./chart.js";
import { reading } from "./digits.js";
import { along, drawRun, drawThresholds } from "./pictures.js";
import { brokenRule } from "./state.js";
import { shortStory, story } from "./story.js";

/** @import { answerCase, CaseAnswer, ThresholdsAnswer } from "../answers.js" */
/** @import { Paper, Parameter, Values } from "../papers/paper.js" */
/** @import { Shown } from "./pictures.js" */
/** @import { Chapter, State } from "./state.js" */

/** @typedef {Parameters<typeof answerCase>[0]} CaseQuestion */
/** @typedef {{key: string, settings: (Values | null)[], parameter: Parameter, points: number[]}} ChartQuestion */

/**
 * @param {HTMLElement} root
 * @param {string} name
 */
export function part(root, name) {
  return /** @type {HTMLElement} */ (root.querySelector(`[data-part="${name}"]`));
}

export class Results {
  /**
   * @param {HTMLElement} root
   * @param {Paper} paper
   * @param {Chapter} chapter
   */
  constructor(root, paper, chapter) {
    this.root = root;
    this.paper = paper;
    this.chapter = chapter;
    this.isSmall = root.classList.contains("small");
    this.isLog = true;
    /** @type {(CaseAnswer & Shown) | null} */
    this.shown = null;
    /** @type {Shown | null} */
    this.pinned = null;
    /** @type {{parameter: Parameter, points: number[], numbers: ThresholdsAnswer} | null} */
    this.lines = null;
    this.asked = { case: "", chart: "" }; // the last questions, which need not be asked again

    const script = URL.createObjectURL(new Blob([chapter.worker], { type: "text/javascript" }));
    /** @type {Background<CaseQuestion, CaseAnswer>} */
    this.cases = new Background(script, (...reply) => this.showCase(...reply));
    /** @type {Background<ChartQuestion, ThresholdsAnswer>} */
    this.charts = new Background(script, (...reply) => this.showLines(...reply));
    watchSizes(root.querySelectorAll(".chart"), () => this.draw());
  }

  /** Whether what is shown belongs to the present values. */
  get isCurrent() {
    return this.root.ariaBusy === "false" && this.shown !== null;
  }

  /** @param {State} state */
  update(state) {
    const { key, histories } = this.chapter;
    const question = JSON.stringify([state.values, state.history]);
    this.isLog = state.scale === "log";
    if (question === this.asked.case) {
      this.draw();
    } else {
      this.asked.case = question;
      this.root.ariaBusy = "true"; // which dims the old answer
      for (const place of this.readings()) delete place.dataset.value;
      this.cases.ask({ key, values: state.values, table: histories[state.history] });
    }
    if (!this.isSmall) this.askForLines(state);
  }

  /** @param {State} state */
  askForLines({ values, against }) {
    const { paper } = this;
    const ofModel = [...paper.main, ...paper.others];
    const parameter = ofModel.find(({ name }) => name === against) ?? ofModel[0];
    const points = along(parameter, values[against]);
    const question = JSON.stringify([points, ofModel.map(({ name }) => name === against || values[name])]);
    if (question === this.asked.chart) return;
    this.asked.chart = question;
    const rules = paper.rules.filter((rule) => rule.of.every((name) => ofModel.some((each) => each.name === name)));
    const settings = points
      .map((point) => ({ ...values, [against]: point }))
      .map((setting) => (brokenRule({ ...paper, rules }, setting) ? null : setting));
    part(this.root, "thresholds").ariaBusy = "true";
    this.charts.ask({ key: this.chapter.key, settings, parameter, points });
  }

  readings() {
    return /** @type {NodeListOf<HTMLElement>} */ (this.root.querySelectorAll("[data-reading]"));
  }

  /**
   * An answer that is already out of date is drawn too, dimmed, so that the curve follows a moving slider.
   * @param {CaseAnswer | null} answer
   * @param {boolean} isCurrent
   * @param {CaseQuestion} question
   */
  showCase(answer, isCurrent, { values }) {
    const { root, paper } = this;
    this.shown = answer && { ...answer, values };
    for (const place of this.readings()) {
      const number = answer?.numbers?.[place.dataset.reading ?? ""];
      place.textContent = number === undefined ? "?" : reading(number);
      if (isCurrent && number !== undefined) place.dataset.value = String(number);
    }
    this.draw();
    if (!isCurrent) return;

    let sentences = ["The browser could not compute this case."];
    if (answer) sentences = this.isSmall ? shortStory(answer) : story(paper, values, answer);
    part(root, "story").innerHTML = sentences.map((sentence) => `<p>${sentence}</p>`).join("");
    part(root, "instead").hidden = this.isSmall || Boolean(answer?.numbers && !answer.run.stopped);
    part(root, "arriving").hidden = !answer?.areArriving;
    root.ariaBusy = "false";
  }

  /**
   * @param {ThresholdsAnswer | null} answer
   * @param {boolean} isCurrent
   * @param {ChartQuestion} question
   */
  showLines(answer, isCurrent, { parameter, points }) {
    this.lines = { parameter, points, numbers: answer ?? points.map(() => null) };
    part(this.root, "thresholds").ariaBusy = String(!isCurrent);
    part(this.root, "gaps").hidden = !this.lines.numbers.includes(null);
    this.drawLines();
  }

  /** @param {Shown | null} curve */
  pin(curve) {
    this.pinned = curve;
    part(this.root, "unpin").hidden = !curve;
    this.draw();
  }

  draw() {
    const { root, paper, shown, pinned } = this;
    if (!shown) {
      for (const chart of root.querySelectorAll(".chart.answer")) chart.replaceChildren();
      return;
    }
    drawRun(part(root, "infectious"), "I", this.isLog, paper, shown, pinned);
    if (this.isSmall) return;
    drawRun(part(root, "susceptible"), "S", false, paper, shown, pinned);
    part(root, "pinned").textContent = pinned ? describePin(pinned, shown) : "";
    this.drawLines();
  }

  drawLines() {
    const { lines, shown } = this;
    if (!lines || !shown) return;
    const current = { value: shown.values[lines.parameter.name], numbers: shown.numbers };
    drawThresholds(part(this.root, "thresholds"), this.paper, lines.parameter, lines, current);
  }
}

/**
 * @param {Shown} pinned
 * @param {Shown} shown
 */
function describePin(pinned, shown) {
  const others = Object.entries(pinned.values).filter(([name, value]) => value !== shown.values[name]);
  if (others.length === 0) return "The curve is pinned. Change something, and compare.";
  return `The pinned curve, which is dashed, has ${others.map((entry) => entry.join(" = ")).join(", ")}.`;
}
