// Turns the pointer and the keyboard into steps of the editor.
"use strict";

(() => {
  const root = document.getElementById("editor");
  const editor = new TimetablingEditor(root);
  const { grid } = editor;
  const DRAG_THRESHOLD = 6; // pixels
  const forward = document.dir === "rtl" ? -1 : 1;
  const ARROWS = { ArrowUp: [0, -1], ArrowDown: [0, 1], ArrowLeft: [-forward, 0], ArrowRight: [forward, 0] };
  const SHORTCUTS = { KeyP: "pin", KeyW: "week", Delete: "unplace", Backspace: "unplace" }; // whatever the layout

  function under({ clientX, clientY }) {
    const stack = document.elementsFromPoint(clientX, clientY);
    const first = (selector) => stack.find((element) => element.matches(selector));
    const [cell, card, swap, tray] = [".ed-cell", ".ed-grid .ed-card", ".ed-swap", "#ed-tray"].map(first);
    return { cell, card, swap, tray };
  }

  function aimAt({ cell, card, swap }) {
    editor.aim(cell && grid.slotOf(cell), card ? [card] : [], { swapFirst: Boolean(swap) });
  }

  // Dragging

  let drag = null; // {session, x, y, origin (the cell it began in), label (once it has really begun)}
  let dragged = false; // the click that ends a drag is no click

  root.addEventListener("pointerdown", (event) => {
    const card = event.target.closest("[data-session]");
    dragged = false;
    if (card && editor.editing && event.button === 0 && !event.target.closest(".ed-swap")) {
      drag = { session: card.dataset.session, x: event.clientX, y: event.clientY, origin: under(event).cell };
    }
  });

  // A session grabbed by its lower half stays put until the pointer has left the period it was grabbed in.
  function dragTarget(event) {
    const spot = under(event);
    if (spot.cell !== drag.origin) drag.origin = null;
    return spot.cell === drag.origin ? {} : spot;
  }

  function beginDrag() {
    const { session } = drag;
    drag.label = TimetablingGrid.element("div", "ed-dragged", grid.card(session)?.querySelector("strong").textContent);
    root.append(drag.label);
    root.classList.add("ed-dragging");
    editor.later(() => editor.pick(session));
  }

  function endDrag() {
    drag?.label?.remove();
    root.classList.remove("ed-dragging");
    drag = null;
  }

  document.addEventListener("pointermove", (event) => {
    if (drag && !drag.label && Math.hypot(event.clientX - drag.x, event.clientY - drag.y) > DRAG_THRESHOLD) beginDrag();
    if (drag?.label) drag.label.style.translate = `${event.clientX}px ${event.clientY}px`;
    if (editor.held?.offers) aimAt(drag ? dragTarget(event) : under(event));
  });

  document.addEventListener("pointerup", (event) => {
    dragged = Boolean(drag?.label);
    const spot = dragged && dragTarget(event);
    endDrag();
    if (!spot) return;
    editor.later(() => {
      if (spot.tray) return editor.command("unplace");
      aimAt(spot);
      return editor.target && editor.drop();
    });
  });

  document.addEventListener("pointercancel", endDrag);

  // Clicking

  root.addEventListener("click", ({ target }) => {
    if (dragged) return;
    const button = target.closest("[data-command]");
    const card = target.closest("[data-session]");
    const place = target.closest(".ed-cell, .ed-over");
    if (target.closest("#ed-undo")) editor.later(() => editor.travel("undo", "redo"));
    else if (target.closest("#ed-redo")) editor.later(() => editor.travel("redo", "undo"));
    else if (button?.dataset.command === "release") editor.later(letGo);
    else if (button) editor.later(() => button.isConnected && editor.command(button.dataset.command, button));
    else if (target.closest(".ed-swap")) editor.later(() => putDown(grid.slotOf(card), [card]));
    else if (card) editor.later(() => toggle(card.dataset.session));
    else if (place) editor.later(() => putDown(grid.slotOf(place), []));
  });

  function putDown(slot, cards) {
    editor.aim(slot, cards, { swapFirst: true });
    return editor.drop();
  }

  function toggle(session) {
    return editor.held?.session === session ? editor.release() : editor.pick(session);
  }

  function letGo() {
    editor.held?.card.focus();
    editor.release();
  }

  // The keyboard

  function step([days, periods]) {
    if (!editor.held) return;
    const from = editor.target?.slot ?? grid.slotOf(editor.held.card);
    const slot = from ? { day: from.day + days, start: from.start + periods } : { day: 0, start: 0 };
    if (!grid.cell(slot)) return;
    grid.cell(slot).scrollIntoView({ block: "nearest", inline: "nearest" });
    editor.aim(slot, grid.cardsAt(slot));
  }

  function stepThroughRooms(current, [, down]) {
    const rooms = grid.all(".ed-rooms button:enabled");
    rooms[rooms.indexOf(current) + down]?.focus();
  }

  async function withSession(session, action) {
    if (!editor.held) await editor.pick(session);
    await action();
  }

  function keyAction({ key, code, target, ctrlKey, metaKey, shiftKey, altKey }) {
    const session = target.dataset.session;
    const active = session !== undefined || editor.held;
    if (altKey || target.matches("input, select, textarea") || target.closest(".select2-container")) return null;
    if (ctrlKey || metaKey) {
      const letter = (/^[a-z]$/i.test(key) ? key : code.replace("Key", "")).toLowerCase();
      if (letter === "y" || (letter === "z" && shiftKey)) return () => editor.travel("redo", "undo");
      return letter === "z" ? () => editor.travel("undo", "redo") : null;
    }
    if (!active) return null;
    if (key === "Escape") return letGo;
    if (key in ARROWS && target.dataset.room) return () => stepThroughRooms(target, ARROWS[key]);
    if (key in ARROWS) return () => withSession(session, () => step(ARROWS[key]));
    if (code in SHORTCUTS) return () => withSession(session, () => editor.command(SHORTCUTS[code]));
    if (code === "KeyR") return () => withSession(session, () => editor.find(".ed-rooms button:enabled")?.focus());
    if ((key === "Enter" || key === " ") && !target.matches("a, button")) {
      const another = () => session !== undefined && session !== editor.held?.session;
      return () => (editor.target && !another() ? editor.drop() : toggle(session));
    }
    return null;
  }

  document.addEventListener("keydown", (event) => {
    dragged = false;
    if (event.key === "Escape") endDrag();
    const action = editor.editing && keyAction(event);
    if (!action) return;
    event.preventDefault();
    editor.later(action);
  });

  // The rest of the page

  const address = new URLSearchParams(location.search);
  root.addEventListener("pointerover", ({ target }) => {
    const note = target.closest("[data-sessions]");
    if (note) grid.highlight(JSON.parse(note.dataset.sessions));
  });
  root.addEventListener("pointerout", ({ target }) => target.closest("[data-sessions]") && grid.highlight([]));
  addEventListener("scroll", () => grid.placeVerdict(), { capture: true, passive: true });

  grid.highlight(address.getAll("show"));
  editor.find(".ed-shown")?.scrollIntoView({ block: "nearest" });
  if (address.has("pick")) {
    grid.card(address.get("pick"))?.focus();
    editor.later(() => editor.pick(address.get("pick")));
  }

  editor.find(".ed-which-week")?.addEventListener("change", ({ target }) => target.form.submit());
  django
    .jQuery(".ed-owner select[name=code]")
    .select2({ theme: "admin-autocomplete", width: "20rem", language: { noResults: () => root.dataset.noMatch } })
    .on("select2:select", ({ target }) => target.form.submit())
    .on("select2:open", () => document.querySelector(".select2-search__field").focus());
})();
