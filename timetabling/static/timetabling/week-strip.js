// Keeps a strip of weeks and its text field in step. The server reads only the text.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  for (const strip of document.querySelectorAll(".tt-strip")) {
    const input = strip.querySelector("input");
    const buttons = [...strip.querySelectorAll("[data-week]")];
    const range = (first, last) => Array.from({ length: Math.min(last, 99) - first + 1 }, (_, index) => first + index);
    const half = Math.ceil(buttons.length / 2);
    const parts = { all: [], first: range(1, half), second: range(half + 1, buttons.length) };
    let lastClicked = null;

    function read() {
      const items = [...input.value.matchAll(/(\d+)(?:\s*[-–]\s*(\d+))?/g)];
      return new Set(items.flatMap(([, first, last]) => range(Number(first), Number(last ?? first))));
    }

    function show() {
      const weeks = read();
      for (const button of buttons) button.setAttribute("aria-pressed", weeks.has(Number(button.dataset.week)));
    }

    function write(weeks) {
      const runs = [];
      for (const week of [...weeks].sort((one, other) => one - other)) {
        if (runs.at(-1)?.last === week - 1) runs.at(-1).last = week;
        else runs.push({ first: week, last: week });
      }
      const text = runs.map(({ first, last }) => (first === last ? first : `${first}-${last}`)).join(",");
      input.value = text && `weeks ${text}`;
      show();
    }

    strip.addEventListener("click", ({ target, shiftKey }) => {
      const { week, part } = target.closest("button")?.dataset ?? {};
      if (part) write(parts[part]);
      if (!week) return;
      const [weeks, clicked] = [read(), Number(week)];
      const from = shiftKey && lastClicked ? lastClicked : clicked;
      const adding = !weeks.has(clicked);
      for (const each of range(Math.min(from, clicked), Math.max(from, clicked))) {
        if (adding) weeks.add(each);
        else weeks.delete(each);
      }
      lastClicked = clicked;
      write(weeks);
    });
    input.addEventListener("input", show);
    strip.querySelectorAll("[data-part]").forEach((button) => (button.hidden = false));
    show();
  }
});
