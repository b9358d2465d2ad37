// Starts the explorer. Where this does not run, the still picture stays.
//
// A page opened from disk may load neither modules nor a worker's file. So book/_ext/javascript.py joins
// these modules into one script, and worker.js with its imports into text that the page holds.

import { Explorer } from "./page/explorer.js";
import { PAPERS } from "./papers/all.js";

const root = document.getElementById("explorer");
if (root) {
  /** @type {import("./page/state.js").Chapter} */
  const chapter = JSON.parse(root.textContent ?? "");
  const explorer = new Explorer(root, PAPERS[chapter.key], chapter);
  root.classList.add("live");
  explorer.showIfAddressed();
}
