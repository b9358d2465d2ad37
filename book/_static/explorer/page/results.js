// The side of the explorer that answers: it asks the workers, and shows what they say.

import { Background } from "./background.js";
import { onPaper, watchSizes } from "./chart.js";
import { reading } from "./digits.js";
import { along, drawRun, drawThresholds } from "./pictures.js";
import { brokenRule, fromQuery } from "./state.js";
import { shortStory, story } from "./story.js";

/** @import { answerCase, CaseAnswer, ThresholdsAnswer } from "../answers.js" */
/** @import { Paper, Parameter, Values } from "../papers/paper.js" */
/** @import { Shown } from "./pictures.js" */
/** @import { Case, Chapter, State } from "./state.js" */

/** @typedef {Parameters<typeof answerCase>[0] & Case} CaseQuestion */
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
    /** @type {{case: string, chart: string, pin: string | null}} The last questions, which need not be asked again */
    this.asked = { case: "", chart: "", pin: null };
    this.isPinReady = true;
    /** @type {((shown: Shown) => void)[]} */
    this.waiting = [];

    const script = URL.createObjectURL(new Blob([chapter.worker], { type: "text/javascript" }));
    /** @type {Background<CaseQuestion, CaseAnswer>} */
    this.cases = new Background(script, (...reply) => this.showCase(...reply));
    /** @type {Background<CaseQuestion, CaseAnswer>} */
    this.pins = new Background(script, (...reply) => this.showPin(...reply));
    /** @type {Background<ChartQuestion, ThresholdsAnswer>} */
    this.charts = new Background(script, (...reply) => this.showLines(...reply));
    watchSizes(root.querySelectorAll(".chart"), () => this.draw());
  }

  /**
   * Act on the run of the present values, as soon as it and the pinned curve are drawn.
   * @param {(shown: Shown) => void} action
   */
  whenCurrent(action) {
    this.waiting.push(action);
    this.actIfCurrent();
  }

  actIfCurrent() {
    if (this.root.ariaBusy === "true" || !this.isPinReady) return;
    for (const action of this.waiting.splice(0)) {
      if (this.shown) action(this.shown);
      else part(this.root, "copied").textContent = "There is no run to save for these values.";
    }
  }

  /** @param {Case} state */
  question({ values, history }) {
    return { key: this.chapter.key, values, history, table: this.chapter.histories[history] };
  }

  /** @param {State} state */
  update(state) {
    const question = JSON.stringify([state.values, state.history]);
    this.isLog = state.scale === "log";
    if (state.pin !== this.asked.pin) this.askForPin(state.pin);
    if (question === this.asked.case) {
      this.draw();
    } else {
      this.asked.case = question;
      this.root.ariaBusy = "true"; // which dims the old answer
      for (const place of this.readings()) delete place.dataset.value;
      this.cases.ask(this.question(state));
    }
    if (!this.isSmall) this.askForLines(state);
  }

  /** @param {string | null} pin */
  askForPin(pin) {
    this.asked.pin = pin;
    this.pinned = null;
    this.isPinReady = pin === null;
    if (pin !== null) this.pins.ask(this.question(fromQuery(this.paper, this.chapter, pin).state));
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
  showCase(answer, isCurrent, { values, history }) {
    const { root, paper } = this;
    this.shown = answer && { ...answer, values, history };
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
    this.actIfCurrent();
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

  /**
   * @param {CaseAnswer | null} answer
   * @param {boolean} isCurrent
   * @param {CaseQuestion} question
   */
  showPin(answer, isCurrent, { values, history }) {
    if (isCurrent && this.asked.pin !== null) {
      this.pinned = answer && { run: answer.run, values, history };
      this.isPinReady = true;
      this.draw();
    }
    this.actIfCurrent();
  }

  /**
   * The chart of the infectious as a file. Its description gives the case.
   * @param {Shown} shown
   */
  asSvg(shown) {
    const { paper, pinned } = this;
    const description = `${this.chapter.key}, with ${settings(shown).join(", ")}. ${describePin(pinned, shown)}`;
    return onPaper(this.root, description.trim(), (place) => drawRun(place, "I", this.isLog, paper, shown, pinned));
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
    part(root, "pinned").textContent = describePin(pinned, shown);
    this.drawLines();
  }

  drawLines() {
    const { lines, shown } = this;
    if (!lines || !shown) return;
    const current = { value: shown.values[lines.parameter.name], numbers: shown.numbers };
    drawThresholds(part(this.root, "thresholds"), this.paper, lines.parameter, lines, current);
  }
}

/** @param {Case} state */
function settings({ values, history }) {
  const start = history ? `the start of the preset ${history}` : "the sliders’ start";
  return [...Object.entries(values).map((entry) => entry.join(" = ")), start];
}

/**
 * @param {Shown | null} pinned
 * @param {Shown} shown
 */
function describePin(pinned, shown) {
  if (!pinned) return "";
  const others = settings(pinned).filter((setting) => !settings(shown).includes(setting));
  if (others.length === 0) return "The curve is pinned. Change something, and compare.";
  return `The pinned curve, which is dashed, has ${others.join(", ")}.`;
}
