"use strict";
// The rule form says what the chosen rule asks, and shows only the fields that apply to it.

document.addEventListener("DOMContentLoaded", () => {
  const form = document.getElementById("rule_form");
  if (!form.elements.rule) return; // the user may only look
  const { rules, kinds, optional } = JSON.parse(document.getElementById("tt-rule-wording").textContent);
  const row = (name) => form.querySelector(`.form-row.field-${name}`);

  function note(name, className) {
    const element = Object.assign(document.createElement("div"), { className });
    element.setAttribute("aria-live", "polite");
    row(name).lastElementChild.append(element);
    return element;
  }

  const sentence = note("rule", "tt-note tt-rule-sentence");
  const scope = note("codes", "help");

  function refresh() {
    const rule = rules[form.elements.rule.value];
    const kind = kinds[form.elements.kind.value];
    sentence.textContent = rule?.sentence ?? "";
    sentence.hidden = !rule;
    scope.textContent = kind ?? "";
    const shown = { weight: form.elements.strength.value === "soft" };
    for (const name of optional) shown[name] = Boolean(rule?.fields.includes(name));
    for (const [name, visible] of Object.entries(shown)) row(name).classList.toggle("hidden", !visible);
  }

  form.addEventListener("change", refresh);
  refresh();
});
