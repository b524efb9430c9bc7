// This script moves through the two texts without moving the page. Without it, the links still lead to their targets.
"use strict";

// After a jump, the passage stands this share of the way down its pane, so that the words before the break show too.
const SHARE_ABOVE_PASSAGE = 0.3;
// A passage that starts nearer to a side than this share of its pane's width is hard to spot.
const SHARE_NEAR_A_SIDE = 1 / 6;
// A partner is brought into view with about one line of text above and below it.
const PIXELS_AROUND_PARTNER = 30;
const STEP_BY_KEY = { n: 1, p: -1 };

let lastPane = null;

// A pane is the scrolling box of one text. A passage is a link, and its target is its partner in the other pane.
const paneOf = (element) => element.closest(".text");
const targetOf = (link) => document.getElementById(link.getAttribute("href").slice(1));
const startOf = (passage) => passage.getClientRects()[0];
const isShown = (element) => element.offsetParent !== null;

/** Returns the pane that the reader used last, or else the output's pane in the view that is shown. */
function activePane() {
  if (lastPane && isShown(lastPane)) return lastPane;
  return [...document.querySelectorAll(".text")].find(isShown);
}

/** Scrolls the window as little as it takes to show what lies from `top` to `bottom` pixels below its top edge. */
function reveal(top, bottom) {
  if (top < 0) window.scrollBy(0, top);
  else if (bottom > window.innerHeight) window.scrollBy(0, Math.min(top, bottom - window.innerHeight));
}

/** Scrolls a passage's pane, so that the point `share` of the way down the passage is `depth` pixels below the top. */
function scrollPaneTo(passage, share, depth) {
  const pane = paneOf(passage);
  const frame = pane.getBoundingClientRect();
  const box = passage.getBoundingClientRect();
  pane.scrollTop += box.top + share * box.height - frame.top - depth;
  // If the passage starts out of view, or near a side, its start is scrolled to the middle.
  const start = startOf(passage);
  const edge = pane.dir === "rtl" ? start.right : start.left;
  const margin = frame.width * SHARE_NEAR_A_SIDE;
  if (edge < frame.left + margin || edge > frame.right - margin) pane.scrollLeft += edge - frame.left - frame.width / 2;
}

/** Shows `message` beside the buttons of the view that has `pane`. */
function showStatus(pane, message) {
  const status = pane.closest(".reader").querySelector("output");
  if (status) status.value = message;
}

/** Outlines `passage` and its partner, and says which break the passage follows. */
function select(passage) {
  lastPane = paneOf(passage);
  for (const outlined of document.querySelectorAll(".current")) outlined.classList.remove("current");
  passage.classList.add("current");
  targetOf(passage).classList.add("current");
  const breaks = [...lastPane.querySelectorAll(".break")];
  const number = breaks.indexOf(passage) + 1;
  const side = lastPane.getAttribute("aria-label").toLowerCase();
  showStatus(lastPane, number > 0 ? `Break ${number} of ${breaks.length} in the ${side}` : "");
}

/** Shows where `passage` starts in both texts. */
function jumpTo(passage) {
  select(passage);
  for (const copy of [passage, targetOf(passage)]) {
    scrollPaneTo(copy, 0, SHARE_ABOVE_PASSAGE * paneOf(copy).clientHeight);
  }
  const reader = passage.closest(".reader").getBoundingClientRect();
  reveal(reader.top, reader.bottom);
  // Tab and the arrow keys go on from the passage's pane. A button keeps the focus, so that it can be pressed again.
  if (!document.activeElement.matches("button")) paneOf(passage).focus({ preventScroll: true });
}

/** Leaves a passage that was clicked where it is, and brings the same place of its partner level with the click. */
function alignPartner(passage, clickY) {
  select(passage);
  const partner = targetOf(passage);
  const box = passage.getBoundingClientRect();
  const depth = clickY - paneOf(passage).getBoundingClientRect().top;
  scrollPaneTo(partner, (clickY - box.top) / box.height, depth);
  const partnerY = paneOf(partner).getBoundingClientRect().top + depth;
  // On a narrow screen one pane stands above the other, so the window may have to scroll to the partner.
  if (partnerY !== clickY) reveal(partnerY - PIXELS_AROUND_PARTNER, partnerY + PIXELS_AROUND_PARTNER);
}

/**
 * Goes to the next break if `direction` is 1, and to the previous break if it is -1.
 * The step starts from the selected passage if that is in view, and otherwise from the top of what the pane shows.
 */
function step(direction) {
  const pane = activePane();
  if (!pane) return;
  const frame = pane.getBoundingClientRect();
  const current = pane.querySelector(".current");
  const isFromCurrent = current && startOf(current).bottom > frame.top && startOf(current).top < frame.bottom;
  const isAhead = (passage) =>
    isFromCurrent
      ? current.compareDocumentPosition(passage) & Node.DOCUMENT_POSITION_FOLLOWING
      : startOf(passage).top >= frame.top;
  const breaks = [...pane.querySelectorAll(".break")].filter((passage) => !(isFromCurrent && passage === current));
  const found = direction > 0 ? breaks.find(isAhead) : breaks.findLast((passage) => !isAhead(passage));
  if (found) jumpTo(found);
  else showStatus(pane, direction > 0 ? "No break after this" : "No break before this");
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-step]");
  if (button) step(Number(button.dataset.step));
  const link = event.target.closest(".text a, .list a");
  if (!link) return;
  event.preventDefault();
  const isByKeyboard = event.detail === 0;
  // A link that is in no pane is in the list of moves.
  if (!paneOf(link)) jumpTo(targetOf(link));
  else if (isByKeyboard) jumpTo(link);
  else alignPartner(link, event.clientY);
});

document.addEventListener("keydown", (event) => {
  // On a keyboard without Latin letters, the keys in the places of N and P serve.
  const letter = /^[a-z]$/i.test(event.key) ? event.key : event.code.replace("Key", "");
  const direction = STEP_BY_KEY[letter.toLowerCase()];
  if (direction && !(event.ctrlKey || event.metaKey || event.altKey)) step(direction);
});

/** Makes the pane that the reader has touched in any way the pane that N and P step through. */
function rememberPane(event) {
  const pane = event.target.closest?.(".text");
  if (pane) lastPane = pane;
}

for (const type of ["focusin", "pointerdown", "wheel"]) {
  document.addEventListener(type, rememberPane, { passive: true });
}
// Tab would go to a text's first passage, and so lose the reader's place. This sends Tab to the next pane instead.
for (const passage of document.querySelectorAll(".text a")) passage.tabIndex = -1;
// The buttons come hidden, since they do nothing without this script.
for (const buttons of document.querySelectorAll(".steps")) buttons.hidden = false;
