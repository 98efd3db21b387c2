// The map: its layers, the scale bar, and finding what is under the pointer.

const REACH_PIXELS = 10;

class MapPanel {
  constructor(data, selection) {
    Object.assign(this, { data, selection, element: byId("map"), frame: 0 });
    const camera = (this.camera = new Camera(data, () => this.requestFrame()));
    this.top = new Layer(byId("top"), camera, 0, (context) => this.paintTop(context));
    this.layers = [
      new Layer(byId("streets"), camera, data.streets.length / 2, (context) => paintStreets(context, data, camera)),
      new Layer(byId("tracks"), camera, data.points.length / 2, (context) => this.paintTracks(context)),
      this.top,
    ];
    this.element.classList.add(data.style);
    followKeysAndButtons(this.element, camera);
    followPointers(byId("top"), camera, { onTap: (place) => this.tap(place), onHover: (place) => this.hover(place) });
    new ResizeObserver(() => this.resize()).observe(this.element);
  }

  resize() {
    const { clientWidth, clientHeight } = this.element;
    if (clientWidth && clientHeight) this.camera.resize(clientWidth, clientHeight);
  }

  requestFrame() {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      for (const layer of this.layers) layer.update();
      this.showScale();
      document.body.dataset.ready = "";
    });
  }

  showSelection() {
    const { chosen } = this.selection;
    if (chosen) this.element.dataset.chosen = chosen.index;
    else delete this.element.dataset.chosen;
    const caption = byId("chosen");
    if (caption.textContent !== (chosen?.label ?? "")) caption.textContent = chosen?.label ?? "";
    caption.style.setProperty("--colour", chosen?.highlight ?? "transparent");
    this.top.repaint();
  }

  showScale() {
    const unitsPerPixel = this.data.step / this.camera.scale;
    const most = 140 * unitsPerPixel;
    const power = 10 ** Math.floor(Math.log10(most));
    const length = power * ([5, 2].find((step) => step * power <= most) ?? 1);
    const metric = length >= 1000 ? [length / 1000, "km"] : [length, "m"];
    const [amount, unit] = this.data.geographic ? metric : [length, length === 1 ? "unit" : "units"];
    byId("scale").textContent = `${amount.toLocaleString("en", { maximumSignificantDigits: 1 })} ${unit}`;
    byId("scale").style.width = `${length / unitsPerPixel}px`;
  }

  get visibleMarkers() {
    const shown = this.data.tracks.length === 1 ? 0 : this.selection.chosen?.index;
    return this.data.markers.filter((marker) => marker.track === null || marker.track === shown);
  }

  paintTracks(context) {
    const { data, camera } = this;
    const rank = (track) => 2 * track.dashed + track.emphasised;
    for (const track of [...data.tracks].sort((a, b) => rank(a) - rank(b))) {
      const line = trackOnScreen(track, data, camera);
      paintLine(context, line, track.colour, trackWidth(track, data, camera), track.dashed);
    }
  }

  paintTop(context) {
    const { chosen, hovered } = this.selection;
    const raise = (track, colour, width) => {
      const line = trackOnScreen(track, this.data, this.camera);
      paintLine(context, line, "white", width + 3);
      paintLine(context, line, colour, width, track.dashed);
    };
    if (hovered && hovered !== chosen) raise(hovered, hovered.colour, 4);
    if (chosen) raise(chosen, chosen.highlight, 5);
    paintMarkers(context, this.visibleMarkers, this.data, this.camera);
  }

  tracksAt([x, y]) {
    const distance = (track) => distanceToLine(trackOnScreen(track, this.data, this.camera), x, y);
    return nearestItems(this.data.tracks, distance, REACH_PIXELS);
  }

  markersAt([x, y]) {
    const distance = (marker) => distanceToLine(this.camera.toScreen(marker.point), x, y);
    return nearestItems(this.visibleMarkers.filter((marker) => marker.label), distance, REACH_PIXELS);
  }

  tap(place) {
    const tracks = this.tracksAt(place);
    if (tracks.length || !this.markersAt(place).length) this.selection.choose(nextAfter(this.selection.chosen, tracks));
    this.showTip(place, this.markersAt(place));
  }

  hover(place) {
    const tracks = place ? this.tracksAt(place) : [];
    const markers = place ? this.markersAt(place) : [];
    byId("top").classList.toggle("over-track", tracks.length > 0);
    this.selection.hover(nextAfter(this.selection.chosen, tracks));
    this.showTip(place, markers.length ? markers : tracks);
  }

  showTip(place, items) {
    const tip = byId("tip");
    tip.hidden = !items.length;
    if (tip.hidden) return;
    const names = items.slice(0, 3).map((item) => item.label).join(", ");
    tip.textContent = items.length > 3 ? `${names} and ${items.length - 3} more` : names;
    tip.style.left = "0";
    tip.style.left = `${clamp(place[0] + 12, 0, this.camera.width - tip.offsetWidth - 1)}px`;
    tip.style.top = `${Math.max(0, place[1] - tip.offsetHeight - 8)}px`;
  }
}
