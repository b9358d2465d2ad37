// Send what is typed to `seirs review`, and say beside each box whether it is on disk.

/** @typedef {HTMLInputElement | HTMLTextAreaElement} Box Its `defaultValue` is what was last sent. */

const PAUSE = 200; // milliseconds without a key, after which a box is sent

const boxes = /** @type {Box[]} */ ([...document.querySelectorAll("[data-column]")]);
const socket = new WebSocket(`ws://${location.host}${location.pathname}marks`);
const opened = new Promise((resolve) => socket.addEventListener("open", resolve));
/** @type {Map<Box, number>} The boxes that are not yet saved, with their timers */
const unsaved = new Map();

/** @param {Box} box @param {string} words @param {string} fault */
function say(box, words, fault = "") {
  box.nextElementSibling?.replaceChildren(`${words} ${fault}`);
  box.ariaInvalid = String(Boolean(fault));
}

/** @param {Box} box */
async function send(box) {
  await opened;
  socket.send(JSON.stringify({ ...box.dataset, k: boxes.indexOf(box), value: box.value, was: box.defaultValue }));
  box.defaultValue = box.value;
}

/** @param {MessageEvent} event */
socket.onmessage = (event) => {
  const { k, value, was, problem, slip, progress } = JSON.parse(event.data);
  const box = boxes[k];
  if (problem) {
    if (box.defaultValue === value) box.defaultValue = was;
    return say(box, "Not saved:", problem);
  }
  if (box.value === value && box.defaultValue === value && unsaved.delete(box)) say(box, "Saved.", slip);
  document.getElementById("progress")?.replaceChildren(progress);
};

socket.onclose = () => {
  document.getElementById("alert")?.replaceChildren("seirs review has stopped. Run it again to go on marking.");
  for (const box of boxes) box.readOnly = true;
  for (const box of unsaved.keys()) say(box, "", "Not saved.");
};

window.onbeforeunload = (event) => (unsaved.size ? event.preventDefault() : undefined);

for (const [k, box] of boxes.entries()) {
  box.oninput = () => {
    clearTimeout(unsaved.get(box));
    unsaved.set(box, window.setTimeout(send, PAUSE, box));
    say(box, "Saving…");
  };
  box.onkeydown = (event) => {
    if (event.key !== "Enter" || !box.matches("input")) return;
    const later = [...boxes.slice(k + 1), ...boxes.slice(0, k)];
    const next = later.find((other) => other.matches(":invalid, [aria-invalid=true]"));
    if (next?.closest("article") !== box.closest("article")) next?.closest("article")?.scrollIntoView();
    next?.focus({ preventScroll: true });
  };
}
