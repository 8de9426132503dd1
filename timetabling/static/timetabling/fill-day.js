// "Fill in a day": the term's periods follow its numbers as they are typed, so every way of saving keeps them.
"use strict";

// Behind the admin's own handler, which makes the link for adding a row.
window.addEventListener("load", () => django.jQuery(offerToFillTheDay));

function offerToFillTheDay() {
  const filler = document.querySelector("#tt-fill-day");
  const table = document.querySelector("#periods-group");
  const inputs = [...filler.querySelectorAll("input")];
  const status = filler.querySelector("[role=status]");

  function fill() {
    if (!inputs.every((input) => input.checkValidity())) return false;
    const periods = dayOf(Object.fromEntries(inputs.map((input) => [input.dataset.part, input.valueAsNumber || 0])));
    const fits = periods.at(-1).end < 24 * 60;
    status.textContent = fits ? status.dataset.filled : status.dataset.late;
    if (fits) writePeriods(table, periods);
    return fits;
  }

  const present = describeDay(readPeriods(table));
  for (const input of inputs) input.value = present[input.dataset.part] ?? input.value;
  if ("blank" in filler.dataset && !present.count) fill();
  filler.hidden = false;
  filler.addEventListener("input", fill);
  filler.querySelector("button").addEventListener("click", () => {
    if (inputs.every((input) => input.reportValidity()) && fill()) filler.form.requestSubmit(filler.form.elements._save);
  });
}

function rowsOf(table) {
  return [...table.querySelectorAll("tr.form-row:not(.empty-form)")];
}

function clock(minutes) {
  return new Date(minutes * 60000).toISOString().slice(11, 16);
}

function readPeriods(table) {
  const periods = rowsOf(table).map((row) => {
    const input = (name) => row.querySelector(`[name$="-${name}"]`);
    const minutes = (name) => input(name).valueAsNumber / 60000;
    return { start: minutes("start"), end: minutes("end"), breakAfter: input("break_after").checked };
  });
  return periods.filter(({ start, end }) => start < end);
}

// The numbers that come nearest to these periods, so that changing one of them does not reset the others.
function describeDay(periods) {
  if (!periods.length) return {};
  const pauses = periods.slice(1).map((next, index) => next.start - periods[index].end);
  const lunchAt = periods.findIndex((period) => period.breakAfter);
  return {
    first: clock(periods[0].start),
    count: periods.length,
    length: periods[0].end - periods[0].start,
    pause: pauses.find((_, index) => index !== lunchAt),
    before: lunchAt + 1,
    lunch: pauses[lunchAt],
  };
}

function dayOf({ first, count, length, pause, before, lunch }) {
  let start = first / 60000;
  return Array.from({ length: count }, (_, index) => {
    const period = { start, end: start + length, breakAfter: index + 1 === before && before < count };
    start = period.end + (period.breakAfter ? lunch : pause);
    return period;
  });
}

function writePeriods(table, periods) {
  for (let missing = periods.length - rowsOf(table).length; missing > 0; missing--) table.querySelector(".add-row a")?.click();
  rowsOf(table).forEach((row, index) => {
    const period = periods[index];
    const input = (name) => row.querySelector(`[name$="-${name}"]`);
    if (input("DELETE")) input("DELETE").checked = !period;
    else if (!period) row.querySelector(".inline-deletelink")?.click();
    if (!period && input("DELETE")) return;
    input("start").value = period ? clock(period.start) : "";
    input("end").value = period ? clock(period.end) : "";
    input("break_after").checked = Boolean(period?.breakAfter);
  });
}
