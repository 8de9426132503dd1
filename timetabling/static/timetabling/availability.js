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
    const periods = [...table.querySelectorAll("tbody tr:not(.tt-break)")];
    const rows = periods.map((row) => [...row.querySelectorAll("td")]);
    const cells = rows.flat();
    const editable = !table.hasAttribute("aria-readonly");
    const words = form.dataset;
    const position = (cell) => [periods.indexOf(cell.parentElement), cell.cellIndex - 1];
    const unsaved = () => cells.filter((cell) => cell.dataset.value !== cell.dataset.saved);
    const wording = (value) => ({ [CLOSED]: words.closed, [FREE]: words.free })[value] ?? `${words.penalty} ${value}`;
    let stroke = null; // while dragging: where it began, what it paints, and what the cells held before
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

    function paint(targets, value) {
      if (value === undefined) return;
      for (const cell of targets) cell.dataset.value = value;
      refresh();
    }

    // Painting over the same paint clears it.
    function toggled(targets) {
      const value = brush();
      return targets.every((cell) => cell.dataset.value === value) ? FREE : value;
    }

    function focus(cell) {
      for (const other of cells) other.tabIndex = other === cell ? 0 : -1;
      cell.focus({ preventScroll: Boolean(stroke) });
    }

    function dragTo(cell) {
      const [[top, left], [bottom, right]] = [stroke.from, position(cell)];
      const between = (list, one, other) => list.slice(Math.min(one, other), Math.max(one, other) + 1);
      cells.forEach((each, index) => (each.dataset.value = stroke.before[index]));
      paint(between(rows, top, bottom).flatMap((row) => between(row, left, right)), stroke.value);
      focus(cell);
    }

    table.addEventListener("keydown", (event) => {
      if (event.altKey || event.ctrlKey || event.metaKey) return;
      const [row, column] = position(event.target);
      const right = getComputedStyle(table).direction === "rtl" ? -1 : 1;
      const moves = {
        ArrowUp: rows[row - 1]?.[column],
        ArrowDown: rows[row + 1]?.[column],
        ArrowLeft: rows[row][column - right],
        ArrowRight: rows[row][column + right],
        Home: rows[row][0],
        End: rows[row].at(-1),
      };
      if (event.key in moves) {
        event.preventDefault();
        const next = moves[event.key] ?? event.target;
        focus(next);
        if (editable && event.shiftKey && event.key.startsWith("Arrow")) paint([event.target, next], brush());
      } else if (editable && [" ", "Enter"].includes(event.key)) {
        event.preventDefault();
        paint([event.target], toggled([event.target]));
      }
    });
    cells[0].tabIndex = 0;
    refresh();
    if (!editable) return;

    table.addEventListener("pointerdown", (event) => {
      const cell = event.target.closest("td");
      if (!cell || event.button !== 0) return;
      event.preventDefault();
      const value = toggled([cell]);
      if (value === undefined) return;
      stroke = { from: position(cell), value, before: cells.map((each) => each.dataset.value) };
      cell.setPointerCapture(event.pointerId);
      dragTo(cell);
    });
    table.addEventListener("pointermove", (event) => {
      const cell = stroke && document.elementFromPoint(event.clientX, event.clientY)?.closest("td");
      if (cells.includes(cell) && cell !== document.activeElement) dragTo(cell);
    });
    for (const name of ["pointerup", "pointercancel"]) table.addEventListener(name, () => (stroke = null));
    table.addEventListener("click", (event) => {
      const heading = event.target.closest("th[scope]");
      if (!heading) return;
      const [row, column] = position(heading);
      const targets = heading.scope === "row" ? rows[row] : rows.map((each) => each[column]);
      paint(targets, toggled(targets));
    });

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
