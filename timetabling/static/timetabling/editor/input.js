// Turns the pointer and the keyboard into steps of the editor.
"use strict";

(() => {
  const root = document.getElementById("editor");
  const grid = root.querySelector(".mg") ? new TimetablingMasterGrid(root) : new TimetablingGrid(root);
  const editor = new TimetablingEditor(root, grid);
  grid.onNewRows = () => editor.priceInView();
  const DRAG_THRESHOLD = 6; // pixels
  const EDGE = 36; // pixels from the grid's edge within which a drag scrolls it
  const forward = document.dir === "rtl" ? -1 : 1;
  const ARROWS = { ArrowUp: [0, -1], ArrowDown: [0, 1], ArrowLeft: [-forward, 0], ArrowRight: [forward, 0] };
  const SHORTCUTS = { KeyP: "pin", KeyW: "week", Delete: "unplace", Backspace: "unplace" }; // whatever the layout

  function under({ clientX, clientY }) {
    const stack = document.elementsFromPoint(clientX, clientY);
    if (stack[0]?.closest(".mg-head, .mg-name, .ed-time")) return {}; // cells scroll away under these
    const first = (selector) => stack.find((element) => element.matches(selector));
    const [cell, card, swap, tray] = [".ed-cell", ".ed-week .ed-card", ".ed-swap", "#ed-tray"].map(first);
    return { cell, card, swap, tray };
  }

  function aimAt({ cell, card, swap }) {
    editor.aim(cell && grid.slotOf(cell), card ? [card] : [], { swapFirst: Boolean(swap) });
  }

  // Dragging

  let drag = null; // {session, row, x, y, origin (the cell it began in), then label and pointer once it has really begun}
  let dragged = false; // the click that ends a drag is no click

  root.addEventListener("pointerdown", (event) => {
    const card = event.target.closest("[data-session][role=button]");
    dragged = false;
    if (card && editor.editing && event.button === 0 && !event.target.closest(".ed-swap")) {
      const { session, row } = card.dataset;
      drag = { session, row, x: event.clientX, y: event.clientY, origin: under(event).cell };
    }
  });

  // A session grabbed by its lower half stays put until the pointer has left the period it was grabbed in.
  function dragTarget(event) {
    const spot = under(event);
    if (spot.cell !== drag.origin) drag.origin = null;
    return spot.cell === drag.origin ? {} : spot;
  }

  function beginDrag() {
    const { session, row } = drag;
    drag.label = TimetablingGrid.element("div", "ed-dragged", grid.card(session)?.querySelector("strong").textContent);
    root.append(drag.label);
    root.classList.add("ed-dragging");
    editor.later(() => editor.pick(session, row));
    requestAnimationFrame(scrollAtTheEdge);
  }

  function scrollAtTheEdge() {
    if (!drag?.pointer) return;
    const { clientX: x, clientY: y } = drag.pointer;
    const { left, right, top, bottom } = grid.viewport();
    const speed = (at, from, to) => (at < from ? -12 : at > to - EDGE ? 12 : 0);
    const frame = grid.scroller.getBoundingClientRect();
    if (x >= frame.left && x <= frame.right && y >= frame.top && y <= frame.bottom) {
      grid.scroller.scrollBy(speed(x, left, right), speed(y, top, bottom));
    }
    requestAnimationFrame(scrollAtTheEdge);
  }

  function endDrag() {
    drag?.label?.remove();
    root.classList.remove("ed-dragging");
    drag = null;
  }

  document.addEventListener("pointermove", (event) => {
    if (drag && !drag.label && Math.hypot(event.clientX - drag.x, event.clientY - drag.y) > DRAG_THRESHOLD) beginDrag();
    if (drag?.label) {
      drag.label.style.translate = `${event.clientX}px ${event.clientY}px`;
      drag.pointer = event;
    }
    if (editor.held?.offers) aimAt(drag ? dragTarget(event) : under(event));
  });

  document.addEventListener("pointerup", (event) => {
    dragged = Boolean(drag?.label);
    const spot = dragged && dragTarget(event);
    endDrag();
    if (!spot) return;
    editor.later(async () => {
      if (spot.tray) return editor.command("unplace");
      await editor.price([spot.cell?.dataset.row]);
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
    else if (card) editor.later(() => toggle(card.dataset));
    else if (place) editor.later(() => putDown(grid.slotOf(place), []));
  });

  async function putDown(slot, cards) {
    await editor.price([slot.row]);
    editor.aim(slot, cards, { swapFirst: true });
    return editor.drop();
  }

  function toggle({ session, row }) {
    return editor.held?.session === session ? editor.release() : editor.pick(session, row);
  }

  function letGo() {
    if (editor.held) grid.card(editor.held.session, editor.held.from?.row)?.focus();
    editor.release();
  }

  // The keyboard

  async function step(arrow) {
    const slot = editor.held && grid.beside(editor.target?.slot ?? editor.held.from, arrow);
    if (!slot || !grid.cell(slot)) return;
    await editor.price([slot.row]);
    grid.cell(slot).scrollIntoView({ block: "nearest", inline: "nearest" });
    editor.aim(slot, grid.cardsAt(slot));
  }

  function stepThroughRooms(current, [, down]) {
    const rooms = grid.all(".ed-rooms button:enabled");
    rooms[rooms.indexOf(current) + down]?.focus();
  }

  async function withSession({ session, row }, action) {
    if (!editor.held) await editor.pick(session, row);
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
    if (key in ARROWS) return () => withSession(target.dataset, () => step(ARROWS[key]));
    if (code in SHORTCUTS) return () => withSession(target.dataset, () => editor.command(SHORTCUTS[code]));
    if (code === "KeyR") return () => withSession(target.dataset, () => editor.find(".ed-rooms button:enabled")?.focus());
    if ((key === "Enter" || key === " ") && !target.matches("a, button")) {
      const another = () => session !== undefined && session !== editor.held?.session;
      return () => (editor.target && !another() ? editor.drop() : toggle(target.dataset));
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

  grid.all(".ed-owner select:not([name=code])").forEach((select) => {
    select.addEventListener("change", () => select.form.submit());
  });
  window.django
    ?.jQuery?.(".ed-owner select[name=code]")
    .select2({ theme: "admin-autocomplete", width: "20rem", language: { noResults: () => root.dataset.noMatch } })
    .on("select2:select", ({ target }) => target.form.submit())
    .on("select2:open", () => document.querySelector(".select2-search__field").focus());
})();
