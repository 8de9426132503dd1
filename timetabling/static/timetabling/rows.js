// A table of new records: it grows as it is filled, and takes cells pasted from a spreadsheet.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const table = document.querySelector(".tt-rows[data-most]");
  if (!table) return;
  const body = table.tBodies[0];
  const total = document.querySelector("[name=form-TOTAL_FORMS]");
  const status = document.querySelector("#tt-rows-status");
  const rows = () => [...body.querySelectorAll("tr.form-row")];
  const fieldsOf = (row) => [...row.querySelectorAll("input, select")];

  function growTo(count) {
    for (let index = rows().length; index < Math.min(count, table.dataset.most); index++) {
      body.insertAdjacentHTML("beforeend", table.querySelector("template").innerHTML.replaceAll("__prefix__", index));
      total.value = index + 1;
    }
  }

  function write(field, text) {
    if (field.type === "checkbox") field.checked = !/^(|no|n|false|0|-)$/i.test(text);
    else field.value = text;
  }

  body.addEventListener("input", ({ target }) => growTo(rows().indexOf(target.closest("tr")) + 2));
  body.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
    if (!/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    const lines = text.split(/\r\n|\r|\n/).map((line) => line.split("\t"));
    const row = event.target.closest("tr");
    const [top, left] = [rows().indexOf(row), fieldsOf(row).indexOf(event.target)];
    const fits = top + lines.length <= table.dataset.most && lines.every((cells) => left + cells.length <= fieldsOf(row).length);
    status.hidden = fits;
    if (!fits) return;
    growTo(top + lines.length + 1);
    lines.forEach((cells, down) => {
      const fields = fieldsOf(rows()[top + down]);
      cells.forEach((cell, across) => write(fields[left + across], cell.trim()));
    });
  });
});
