// Filters the table of controls. Without scripts, the page simply shows every row.
(() => {
  const PAGE = 100;
  const field = (id) => document.getElementById(id);
  if (!field("controls")) return;
  const rows = [...field("controls").tBodies[0].rows];
  const parts = rows.map((row) => row.dataset.parts.split(" ").filter(Boolean).map(Number));
  const patterns = new Patterns(JSON.parse(field("filters").dataset.names));
  const choices = [...field("filters").querySelectorAll("select")];
  const number = (value) => value.toLocaleString("en");

  function show(most) {
    let having = [], without = [], refusal = "";
    try {
      having = patterns.read(field("having").value);
      without = patterns.read(field("without").value);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refusal = error.message;
    }
    const chosen = choices.filter((choice) => choice.value);
    let matching = 0;
    rows.forEach((row, index) => {
      const has = (item) => parts[index].some((part) => item.has(part));
      const passes =
        !refusal &&
        having.every(has) &&
        !without.some(has) &&
        chosen.every((choice) => row.dataset[choice.id] === choice.value);
      if (passes) matching += 1;
      row.hidden = !passes || matching > most;
    });
    const rest = matching > most ? `; the first ${number(most)} are shown` : "";
    field("count").textContent = refusal || `${number(matching)} of ${number(rows.length)}${rest}`;
    field("count").className = refusal ? "fails" : "aside";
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
