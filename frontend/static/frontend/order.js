// The pages of an order and its jobs. A brick drawing is fetched once, and uncovered as its steps are done.

import { fetchFragment } from "./fragment.js";
import { follow } from "./live.js";

const BRICKS_ONE_BY_ONE = 12; // more at once means that the page is catching up
const BRICK_PAUSE_MS = 40;

function uncover(build) {
  const done = Number(build.dataset.stepsDone);
  const isDue = (slice) => Number(slice.dataset.step) <= done;
  for (const slice of build.querySelectorAll(".placed")) {
    if (!isDue(slice)) slice.classList.remove("placed"); // the next unit has begun
  }
  const due = [...build.querySelectorAll("[data-step]:not(.placed)")].filter(isDue);
  const steps = [...new Set(due.map((slice) => Number(slice.dataset.step)))].sort((a, b) => a - b);
  const oneByOne = steps.length > 1 && steps.length <= BRICKS_ONE_BY_ONE;
  for (const slice of due) {
    if (!oneByOne || Number(slice.dataset.step) === steps[0]) slice.classList.add("placed");
  }
  if (oneByOne) setTimeout(uncover, BRICK_PAUSE_MS, build);
}

async function showBuilds() {
  for (const build of document.querySelectorAll(".build")) {
    if (!build.firstElementChild) build.innerHTML = await fetchFragment(build.dataset.source);
    uncover(build);
  }
}

follow({ onRefresh: showBuilds });
