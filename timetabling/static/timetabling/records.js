// Small helps for the forms of a term's data. Each form also works without them.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const form = document.querySelector("#content-main form[method=post]");
  if (!form) return;
  packLongChoices(form);
  addToTheSameOwner(form);
  suggestTimeZone(form.querySelector("select[data-suggest-zone]"));
  if (location.hash === "#shared") reveal(form.querySelector(".tt-shared details"));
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
