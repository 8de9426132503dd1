// Small helps for the forms of a term's data. Each form also works without them.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const form = document.querySelector("#content-main form[method=post]");
  if (!form) return;
  packLongChoices(form);
  addToTheSameOwner(form);
  suggestTimeZone(form.querySelector("select[data-suggest-zone]"));
  if (location.hash === "#shared") reveal(form.querySelector(".tt-shared details"));
  const filler = form.querySelector("#tt-fill-day");
  if (filler) offerToFillTheDay(filler, form.querySelector("#periods-group"));
});

function reveal(section) {
  if (!section) return;
  section.open = true;
  section.scrollIntoView();
}

function suggestTimeZone(select) {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if (select && [...select.options].some((option) => option.value === zone)) select.value = zone;
}

function packLongChoices(form) {
  const names = [...form.querySelectorAll("select[data-packed]")].map((select) => select.name.replace(/_old$/, ""));
  form.addEventListener("formdata", ({ formData }) => {
    for (const name of names) formData.set(name, formData.getAll(name).join(","));
  });
}

// The "+" beside a course's teachers opens a form, which should not ask again for the term.
function addToTheSameOwner(form) {
  const owner = form.querySelector("#id_term, #id_institution");
  if (owner) form.querySelectorAll("a.add-related").forEach((link) => (link.href += `&${owner.name}=${owner.value}`));
}

function offerToFillTheDay(filler, table) {
  filler.hidden = false;
  const inputs = [...filler.querySelectorAll("input")];
  const status = filler.querySelector("[role=status]");
  const button = filler.querySelector("button");
  const fill = () => {
    if (!inputs.every((input) => input.reportValidity())) return;
    const periods = dayOf(Object.fromEntries(inputs.map((input) => [input.dataset.part, input.valueAsNumber || 0])));
    const fits = periods.at(-1).end < 24 * 60;
    status.textContent = fits ? status.dataset.filled : status.dataset.late;
    if (fits) writePeriods(table, periods);
  };
  button.addEventListener("click", fill);
  filler.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target !== button) {
      event.preventDefault(); // would save the term
      fill();
    }
  });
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
  const rows = () => [...table.querySelectorAll("tr.form-row:not(.empty-form)")];
  for (let missing = periods.length - rows().length; missing > 0; missing--) table.querySelector(".add-row a")?.click();
  const clock = (minutes) => new Date(minutes * 60000).toISOString().slice(11, 16);
  rows().forEach((row, index) => {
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
