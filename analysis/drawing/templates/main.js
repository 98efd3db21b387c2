// Joins the map, the table and the value paths through one selection.

class TrackSelection {
  chosen = null;
  hovered = null;
  views = [];

  choose(track) {
    this.chosen = track;
    this.show();
  }

  hover(track) {
    if (track === this.hovered) return;
    this.hovered = track;
    this.show();
  }

  show() {
    for (const view of this.views) view.showSelection();
  }
}

loadData().then((data) => {
  const selection = new TrackSelection();
  selection.views.push(new MapPanel(data, selection), new FactsTable(data, selection));
  if (data.axes.length > 1 && data.tracks.length > 1) selection.views.push(new ValuePaths(data, selection));
  if (data.style === "alternatives") selection.choose(data.tracks.find((track) => track.emphasised) ?? null);
  document.addEventListener("keydown", (event) => event.key === "Escape" && selection.choose(null));
});
