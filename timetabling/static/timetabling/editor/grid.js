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

  // The best and the worst of these places get the strongest colours.
  static tinter(places) {
    const changes = Object.values(places).map((offer) => offer.change ?? 0);
    const [best, worst] = [Math.min(...changes), Math.max(...changes)];
    return (cell, { tone, change }) => {
      cell.dataset.tone = tone;
      cell.style.setProperty("--strength", change ? change / (change < 0 ? best : worst) : 0);
    };
  }

  all(selector) {
    return [...this.root.querySelectorAll(selector)];
  }

  get scroller() {
    return this.root.querySelector(".ed-week");
  }

  // The part of the screen in which cells can be seen.
  viewport() {
    const { right, top, bottom } = this.scroller.getBoundingClientRect();
    return { left: this.root.querySelector(".ed-time").getBoundingClientRect().right, right, top, bottom };
  }

  replace(board) {
    const { scrollLeft, scrollTop } = this.scroller;
    this.root.querySelector("#ed-board").innerHTML = board;
    this.draw();
    this.scroller.scrollTo(scrollLeft, scrollTop);
  }

  // The server has drawn all of a week grid, and has priced all of it.
  draw() {}

  unpriced() {
    return [];
  }

  lacksPrices() {
    return false;
  }

  roomAt() {
    return "";
  }

  cardsOf(sessions) {
    return this.all("[data-session]").filter((card) => sessions.includes(card.dataset.session));
  }

  card(session) {
    return this.cardsOf([session])[0];
  }

  hold(session) {
    this.inHand = session;
    for (const card of this.all("[aria-pressed]")) card.setAttribute("aria-pressed", card.dataset.session === session);
  }

  offerAt({ day, start }) {
    return this.offers?.places[`${day}:${start}`];
  }

  beside(slot, [across, down]) {
    return slot ? { day: slot.day + across, start: slot.start + down } : { day: 0, start: 0 };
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

  colour(offers) {
    this.offers = offers;
    const { places, swaps, tied } = offers;
    const { element } = TimetablingGrid;
    const tint = TimetablingGrid.tinter(places);
    for (const cell of this.all(".ed-cell")) {
      const slot = this.slotOf(cell);
      const offer = places[`${slot.day}:${slot.start}`];
      if (!offer) continue;
      tint(cell, offer);
      const covered = this.cardsAt(slot).length > 0;
      if (offer.edit && covered) {
        // The cell's own label would be hidden by a card, so the day's cards make way for a strip of labels.
        this.all(`.ed-card[data-day="${slot.day}"]`).forEach((card) => card.classList.add("ed-aside"));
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
      this.card(session)?.querySelector("strong").after(chip);
    }
    this.cardsOf(tied).forEach((card) => card.classList.add("ed-tied"));
    this.root.classList.toggle("ed-holding", Object.keys(places).length > 0);
  }

  clear() {
    this.offers = null;
    this.hold(null);
    this.aim(null);
    this.all(".ed-aside, .ed-tied").forEach((card) => card.classList.remove("ed-aside", "ed-tied"));
    this.root.classList.remove("ed-holding");
    this.all(".ed-mark").forEach((mark) => mark.remove());
    this.all(".ed-cell[data-tone]").forEach((cell) => delete cell.dataset.tone);
  }

  // Outline where the session would lie, or the card it would swap with, and say what that would do.
  aim(target) {
    const { element } = TimetablingGrid;
    this.root.querySelector(".ed-ghost")?.remove();
    this.verdict.replaceChildren();
    if (!target) return;
    const { offer, slot, length, freeable, card } = target;
    const cell = this.cell(slot);
    const ghost = element("div", card?.matches(".ed-aside") ? "ed-ghost ed-aside" : "ed-ghost");
    const periods = Math.min(length, Number(getComputedStyle(cell).getPropertyValue("--periods")) - slot.start);
    ghost.style.cssText = card?.style.cssText ?? `${cell.style.cssText}; --length: ${periods}`;
    ghost.dataset.tone = this.verdict.dataset.tone = offer.tone;
    cell.parentNode.append(ghost);
    const heading = element("strong", "", offer.title);
    if (offer.edit) heading.append(element("b", "", offer.label));
    this.verdict.append(heading, ...offer.lines.map((line) => element("span", "", line)));
    if (freeable && !offer.edit) this.verdict.append(element("em", "", this.root.dataset.freeHint));
    this.placeVerdict();
  }

  placeVerdict() {
    const beside = this.root.querySelector(".ed-ghost")?.getBoundingClientRect();
    if (!beside) return;
    const { offsetWidth: width, offsetHeight: height } = this.verdict;
    const fits = beside.right + width + 16 < this.viewport().right;
    this.verdict.style.left = `${Math.max(8, fits ? beside.right + 8 : beside.left - width - 8)}px`;
    this.verdict.style.top = `${Math.max(8, Math.min(beside.top, innerHeight - height - 8))}px`;
  }

  highlight(sessions) {
    for (const card of this.all("[data-session]")) {
      card.classList.toggle("ed-shown", sessions.includes(card.dataset.session));
    }
  }
}
