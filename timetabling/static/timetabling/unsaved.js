// Asks before a half-typed form is left.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const forms = [...document.querySelectorAll("#content form[method=post]")];
  const guarded = forms.filter((form) => form.querySelector(".form-row"));
  let untouched = null; // taken at the first touch, because scripts fill in and rearrange fields until then
  let leaving = false;

  function valueOf(field) {
    if (field.type === "checkbox" || field.type === "radio") return field.checked;
    if (!field.options) return field.value;
    // The chosen side of the admin's two boxes holds its values without selecting them.
    const options = field.matches(".filtered") ? field.options : field.selectedOptions;
    return [...options].map((option) => option.value).sort();
  }

  function contents() {
    const fields = guarded.flatMap((form) => [...form.elements]);
    const typed = fields.filter(({ name }) => name && !/(_old|-TOTAL_FORMS)$/.test(name));
    const values = typed.map((field) => [field.name, valueOf(field)]);
    return JSON.stringify(values.filter(([, value]) => value !== "" && value !== false));
  }

  for (const type of ["pointerdown", "keydown", "beforeinput"]) {
    for (const form of guarded) form.addEventListener(type, () => (untouched ??= contents()), { capture: true });
  }
  document.addEventListener("submit", (event) => (leaving = guarded.includes(event.target) && !event.defaultPrevented));
  window.addEventListener("pageshow", () => (leaving = false));
  window.addEventListener("beforeunload", (event) => {
    const refused = guarded.some((form) => form.querySelector(".errorlist, .errornote"));
    if (!leaving && (refused || (untouched !== null && contents() !== untouched))) event.preventDefault();
  });
});
