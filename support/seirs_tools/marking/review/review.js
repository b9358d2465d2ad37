// Send what is typed to `seirs review`, and say beside each box whether it is on disk.

/** @typedef {HTMLInputElement | HTMLTextAreaElement} Box Its `defaultValue` is what was last sent. */

const PAUSE = 200; // milliseconds without a key, after which a box is sent

const boxes = /** @type {Box[]} */ ([...document.querySelectorAll("[data-column]")]);
const socket = new WebSocket(`ws://${location.host}${location.pathname}marks`);
const opened = new Promise((resolve) => socket.addEventListener("open", resolve));
/** @type {Map<Box, number>} The boxes that are not yet saved, with their timers */
const unsaved = new Map();

/** @param {Box} box @param {string} words */
function say(box, words) {
  const mark = Number(box.value.replace(",", "."));
  const isSlip = box.dataset.most && !(mark >= 0 && mark <= Number(box.dataset.most));
  box.setCustomValidity(isSlip ? `Not a mark from 0 to ${box.dataset.most}.` : "");
  box.nextElementSibling?.replaceChildren(isSlip ? `${words} ${box.validationMessage}` : words);
  box.classList.toggle("wrong", isSlip || words.startsWith("Not"));
}

/** @param {Box} box */
async function send(box) {
  await opened;
  socket.send(JSON.stringify({ ...box.dataset, k: boxes.indexOf(box), value: box.value, was: box.defaultValue }));
  box.defaultValue = box.value;
}

/** @param {MessageEvent} event */
socket.onmessage = (event) => {
  const { k, id, value, was, problem, status, progress } = JSON.parse(event.data);
  const box = boxes[k];
  if (problem) {
    if (box.defaultValue === value) box.defaultValue = was;
    return say(box, `Not saved: ${problem}`);
  }
  if (box.value === value && box.defaultValue === value && unsaved.delete(box)) say(box, "Saved.");
  for (const line of document.querySelectorAll(`[data-status="${CSS.escape(id)}"]`)) line.textContent = status;
  document.getElementById("progress")?.replaceChildren(progress);
};

socket.onclose = () => {
  document.getElementById("alert")?.replaceChildren("seirs review has stopped. Run it again to go on marking.");
  for (const box of boxes) box.readOnly = true;
  for (const box of unsaved.keys()) say(box, "Not saved.");
};

window.onbeforeunload = (event) => (unsaved.size ? event.preventDefault() : undefined);

for (const [k, box] of boxes.entries()) {
  say(box, "");
  box.oninput = () => {
    clearTimeout(unsaved.get(box));
    unsaved.set(box, window.setTimeout(send, PAUSE, box));
    say(box, "Saving…");
  };
  box.onkeydown = (event) => {
    if (event.key !== "Enter" || !box.dataset.most) return;
    const next = [...boxes.slice(k + 1), ...boxes.slice(0, k)].find((other) => !other.validity.valid);
    if (next?.closest("article") !== box.closest("article")) next?.closest("article")?.scrollIntoView();
    next?.focus({ preventScroll: true });
  };
}
