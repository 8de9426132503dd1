"use strict";
// A list of codes, picked by search and kept in a hidden field as "A;B;C".

window.addEventListener("load", () => {
  for (const picker of document.querySelectorAll(".tt-picker")) setUp(picker);

  function setUp(picker) {
    const field = picker.querySelector("input[type=hidden]");
    const list = picker.querySelector("ol");
    const search = django.jQuery(picker.querySelector("select"));
    const form = field.form;
    const source = () => picker.dataset.source || form.elements.kind.value;
    const codes = () => [...list.children].map((item) => item.dataset.code);
    const setAside = new Map(); // what was picked for another kind, in case the user goes back to it
    const shelf = () => source().replace("sessions", "course");
    let shown = shelf();

    function store() {
      field.value = codes().join(";");
      picker.classList.toggle("tt-ordered", source() === "sessions");
      // Nothing is picked for everyone, or before a kind is chosen.
      if (!picker.dataset.source) picker.closest(".form-row").classList.toggle("hidden", ["", "all"].includes(source()));
    }

    function addButtons(item) {
      const actions = [
        ["earlier", "↑", () => item.previousElementSibling?.before(item)],
        ["later", "↓", () => item.nextElementSibling?.after(item)],
        ["remove", "×", () => item.remove()],
      ];
      for (const [name, sign, act] of actions) {
        const button = Object.assign(document.createElement("button"), { type: "button", textContent: sign });
        button.className = `tt-${name}`;
        button.title = picker.dataset[name];
        button.setAttribute("aria-label", `${picker.dataset[name]}: ${item.firstChild.textContent}`);
        button.addEventListener("click", () => {
          act();
          store();
          (item.isConnected ? button : picker.querySelector(".select2-selection")).focus();
        });
        item.append(button);
      }
    }

    function pick({ id, text }) {
      if (codes().includes(id)) return;
      const item = document.createElement("li");
      item.dataset.code = id;
      item.append(Object.assign(document.createElement("bdi"), { textContent: text }));
      addButtons(item);
      if ("single" in picker.dataset) list.replaceChildren();
      list.append(item);
      store();
    }

    search.select2({
      theme: "admin-autocomplete",
      width: "100%",
      ajax: {
        url: picker.dataset.url,
        delay: 150,
        data: ({ term, page }) => ({ q: term, page, source: source() }),
      },
    });
    search.on("select2:open", () => document.querySelector(".select2-container--open .select2-search__field").focus());
    search.on("select2:select", (event) => {
      pick(event.params.data);
      search.val(null).trigger("change.select2");
    });
    form.addEventListener("change", () => {
      if (shelf() !== shown) {
        setAside.set(shown, [...list.children]);
        shown = shelf();
        list.replaceChildren(...(setAside.get(shown) ?? []));
      }
      store();
    });
    [...list.children].forEach(addButtons);
    store();
  }
});
