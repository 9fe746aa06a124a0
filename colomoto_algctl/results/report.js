// Filters the table of controls. Without scripts, the page simply shows every row.
"use strict";
(() => {
  const PAGE = 100;
  const field = (id) => document.getElementById(id);
  if (!field("controls")) return;
  const rows = [...field("controls").tBodies[0].rows];
  const texts = rows.map((row) => row.querySelector(".control").textContent.toLowerCase());
  const choices = [...field("filters").querySelectorAll("select")];
  const terms = (id, separator) =>
    field(id).value.toLowerCase().split(separator).map((term) => term.trim()).filter(Boolean);
  const number = (value) => value.toLocaleString("en");

  function show(most) {
    const having = terms("having", /[\s,]/), without = terms("without", ",");
    const chosen = choices.filter((choice) => choice.value);
    let matching = 0;
    rows.forEach((row, index) => {
      const matches =
        having.every((term) => texts[index].includes(term)) &&
        !without.some((term) => texts[index].includes(term)) &&
        chosen.every((choice) => row.dataset[choice.id] === choice.value);
      row.hidden = !matches || ++matching > most;
    });
    field("count").textContent =
      `${number(matching)} of ${number(rows.length)}` +
      (matching > most ? `; the first ${number(most)} are shown` : "");
    field("more").hidden = matching <= most;
    field("more").onclick = () => show(most * 4);
  }

  field("filters").oninput = field("filters").onchange = () => show(PAGE);
  for (const link of document.querySelectorAll("#families a")) {
    link.onclick = () => {
      for (const input of field("filters").querySelectorAll("input, select")) input.value = "";
      field("family").value = link.dataset.family;
      show(PAGE);
    };
  }
  show(PAGE);
})();
