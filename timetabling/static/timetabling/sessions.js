// Says what a course's sessions mean while they are typed. The server reads them, so this cannot differ from saving.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  for (const input of document.querySelectorAll("input[data-explain-url]")) {
    const output = input.nextElementSibling;
    let timer;

    async function explain() {
      const text = input.value;
      let answer = { text: "", tone: "" };
      if (text.trim()) {
        const response = await fetch(`${input.dataset.explainUrl}?${new URLSearchParams({ text })}`).catch(() => null);
        if (response?.ok && !response.redirected) answer = await response.json();
      }
      if (text !== input.value) return;
      output.textContent = answer.text;
      output.className = `tt-meaning tt-${answer.tone}`;
    }

    input.addEventListener("input", () => {
      clearTimeout(timer);
      timer = setTimeout(explain, 200);
    });
    if (!input.hasAttribute("aria-invalid")) explain();
  }
});
