// The sortable table of the tracks' facts.

const textOrder = new Intl.Collator(undefined, { numeric: true }).compare;

/** Text in an element of its own direction, so that a right-to-left name does not reorder its neighbours. */
function isolatedText(text) {
  return Object.assign(document.createElement("bdi"), { textContent: text });
}

function tableColumn(name, values) {
  const numbers = values.filter((value) => typeof value === "number");
  const formatNumber = numberFormat(numbers);
  const text = (value) => {
    if (typeof value === "number") return formatNumber(value);
    if (typeof value === "boolean") return value ? "yes" : "no";
    return value ?? "";
  };
  const numeric = numbers.length > 0 && values.every((value) => value === null || typeof value === "number");
  return { name, values, numeric, texts: values.map(text) };
}

class FactsTable {
  constructor(data, selection) {
    Object.assign(this, { selection, body: document.querySelector("tbody"), order: [...data.tracks], shown: null });
    this.columns = [
      tableColumn("name", data.tracks.map((track) => track.label)),
      ...data.columns.map((name, index) => tableColumn(name, data.tracks.map((track) => track.facts[index]))),
    ];
    this.headings = this.columns.map((column) => this.makeHeading(column));
    this.rows = data.tracks.map((track) => this.makeRow(track));
    document.querySelector("thead tr").append(...this.headings);
    this.body.append(...this.rows);
    this.body.addEventListener("pointerleave", () => selection.hover(null));
    if (this.rows.length) this.rows[0].tabIndex = 0;
    byId("facts").hidden = !this.rows.length;
  }

  makeHeading(column) {
    const heading = document.createElement("th");
    const button = Object.assign(document.createElement("button"), { type: "button", title: "Sort" });
    button.append(isolatedText(column.name));
    button.addEventListener("click", () => this.sortBy(column, heading));
    heading.classList.toggle("number", column.numeric);
    heading.append(button);
    return heading;
  }

  makeRow(track) {
    const row = Object.assign(document.createElement("tr"), { tabIndex: -1 });
    row.setAttribute("aria-selected", "false");
    row.classList.toggle("emphasised", track.emphasised);
    row.style.setProperty("--colour", track.colour);
    row.style.setProperty("--highlight", track.highlight);
    for (const { numeric, texts } of this.columns) {
      const cell = row.insertCell();
      cell.classList.toggle("number", numeric);
      cell.append(isolatedText(texts[track.index]));
      if (texts[track.index].length > 24) cell.title = texts[track.index];
    }
    const swatch = Object.assign(document.createElement("span"), { className: "swatch" });
    swatch.classList.toggle("dashed", track.dashed);
    row.cells[0].prepend(swatch);
    row.addEventListener("click", () => this.selection.choose(track));
    row.addEventListener("pointerenter", () => this.selection.hover(track));
    row.addEventListener("keydown", (event) => this.followKey(event, track));
    return row;
  }

  followKey(event, track) {
    const all = this.order.length;
    const steps = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10, Home: -all, End: all, Enter: 0, " ": 0 };
    if (!(event.key in steps)) return;
    event.preventDefault();
    const next = this.order[clamp(this.order.indexOf(track) + steps[event.key], 0, this.order.length - 1)];
    this.selection.choose(next);
    this.rows[next.index].focus();
  }

  /** Empty cells go last in both directions. */
  sortBy({ values, texts, numeric }, heading) {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of this.headings) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const compare = (a, b) => (numeric ? values[a] - values[b] : textOrder(texts[a], texts[b]));
    const isEmpty = (index) => values[index] === null;
    this.order.sort(({ index: a }, { index: b }) => isEmpty(a) - isEmpty(b) || sign * compare(a, b));
    this.body.append(...this.order.map((track) => this.rows[track.index]));
  }

  showSelection() {
    const row = this.rows[this.selection.chosen?.index];
    if (row === this.shown) return;
    this.shown?.setAttribute("aria-selected", "false");
    this.shown = row;
    if (!row) return;
    row.setAttribute("aria-selected", "true");
    this.body.querySelector('[tabindex="0"]').tabIndex = -1;
    row.tabIndex = 0;
    this.scrollTo(row);
  }

  /** Unlike `scrollIntoView`, this leaves alone a page that holds ours in a frame. */
  scrollTo(row) {
    const box = byId("facts");
    const highest = row.offsetTop - this.headings[0].offsetHeight;
    box.scrollTop = clamp(box.scrollTop, row.offsetTop + row.offsetHeight - box.clientHeight, highest);
  }
}
