// The side of the explorer that listens: to its controls, to links in the text, and to the address.

import { Control } from "./control.js";
import { asCommand, asCsv, asPython, save } from "./exports.js";
import { layout } from "./layout.js";
import { part, Results } from "./results.js";
import { brokenRule, caseQuery, fromQuery, offered, parsed, Refusal, toQuery, UNTIL } from "./state.js";

/** @import { Paper, Parameter } from "../papers/paper.js" */
/** @import { Chapter, State } from "./state.js" */

const BETWEEN_ADDRESSES = 120; // milliseconds. Browsers ignore a page that rewrites its address too often.
const LONGEST_NAME = 200; // characters. Systems allow a file's name 255.

export class Explorer {
  /**
   * @param {HTMLElement} root
   * @param {Paper} paper
   * @param {Chapter} chapter
   */
  constructor(root, paper, chapter) {
    root.innerHTML = layout(paper);
    root.classList.toggle("small", paper.others.length === 0);
    this.root = root;
    this.paper = paper;
    this.chapter = chapter;
    this.state = fromQuery(paper, chapter, "").state;
    this.cases = new Map(chapter.presets.map(({ id, query }) => [id, fromQuery(paper, chapter, query).state]));
    this.results = new Results(root, paper, chapter);
    this.query = location.search; // as we last read or wrote it
    this.addressTimer = 0;
    this.presets = /** @type {HTMLSelectElement} */ (part(root, "presets"));
    this.against = /** @type {HTMLSelectElement} */ (part(root, "against"));
    this.controls = [
      ...this.addControls("main", paper.main),
      ...this.addControls("others", paper.others),
      ...this.addControls("starting", [...paper.starting, UNTIL]),
    ];
    this.listenToChoices();
    this.listenToButtons();
    this.listenToPage();
    this.readAddress();
  }

  /**
   * @param {string} place
   * @param {Parameter[]} parameters
   */
  addControls(place, parameters) {
    const controls = offered(parameters, this.chapter).map((each) => new Control(each, (text) => this.set(each, text)));
    part(this.root, place).append(...controls.map((control) => control.element));
    return controls;
  }

  /** @param {string} name */
  checkbox(name) {
    return /** @type {HTMLInputElement | null} */ (this.root.querySelector(`input[name="${name}"]`));
  }

  listenToChoices() {
    const { paper, chapter, presets, against } = this;
    presets.add(new Option("Your own", ""));
    presets.options[0].disabled = true;
    for (const { id, label } of chapter.presets) presets.add(new Option(label, id));
    presets.addEventListener("change", () => this.loadPreset(presets.value));

    for (const { name, symbol, meaning } of offered([...paper.main, ...paper.others], chapter)) {
      against.add(new Option(`${symbol}, ${meaning}`, name));
    }
    against.addEventListener("change", () => this.change({ against: against.value }));

    const [scale, printed] = [this.checkbox("scale"), this.checkbox("as_printed")];
    scale?.addEventListener("change", () => this.change({ scale: scale.checked ? "log" : "linear" }));
    printed?.addEventListener("change", () => {
      const values = { ...this.state.values, as_printed: Number(printed.checked) };
      this.change(printed.checked ? { values, scale: "linear" } : { values }); // I may go negative
    });
  }

  listenToButtons() {
    const { paper, chapter, results } = this;
    /** @type {Record<string, () => void>} */
    const actions = {
      release: () => this.change({ history: "" }),
      pin: () => this.change({ pin: caseQuery(paper, chapter, this.state) }),
      unpin: () => this.change({ pin: null }),
      command: () => this.copy(asCommand(chapter.key, this.state)),
      python: () => this.copy(asPython(chapter, paper, this.state)),
      csv: () => results.whenCurrent((shown) => save(`${this.fileName()}.csv`, "text/csv", asCsv(shown))),
      svg: () => results.whenCurrent((shown) => save(`${this.fileName()}.svg`, "image/svg+xml", results.asSvg(shown))),
    };
    for (const [name, action] of Object.entries(actions)) {
      const button = part(this.root, name);
      button.addEventListener("click", action);
      // The press takes the focus from a box, and the answer to its new value may move the button before the release.
      button.addEventListener("pointerdown", ({ pointerId }) => button.setPointerCapture(pointerId));
    }
  }

  /** The chapter, and what differs from its opening case. */
  fileName() {
    const changes = decodeURIComponent(caseQuery(this.paper, this.chapter, this.state))
      .split("&")
      .filter(Boolean);
    return [this.chapter.key, ...changes].join("_").slice(0, LONGEST_NAME);
  }

  listenToPage() {
    const links = [...document.querySelectorAll("a")].filter(
      (link) => link.dataset.preset && link.pathname === location.pathname,
    );
    addEventListener("popstate", ({ state }) => {
      if (location.search !== this.query) this.readAddress();
      const link = links[state?.followed];
      // Going back, the browser has yet to move to the address's anchor
      setTimeout(() => {
        link?.focus({ preventScroll: true });
        link?.scrollIntoView({ block: "center", behavior: "instant" });
      });
    });
    for (const [followed, link] of links.entries()) {
      link.addEventListener("click", (event) => {
        if (event.ctrlKey || event.metaKey || event.shiftKey) return; // it is to open elsewhere
        event.preventDefault();
        this.writeAddress();
        history.replaceState({ followed }, ""); // so that Back returns to this link, and to the earlier case
        this.follow(link);
      });
    }
  }

  /** @param {HTMLAnchorElement} link */
  follow(link) {
    const { pin } = this.state;
    history.pushState(null, "", link.href);
    this.readAddress();
    this.change({ pin });
    this.root.scrollIntoView({ behavior: "instant" });
    this.presets.focus({ preventScroll: true });
  }

  /** An address that sets a case leads to the explorer, unless it names another place. */
  showIfAddressed() {
    const isSet = toQuery(this.paper, this.chapter, this.state) || part(this.root, "address").textContent;
    if (isSet && !location.hash) location.replace("#explorer");
  }

  /**
   * Set one parameter from the reader's text. Returns the fault that prevents it, or "".
   * @param {Parameter} parameter
   * @param {string} text
   */
  set(parameter, text) {
    try {
      const called = this.results.isSmall ? parameter.symbol : parameter.name; // as its label has it
      const values = { ...this.state.values, [parameter.name]: parsed({ ...parameter, name: called }, text) };
      const broken = brokenRule(this.paper, values);
      if (!broken) this.change({ values });
      return broken?.message ?? "";
    } catch (error) {
      if (error instanceof Refusal) return error.message;
      throw error;
    }
  }

  /** @param {string} id */
  loadPreset(id) {
    const { values, history, scale } = this.cases.get(id) ?? this.state;
    this.change({ values, history, scale });
  }

  /** @param {Partial<State>} changes */
  change(changes) {
    this.state = { ...this.state, ...changes };
    part(this.root, "address").textContent = "";
    this.show();
    if (this.addressTimer) return;
    this.writeAddress();
    this.addressTimer = setTimeout(() => this.writeAddress(), BETWEEN_ADDRESSES);
  }

  readAddress() {
    clearTimeout(this.addressTimer);
    this.addressTimer = 0;
    const { state, problems } = fromQuery(this.paper, this.chapter, location.search);
    const warning = `Part of the address was ignored: ${problems.join(" Also, ")}`;
    part(this.root, "address").textContent = problems.length > 0 ? warning : "";
    this.query = location.search;
    this.state = state;
    this.show();
  }

  writeAddress() {
    clearTimeout(this.addressTimer);
    this.addressTimer = 0;
    const address = new URL(location.href);
    address.search = toQuery(this.paper, this.chapter, this.state);
    if (address.search === location.search) return;
    address.hash = "explorer";
    history.replaceState(null, "", address);
    this.query = location.search;
  }

  show() {
    const { root, paper, state } = this;
    for (const control of this.controls) {
      control.show(state.values[control.parameter.name]);
      control.disable(Boolean(state.history) && paper.starting.includes(control.parameter));
    }
    const isShown = (/** @type {State} */ { values, history }) =>
      history === state.history && Object.keys(values).every((name) => values[name] === state.values[name]);
    const matching = [...this.cases].filter(([, preset]) => isShown(preset)).map(([id]) => id);
    if (!matching.includes(this.presets.value)) this.presets.value = matching.at(-1) ?? "";
    this.against.value = state.against;
    Object.assign(this.checkbox("scale") ?? {}, { checked: state.scale === "log" });
    Object.assign(this.checkbox("as_printed") ?? {}, { checked: state.values.as_printed === 1 });
    part(root, "own-start").hidden = !state.history;
    part(root, "unpin").hidden = state.pin === null;
    const command = asCommand(this.chapter.key, state);
    part(root, "command").hidden = !command;
    part(root, "fallback").textContent = command || asPython(this.chapter, paper, state);
    part(root, "copied").textContent = "";
    part(root, "text").hidden = true;
    this.results.update(state);
  }

  /**
   * Put text on the clipboard, and show it too, since a browser may refuse.
   * @param {string} text
   */
  async copy(text) {
    Object.assign(part(this.root, "text"), { textContent: text, hidden: false });
    let outcome = "Copied.";
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      outcome = "The browser would not copy it, so here it is.";
    }
    part(this.root, "copied").textContent = outcome;
  }
}
