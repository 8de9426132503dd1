// The editor's state and its talk with the server, which decides everything and words everything.
"use strict";

class TimetablingEditor {
  constructor(root) {
    this.root = root;
    this.grid = new TimetablingGrid(root);
    this.held = null; // {session, card, offers (once they have come)}
    this.target = null; // {offer, slot, length, card (if it is a swap)}
    this.queue = Promise.resolve();
    this.storageKey = `timetabling-history:${root.dataset.url}`;
    this.loadHistory();
  }

  find(selector) {
    return this.root.querySelector(selector);
  }

  get editing() {
    return this.find("[data-editing]") !== null;
  }

  get revision() {
    return this.find("[data-revision]").dataset.revision;
  }

  // One thing at a time, so that a quick hand is never refused for having outrun its own last edit.
  later(step) {
    this.queue = this.queue.then(step).catch(reportError);
  }

  async pick(session) {
    if (this.held?.session === session) return;
    this.release();
    const card = this.grid.card(session);
    if (!card || !this.editing) return;
    card.setAttribute("aria-pressed", "true");
    this.held = { session, card, offers: null };
    const offers = await this.ask({ session });
    if (!offers) return this.release();
    this.held.offers = offers;
    this.grid.highlight([]);
    this.grid.colour(offers);
    this.showPanel(offers.panel);
  }

  release() {
    this.held?.card.setAttribute("aria-pressed", "false");
    this.held = this.target = null;
    this.grid.clear();
    this.showPanel("");
  }

  showPanel(html) {
    this.find("#ed-panel").innerHTML = html;
    this.find("#ed-panel").hidden = !html;
    this.find("#ed-resting").hidden = Boolean(html);
  }

  // Aim at a slot. Where the session cannot simply go there, one of `cards` may swap with it.
  aim(slot, cards = [], { swapFirst = false } = {}) {
    const offers = this.held?.offers;
    const place = slot && offers?.places[`${slot.day}:${slot.start}`];
    let target = place ? { offer: place, slot, length: Number(this.held.card.dataset.length) } : null;
    if (place && (swapFirst || place.tone === "blocked")) {
      const others = cards.filter((card) => offers.swaps[card.dataset.session]);
      const card = others.find((card) => offers.swaps[card.dataset.session].edit) ?? others[0];
      if (card) target = { ...target, offer: offers.swaps[card.dataset.session], card };
    }
    const changed = target?.offer !== this.target?.offer;
    this.target = target;
    if (changed) this.grid.aim(target);
  }

  // Put the session down on what is aimed at. An impossible place leaves it in hand.
  async drop() {
    const offer = this.target?.offer;
    if (offer?.edit) await this.edit(offer.edit);
    else if (offer?.tone === "blocked") this.say(`${offer.title}: ${offer.lines.join(" ")}`, "", "blocked");
    else this.release();
  }

  // Do what one of the panel's buttons offers.
  async command(name, button = this.find(`#ed-panel [data-command="${name}"]`)) {
    if (button?.dataset.edit) await this.edit(button.dataset.edit);
    else if (button?.disabled) this.say(button.title, "", "blocked");
  }

  async edit(request) {
    const answer = await this.send(request);
    if (answer) this.saveHistory({ undo: [...this.history.undo, answer.undo].slice(-100), redo: [] });
  }

  // Each token that is used up gives one for the way back.
  async travel(from, to) {
    const tokens = this.history[from];
    const answer = tokens.length > 0 && (await this.send(JSON.stringify({ undo: tokens.at(-1) })));
    if (answer) this.saveHistory({ [from]: tokens.slice(0, -1), [to]: [...this.history[to], answer.undo] });
  }

  async send(request) {
    const focused = this.held?.session ?? document.activeElement.dataset.session;
    const answer = await this.ask({}, { method: "POST", body: new URLSearchParams({ edit: request }) });
    if (!answer) return null;
    this.redraw(answer.board);
    this.say(answer.text, answer.change, answer.change.startsWith("+") ? "worse" : "better");
    answer.sessions.forEach((session) => this.grid.card(session)?.classList.add("ed-landed"));
    this.grid.card(focused)?.focus({ preventScroll: true });
    return answer;
  }

  // The server's answer, or null once its refusal has been shown.
  async ask(query, options = {}) {
    const { url, kind, code, week, csrf, failed } = this.root.dataset;
    const address = `${url}?${new URLSearchParams({ kind, code, week, revision: this.revision, ...query })}`;
    this.root.setAttribute("aria-busy", "true");
    const answer = await fetch(address, { ...options, headers: { "X-CSRFToken": csrf } })
      .then((response) => response.json())
      .catch(() => ({ error: failed }));
    this.root.removeAttribute("aria-busy");
    if (!answer.error) {
      if (options.method) this.showError("");
      return answer;
    }
    if (answer.board) {
      this.redraw(answer.board);
      this.saveHistory({ undo: [], redo: [] });
    }
    this.say("");
    this.showError(answer.error, answer.details);
    return null;
  }

  redraw(board) {
    this.release();
    this.find("#ed-board").innerHTML = board;
  }

  say(text, change = "", tone = "") {
    const message = this.find("#ed-message");
    message.replaceChildren(TimetablingGrid.element("span", "", text));
    if (change) message.append(TimetablingGrid.element("b", "ed-chip", change));
    message.title = text;
    message.dataset.tone = tone;
  }

  showError(text, details = []) {
    const box = this.find("#ed-error");
    box.hidden = !text;
    box.replaceChildren(text, ...details.map((detail) => TimetablingGrid.element("span", "tt-detail", detail)));
  }

  // The history follows the tab from one week to another, for as long as nobody else edits the draft.
  loadHistory() {
    let stored = null;
    try {
      stored = JSON.parse(sessionStorage.getItem(this.storageKey));
    } catch {
      // Storage is switched off: undo still works within this page.
    }
    this.saveHistory(stored?.revision === this.revision ? stored : { undo: [], redo: [] });
  }

  saveHistory({ undo, redo }) {
    this.history = { undo, redo, revision: this.revision };
    for (const name of ["undo", "redo"]) {
      this.find(`#ed-${name}`)?.toggleAttribute("disabled", !this.editing || this.history[name].length === 0);
    }
    try {
      sessionStorage.setItem(this.storageKey, JSON.stringify(this.history));
    } catch {
      // As above.
    }
  }
}
