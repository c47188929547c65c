// A long table opens with its first rows. Searching and "Show all" reach the others.
for (const exhibit of document.querySelectorAll(".long")) {
  const [input, button, count, cut] = ["input", "button", "output", ".cut span"].map((s) => exhibit.querySelector(s));
  const bodies = [...exhibit.querySelector("table").tBodies];
  const plain = (text) => text.toLowerCase().replaceAll(",", "").replaceAll("−", "-").replaceAll("_", " ");
  const first = bodies[0].querySelectorAll("tr:not(.band)").length;
  let lines;
  let everything = false;

  // A row is also found by the words and the codes of the band above it.
  const readLines = () => {
    let band = null;
    return bodies.flatMap((body) => [...body.rows]).flatMap((row) => {
      if (row.classList.contains("band")) {
        band = row;
        return [];
      }
      const words = [band?.dataset.codes, band?.textContent, ...[...row.cells].map((cell) => cell.textContent)];
      return [{ row, band, text: plain(words.join(" ")) }];
    });
  };

  const show = () => {
    lines ??= readLines();
    exhibit.classList.remove("prints-whole");
    const words = plain(input.value).split(/\s+/).filter(Boolean);
    const matching = lines.filter((line) => words.every((word) => line.text.includes(word)));
    const shown = everything ? matching : matching.slice(0, words.length ? 200 : first);
    const visible = new Set(shown.flatMap((line) => [line.row, line.band]));
    for (const body of bodies) {
      for (const row of body.rows) row.hidden = !visible.has(row);
      body.hidden = false;
    }
    const [some, all] = [shown, matching].map((list) => list.length.toLocaleString("en-US"));
    const rows = `${all} ${words.length ? "matching " : ""}${matching.length === 1 ? "row" : "rows"}`;
    count.textContent = some === all ? rows : `First ${some} of ${rows}`;
    cut.textContent = `${count.textContent}${words.length ? ` for “${input.value}”` : ""}.`;
    button.hidden = some === all && !everything;
    button.textContent = everything ? "Show fewer" : "Show all";
  };

  input.addEventListener("input", show);
  button.addEventListener("click", () => {
    everything = !everything;
    show();
  });
  document.getElementById("every-row").addEventListener("click", () => {
    [input.value, everything] = ["", true];
    show();
  });
}
