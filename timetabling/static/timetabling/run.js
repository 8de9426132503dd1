// Keeps a run's page current. The server draws the live part, so that every sentence is translated in one place.
"use strict";

const PAUSE = 700;

async function refresh() {
  const offline = document.getElementById("run-offline");
  try {
    const response = await fetch("?live");
    if (response.status >= 500) throw new Error(response.statusText);
    const live = new DOMParser().parseFromString(await response.text(), "text/html").getElementById("run-live");
    if (!live?.hasAttribute("data-active")) return location.reload(); // it has ended, or the login has
    const shown = document.getElementById("run-live");
    if (!shown.isEqualNode(live)) shown.replaceWith(live);
    offline.hidden = true;
  } catch {
    offline.hidden = false;
  }
  setTimeout(refresh, PAUSE);
}

setTimeout(refresh, PAUSE);
