// Draws on the week grid: the colouring, the outline of the place aimed at, and the verdict on it.
"use strict";

class TimetablingGrid {
  constructor(root) {
    this.root = root;
    this.verdict = root.querySelector("#ed-verdict");
  }

  static element(tag, className, text = "") {
    return Object.assign(document.createElement(tag), { className, textContent: text });
  }

  all(selector) {
    return [...this.root.querySelectorAll(selector)];
  }

  card(session) {
    return this.all("[data-session]").find((card) => card.dataset.session === session);
  }

  cell({ day, start }) {
    return this.root.querySelector(`.ed-cell[data-day="${day}"][data-start="${start}"]`);
  }

  slotOf({ dataset }) {
    return dataset.day === undefined ? null : { day: Number(dataset.day), start: Number(dataset.start) };
  }

  cardsAt({ day, start }) {
    return this.all(`.ed-card[data-day="${day}"]`).filter(({ dataset }) => {
      const offset = start - Number(dataset.start);
      return offset >= 0 && offset < Number(dataset.length);
    });
  }

  colour({ places, swaps }) {
    const { element } = TimetablingGrid;
    const changes = Object.values(places).map((offer) => offer.change ?? 0);
    const [best, worst] = [Math.min(...changes), Math.max(...changes)];
    for (const cell of this.all(".ed-cell")) {
      const slot = this.slotOf(cell);
      const offer = places[`${slot.day}:${slot.start}`];
      if (!offer) continue;
      cell.dataset.tone = offer.tone;
      cell.style.setProperty("--strength", offer.change ? offer.change / (offer.change < 0 ? best : worst) : 0);
      const covered = this.cardsAt(slot).length > 0;
      if (offer.edit && covered) {
        // The cell's own label would be hidden by the card above it.
        const chip = element("b", "ed-chip ed-over ed-mark", offer.label);
        Object.assign(chip.dataset, { tone: offer.tone, ...slot });
        chip.style.cssText = `--day: ${slot.day}; --start: ${slot.start}`;
        cell.parentNode.append(chip);
      } else if (offer.edit) {
        cell.append(element("b", "ed-mark", offer.label), element("small", "ed-mark", offer.aside));
      } else if (!covered) {
        cell.append(element("small", "ed-mark", offer.label));
      }
    }
    for (const [session, offer] of Object.entries(swaps).filter(([, offer]) => offer.edit)) {
      const chip = element("button", "ed-chip ed-swap ed-mark", `⇄ ${offer.label}`);
      chip.dataset.tone = offer.tone;
      chip.setAttribute("aria-label", `${offer.title}: ${offer.label}`);
      this.card(session)?.append(chip);
    }
    this.root.classList.toggle("ed-holding", changes.length > 0);
  }

  clear() {
    this.aim(null);
    this.root.classList.remove("ed-holding");
    this.all(".ed-mark").forEach((mark) => mark.remove());
    this.all(".ed-cell").forEach((cell) => delete cell.dataset.tone);
  }

  // Outline where the session would lie, or the card it would swap with, and say what that would do.
  aim(target) {
    const { element } = TimetablingGrid;
    this.root.querySelector(".ed-ghost")?.remove();
    this.verdict.replaceChildren();
    if (!target) return;
    const { offer, slot, length, card } = target;
    const grid = this.root.querySelector(".ed-grid");
    const ghost = element("div", "ed-ghost");
    const rows = Math.min(length, Number(grid.style.getPropertyValue("--periods")) - slot.start);
    ghost.style.cssText = card?.style.cssText ?? `--day: ${slot.day}; --start: ${slot.start}; --length: ${rows}`;
    ghost.dataset.tone = this.verdict.dataset.tone = offer.tone;
    grid.append(ghost);
    const heading = element("strong", "", offer.title);
    if (offer.edit) heading.append(element("b", "", offer.label));
    this.verdict.append(heading, ...offer.lines.map((line) => element("span", "", line)));
    this.placeVerdict();
  }

  placeVerdict() {
    const beside = this.root.querySelector(".ed-ghost")?.getBoundingClientRect();
    if (!beside) return;
    const { offsetWidth: width, offsetHeight: height } = this.verdict;
    const fits = beside.right + width + 16 < this.root.querySelector(".ed-week").getBoundingClientRect().right;
    this.verdict.style.left = `${Math.max(8, fits ? beside.right + 8 : beside.left - width - 8)}px`;
    this.verdict.style.top = `${Math.max(8, Math.min(beside.top, innerHeight - height - 8))}px`;
  }

  highlight(sessions) {
    for (const card of this.all("[data-session]")) {
      card.classList.toggle("ed-shown", sessions.includes(card.dataset.session));
    }
  }
}
