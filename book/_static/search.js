// Adds to Sphinx's search: the claims that it names, the library's names as people type them, and excerpts.
{
  /**
   * What book/_ext/search.py writes into the page.
   * @typedef {object} Searchable
   * @property {{id: string, paper: string, html: string}[]} claims
   * @property {Record<string, Section[]>} pages
   * @property {Record<string, string>} formulas The MathML of each formula, by its TeX
   */

  /** @typedef {{anchor: string, heading: string, passages: string[]}} Section A formula is TeX, between two NULs */

  const FILLERS = ["of", "in", "the", "s", "et", "al", "and"];
  const EXCERPT = { before: 24, after: 60 }; // in words and spaces

  /** @type {Searchable} */
  const { claims, pages, formulas } = JSON.parse(document.getElementById("searchable")?.textContent ?? "");
  const query = new URLSearchParams(location.search).get("q") ?? "";
  const asked = terms(query).filter((term) => !FILLERS.includes(term));
  const stemmer = new (Reflect.get(window, "Stemmer"))();
  const stems = asked.map((term) => stemmer.stemWord(term).replace(/i$/, "")); // the stem of "theory" is "theori"

  /**
   * The words and numbers in a text, in lower case and without accents. "Lemma5.4" has "lemma" and "5.4".
   * @param {string} text
   * @returns {string[]}
   */
  function terms(text) {
    const plain = text.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "");
    return plain.match(/\p{L}+|\d+(\.\d+)*/gu) ?? [];
  }

  /** Sphinx leaves numbers out of a search. Beside a number, a word such as "paper" need not fit: the best fits count. */
  function namedClaims() {
    const numbers = asked.filter((term) => /\d/.test(term));
    const needed = numbers.length > 0 ? numbers : asked;
    const fits = claims.map(({ id, paper }) => {
      const own = terms(`${id} ${paper}`);
      const isNamed = needed.every((term) => own.includes(term)) && asked.some((term) => terms(id).includes(term));
      return isNamed ? asked.filter((term) => own.includes(term)).length : 0;
    });
    const best = Math.max(1, ...fits);
    return claims.filter((_, k) => fits[k] === best);
  }

  function listClaims() {
    const items = namedClaims().map(({ html }) => `<li>${html}</li>`);
    if (items.length === 0) return;
    const list = `<ul class="claims" aria-label="Claims">${items.join("")}</ul>`;
    document.getElementById("search-results")?.insertAdjacentHTML("afterbegin", list);
  }

  /** The pages write `sl.critical` for what the reference calls `seirs_lib.critical`. Such a name comes first. */
  function findLibraryNames() {
    if (!/[a-z]\.[a-z]/i.test(query)) return;
    // @ts-expect-error: Sphinx's searchtools.js declares it
    const search = Search;
    const usual = search.query;
    search.query = (/** @type {string} */ words) => usual(words.replace(/\bsl\./g, "seirs_lib."));
    Object.assign(Reflect.get(window, "Scorer"), { objNameMatch: 200, objPartialMatch: 100 });
  }

  /**
   * How many of the words asked for are in a text, whatever their endings.
   * @param {string} text
   */
  function hits(text) {
    const found = terms(text);
    return stems.filter((stem) => found.some((term) => term.startsWith(stem))).length;
  }

  /**
   * The formulas, words and spaces of a text.
   * @param {string} text
   */
  function pieces(text) {
    return text.match(/\0[^\0]*\0|[^\0\s]+|\s+/g) ?? [];
  }

  /** @param {string} piece */
  function shown(piece) {
    const element = document.createElement(hits(piece) ? "b" : "span");
    if (piece.startsWith("\0")) element.innerHTML = formulas[piece.slice(1, -1)];
    else element.textContent = piece;
    return element;
  }

  /**
   * The words of a passage around the first that was asked for.
   * @param {string} passage
   */
  function excerpt(passage) {
    const all = pieces(passage);
    const hit = all.findIndex(hits);
    const first = Math.max(hit - EXCERPT.before, 0);
    const last = hit + EXCERPT.after;
    const paragraph = Object.assign(document.createElement("p"), { className: "context" });
    paragraph.append(first > 0 ? "…" : "", ...all.slice(first, last).map(shown), last < all.length ? "…" : "");
    return paragraph;
  }

  /**
   * Give one of Sphinx's results its best passage, and lead it to that passage's section.
   * @param {HTMLLIElement} item
   */
  function addExcerpt(item) {
    const link = item.getElementsByTagName("a")[0];
    const [page, anchor] = (link.getAttribute("href") ?? "").split(/\.html#?/);
    const sections = (pages[page] ?? []).filter((section) => !anchor || section.anchor === anchor);
    const found = sections.flatMap((section) => section.passages.map((passage) => ({ section, passage })));
    if (found.length === 0) return;
    const counts = found.map(({ passage }) => hits(passage));
    const { section, passage } = found[counts.indexOf(Math.max(...counts))];
    const headings = new Set([pages[page][0].heading, section.heading]);
    link.setAttribute("href", `${page}.html#${section.anchor}`);
    link.replaceChildren(...pieces([...headings].join(" > ")).map(shown));
    item.append(excerpt(passage));
  }

  /** Sphinx lists its results one at a time. */
  function watchResults() {
    const observer = new MutationObserver((changes) => {
      for (const node of changes.flatMap(({ addedNodes }) => [...addedNodes])) {
        if (node instanceof HTMLLIElement) addExcerpt(node);
      }
    });
    observer.observe(document.getElementById("search-results") ?? document, { childList: true, subtree: true });
  }

  listClaims();
  findLibraryNames();
  watchResults();
}
