// Conveniences only: every page works without this file.
"use strict";

for (const button of document.querySelectorAll("[data-print]")) {
  button.hidden = false;
  button.addEventListener("click", () => window.print());
}

for (const button of document.querySelectorAll("[data-copy]")) {
  const field = document.getElementById(button.dataset.copy);
  field.addEventListener("focus", () => field.select());
  button.hidden = !navigator.clipboard;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(field.value);
    button.textContent = button.dataset.done;
  });
}

for (const menu of document.querySelectorAll("details:has(.popover)")) {
  document.addEventListener("click", (event) => {
    if (!menu.contains(event.target)) menu.open = false;
  });
  menu.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    menu.open = false;
    menu.querySelector("summary").focus();
  });
}

// A personal timetable lives in its address. The browser remembers the one last put together here, so that
// "My timetable" leads back to it and "Add to my timetable" adds to it. Opening a friend's link does not replace it.
function rememberPersonalTimetable() {
  const links = [...document.querySelectorAll("a[data-personal]")];
  if (!links.length) return;
  const key = `timetabling:${links[0].pathname}`;
  const choices = (query) => [...new URLSearchParams(query)].filter(([name]) => name !== "week" && name !== "q");
  const remember = (query) => localStorage.setItem(key, new URLSearchParams(choices(query)));

  const withRemembered = (query) => {
    const merged = new URLSearchParams(localStorage.getItem(key) ?? "");
    for (const [name, code] of new URLSearchParams(query)) {
      if (!merged.getAll(name).includes(code)) merged.append(name, code);
    }
    return merged;
  };

  for (const link of links) link.search = withRemembered(link.search);
  for (const form of document.querySelectorAll("form[data-choices]")) {
    form.addEventListener("submit", (event) => {
      let query = new URLSearchParams(new FormData(form));
      if ("merge" in form.dataset) query = withRemembered(query);
      remember(query);
      event.preventDefault();
      location.assign(`${form.action}?${query}`);
    });
  }
  for (const link of document.querySelectorAll("a[data-remember]")) {
    link.addEventListener("click", () => remember(link.search));
  }
}

try {
  rememberPersonalTimetable();
} catch {
  // The browser keeps no storage for this site.
}
