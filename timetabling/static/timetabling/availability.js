"use strict";
// The week grid of availability. A cell's value is "null" (unavailable), "0" (free) or a penalty, as in JSON.

(() => {
  const CLOSED = "null";
  const FREE = "0";

  function setUpOwners(owners) {
    const list = owners.querySelector("nav");
    const current = list.querySelector("[aria-current]");
    if (current) list.scrollTop = current.offsetTop - list.clientHeight / 2;
    owners.querySelector("input").addEventListener("input", (event) => {
      const query = event.target.value.toLowerCase().trim();
      const holding = (parts) =>
        [...list.children].filter((link) => parts.every((part) => link.textContent.toLowerCase().includes(part)));
      // A number goes with the word before it if it can, or "Year 1" would find all that has a 1 in it.
      const closest = holding(query.split(/\s+(?![\s\d])/));
      const shown = new Set(closest.length ? closest : holding(query.split(/\s+/)));
      for (const link of list.children) link.hidden = !shown.has(link);
    });
  }

  function setUpGrid(form) {
    const table = form.querySelector("table");
    const cells = [...table.querySelectorAll("td")];
    const editable = !table.hasAttribute("aria-readonly");
    const words = form.dataset;
    const unsaved = () => cells.filter((cell) => cell.dataset.value !== cell.dataset.saved);
    const wording = (value) => ({ [CLOSED]: words.closed, [FREE]: words.free })[value] ?? `${words.penalty} ${value}`;
    let saving = false;

    function draw(cell) {
      const { value, saved, inherited } = cell.dataset;
      const own = Object.assign(document.createElement("span"), { textContent: wording(value) });
      cell.replaceChildren(own);
      if (inherited !== FREE && value !== CLOSED) {
        const text = `${wording(inherited)} (${words.inherited})`;
        cell.append(Object.assign(document.createElement("small"), { textContent: text }));
      }
      cell.className = { [CLOSED]: "tt-bad", [FREE]: "tt-free" }[value] ?? "tt-warn";
      cell.classList.toggle("tt-unsaved", value !== saved);
    }

    function refresh() {
      cells.forEach(draw);
      if (!editable) return;
      const changed = unsaved();
      const values = changed.map((cell) => [cell.dataset.name, JSON.parse(cell.dataset.value)]);
      form.elements.cells.value = JSON.stringify(Object.fromEntries(values));
      form.querySelector("[role=status]").textContent = changed.length ? `${words.unsaved} ${changed.length}` : "";
      for (const button of form.querySelectorAll(".tt-actions :is(input, button)")) button.disabled = !changed.length;
    }

    // Undefined while the penalty is no number.
    function brush() {
      const { brush, penalty } = form.elements;
      if (brush.value !== "penalty") return brush.value === "closed" ? CLOSED : FREE;
      return penalty.reportValidity() ? String(penalty.valueAsNumber) : undefined;
    }

    makePaintable(table, { blank: FREE, brush, changed: refresh });
    refresh();
    if (!editable) return;

    form.elements.penalty.addEventListener("input", () => (form.elements.brush.value = "penalty"));
    form.elements.penalty.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
    form.elements.discard.addEventListener("click", () => {
      for (const cell of cells) cell.dataset.value = cell.dataset.saved;
      refresh();
    });
    form.addEventListener("submit", () => (saving = true));
    window.addEventListener("beforeunload", (event) => !saving && unsaved().length && event.preventDefault());
  }

  document.querySelectorAll(".tt-owners").forEach(setUpOwners);
  document.querySelectorAll(".tt-painter").forEach(setUpGrid);
})();
