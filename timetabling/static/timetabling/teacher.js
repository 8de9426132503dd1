"use strict";
// A teacher's grid. A cell's value is "unavailable", "unwanted", "closed" or empty; its input is sent under that name.

(() => {
  const form = document.querySelector("form.wishes");
  const table = form.querySelector("table");
  const cells = [...table.querySelectorAll("td")];
  const words = table.dataset;
  const number = (value) => Number(value).toLocaleString(document.documentElement.lang);
  const state = () => JSON.stringify([cells.map((cell) => cell.dataset.value), form.elements.comment?.value]);
  const sent = "unsent" in form.dataset ? null : state();
  let sending = false;

  function refresh() {
    for (const cell of cells) {
      cell.querySelector("input").name = cell.dataset.value;
      cell.querySelector("span").textContent = words[cell.dataset.value || "free"];
    }
    for (const output of form.querySelectorAll(".brushes output")) {
      const wish = output.parentElement.querySelector("input").value;
      const count = cells.filter((cell) => cell.dataset.value === wish).length;
      const { most } = output.dataset;
      const text = most ? `${number(count)} ${words.of} ${number(most)}` : number(count);
      if (output.textContent !== text) output.textContent = text; // a screen reader speaks each change
      output.classList.toggle("over", most !== "" && count > Number(most));
    }
  }

  makePaintable(table, { blank: "", brush: () => form.elements.brush.value, changed: refresh });
  refresh();
  form.addEventListener("submit", () => (sending = true));
  window.addEventListener("beforeunload", (event) => {
    if (!sending && state() !== sent) event.preventDefault();
  });
})();
