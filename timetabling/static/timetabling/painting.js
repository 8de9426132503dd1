"use strict";
// Painting on a week grid, by pointer and by keyboard. A cell keeps its paint in data-value; what that means, and how
// it looks, is for the page.
//   blank     the value of an unpainted cell
//   brush     returns the value to paint with, or undefined if there is none
//   changed   is called after each stroke

function makePaintable(table, { blank, brush, changed }) {
  const periods = [...table.tBodies[0].rows].filter((row) => row.querySelector("td"));
  const rows = periods.map((row) => [...row.querySelectorAll("td")]);
  const cells = rows.flat();
  const editable = !table.hasAttribute("aria-readonly");
  const position = (cell) => [periods.indexOf(cell.parentElement), cell.cellIndex - 1];
  const enabled = (targets) => targets.filter((cell) => !cell.hasAttribute("aria-disabled"));
  let stroke = null; // while dragging: where it began, what it paints, and what the cells held before

  function paint(targets, value) {
    if (value === undefined) return;
    for (const cell of enabled(targets)) cell.dataset.value = value;
    changed();
  }

  // Painting over the same paint clears it.
  function toggled(targets) {
    const value = brush();
    const open = enabled(targets);
    return open.length && open.every((cell) => cell.dataset.value === value) ? blank : value;
  }

  function focus(cell) {
    for (const other of cells) other.tabIndex = other === cell ? 0 : -1;
    cell.focus({ preventScroll: Boolean(stroke) });
  }

  function undoStroke() {
    cells.forEach((cell, index) => (cell.dataset.value = stroke.before[index]));
  }

  function dragTo(cell) {
    const [[top, left], [bottom, right]] = [stroke.from, position(cell)];
    const between = (list, one, other) => list.slice(Math.min(one, other), Math.max(one, other) + 1);
    undoStroke();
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
  if (cells.length) cells[0].tabIndex = 0;
  if (!editable) return;

  table.addEventListener("pointerdown", (event) => {
    const cell = event.target.closest("td");
    if (!cell || event.button !== 0 || !event.isPrimary) return;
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
  table.addEventListener("pointerup", () => (stroke = null));
  // The finger meant to scroll or zoom.
  table.addEventListener("pointercancel", () => {
    if (!stroke) return;
    undoStroke();
    stroke = null;
    changed();
  });
  table.addEventListener("click", (event) => {
    const heading = event.target.closest("th[scope]");
    if (!heading) return;
    const [row, column] = position(heading);
    const targets = heading.scope === "row" ? rows[row] : rows.map((each) => each[column]);
    paint(targets, toggled(targets));
  });
}
