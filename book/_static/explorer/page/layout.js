// The explorer's HTML. What has the class "full" is left out of the primer's small one.

/** @param {import("../papers/paper.js").Paper} paper */
export function layout(paper) {
  const labels = Object.entries(paper.labels);
  const readings = labels.map(
    ([name, label]) => `<span>${name === "r0" ? "exact " : ""}${label} = <b data-reading="${name}"></b></span>`,
  );
  const keys = labels.map(
    ([, label], k) =>
      `<span><svg width="26" height="10" aria-hidden="true"><path class="line-${k}" d="M0,5H26"/></svg> ${label}</span>`,
  );
  const form = `<label class="switch"><input type="checkbox" name="as_printed"> Use ${paper.printed}</label>`;
  return `
    <p class="fault" data-part="address" role="alert"></p>
    <label class="full choice">Case <select data-part="presets" autocomplete="off"></select></label>
    ${paper.printed ? form : ""}
    <div class="bench">
      <div class="results">
        <div class="at-hand">
          <div class="chart answer" data-part="infectious"></div>
          <p class="readings answer">${readings.join("")}</p>
          <p class="note" data-part="own-start" hidden>This run has its preset’s own start.
            <button type="button" data-part="release">Use the sliders’</button></p>
          <p class="working">Computing…</p>
        </div>
        <div class="told">
          <p class="full actions">
            <label class="switch"><input type="checkbox" name="scale"> Logarithmic scale</label>
            <button type="button" data-part="pin">Pin this curve</button>
            <button type="button" data-part="unpin" hidden>Unpin</button>
          </p>
          <p class="full note" data-part="pinned"></p>
          <div class="meaning answer" data-part="story" aria-live="polite"></div>
          <p class="note" data-part="arriving" hidden>Here the first cases arrive at t = 0. Had there always been so many,
            the exposed and the recovered would not fit in the population.</p>
          <div data-part="instead" hidden>Python can try: <pre data-part="fallback"></pre></div>
        </div>
      </div>
      <div class="controls">
        <div data-part="main"></div>
        <details class="full"><summary>The other parameters</summary><div data-part="others"></div></details>
        <details class="full" data-part="start"><summary>The start, and the length of the run</summary>
          <div data-part="starting"></div>
        </details>
      </div>
    </div>
    <div class="full pair">
      <div>
        <label class="choice">Thresholds against <select data-part="against" autocomplete="off"></select></label>
        <div class="chart" data-part="thresholds"></div>
        <p class="readings">${keys.join("")}</p>
        <p class="note" data-part="gaps" hidden>A gap is a value that is not allowed, or too hard for the browser.</p>
      </div>
      <div class="chart answer" data-part="susceptible"></div>
    </div>
    <p class="full actions">
      <button type="button" data-part="command">Copy as a command</button>
      <button type="button" data-part="python">Copy as Python</button>
      <button type="button" data-part="csv">Save the run as CSV</button>
      <button type="button" data-part="svg">Save the chart as SVG</button>
    </p>
    <p class="full note" data-part="copied" role="status"></p>
    <pre class="full" data-part="text" tabindex="0" hidden></pre>`;
}
