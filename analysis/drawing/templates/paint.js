// Streets, tracks and markers on canvases.

const MOST_POINTS_PER_FRAME = 30000;
const REST_MILLISECONDS = 120;
const FINEST_DETAIL_PIXELS = 2;
const STREET_METRES = 6;

/** From the most important kind to the least. */
const MARKER_LOOKS = {
  start: { radius: 8, fill: "#009e73", edge: "white" },
  end: { radius: 7, fill: "#1f2933", edge: "white", square: true },
  alert: { radius: 9, fill: "#b3001b", edge: "white", sign: "!" },
  stop: { radius: 5, fill: "white", edge: "#1f2933" },
  minor: { radius: 3, fill: "#616e7c", edge: "white" },
};

/** A canvas. One with too many points for each frame is stretched while the camera moves, and painted at rest. */
class Layer {
  constructor(canvas, camera, pointCount, paint) {
    Object.assign(this, { canvas, camera, paint, heavy: pointCount > MOST_POINTS_PER_FRAME, painted: null });
  }

  update() {
    const { camera, painted } = this;
    if (!this.heavy || !painted) return this.repaint();
    const change = camera.scale / painted.scale;
    const [x, y] = [camera.x - painted.x * change, camera.y - painted.y * change];
    this.canvas.style.transform = `translate(${x}px, ${y}px) scale(${change})`;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.repaint(), REST_MILLISECONDS);
  }

  repaint() {
    const { camera, canvas } = this;
    canvas.width = camera.width * devicePixelRatio;
    canvas.height = camera.height * devicePixelRatio;
    Object.assign(canvas.style, { transform: "", width: `${camera.width}px`, height: `${camera.height}px` });
    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    this.paint(context);
    this.painted = { x: camera.x, y: camera.y, scale: camera.scale };
  }
}

function paintStreets(context, { streets, colours, geographic, step }, { x, y, scale, width, height }) {
  context.strokeStyle = colours.street;
  const trueWidth = geographic ? (STREET_METRES * scale) / step : 1;
  context.lineWidth = streets.length < 8000 ? 2 : clamp(trueWidth, 0.5, 4);
  context.beginPath();
  for (let i = 0, drawn = 0; i < streets.length; i += 4) {
    const x0 = streets[i] * scale + x;
    const y0 = streets[i + 1] * scale + y;
    const x1 = streets[i + 2] * scale + x;
    const y1 = streets[i + 3] * scale + y;
    if (x1 < 0 || x0 > width || Math.max(y0, y1) < 0 || Math.min(y0, y1) > height) continue;
    context.moveTo(x0, y0);
    context.lineTo(x1, y1);
    if (++drawn % 1000 === 0) {
      context.stroke();
      context.beginPath();
    }
  }
  context.stroke();
}

function laneWidth(data, camera) {
  return clamp((28 / data.lanes) * Math.sqrt(camera.scale / camera.fittingScale), 1.2, 5);
}

function trackWidth(track, data, camera) {
  if (track.shifts) return 0.78 * laneWidth(data, camera);
  return track.emphasised && data.style !== "alternatives" ? 4.5 : clamp(12 / Math.sqrt(data.tracks.length), 1.5, 3);
}

/** The track's x and y in pixels, in its lane. */
function trackOnScreen({ points, shifts }, data, camera) {
  const shiftPixels = laneWidth(data, camera) / data.shiftSteps;
  const line = new Float32Array(points.length);
  for (let i = 0; i < points.length; i++) {
    line[i] = points[i] * camera.scale + (i & 1 ? camera.y : camera.x) + (shifts ? shifts[i] * shiftPixels : 0);
  }
  return line;
}

function paintLine(context, line, colour, width, dashed = false) {
  Object.assign(context, { strokeStyle: colour, lineWidth: width, lineJoin: "round", lineCap: "round" });
  context.setLineDash(dashed ? [2 * width, 2.5 * width] : []);
  context.beginPath();
  context.moveTo(line[0] - 0.01, line[1]); // so that a single point shows as a dot
  for (let i = 0, last = 0; i < line.length; i += 2) {
    const isClose = Math.abs(line[i] - line[last]) + Math.abs(line[i + 1] - line[last + 1]) < FINEST_DETAIL_PIXELS;
    if (isClose && i < line.length - 2) continue;
    context.lineTo(line[i], line[i + 1]);
    last = i;
  }
  context.stroke();
  context.setLineDash([]);
}

/** Stops shrink in a crowd, and grow to span lines side by side where they are few. */
function markerRadius({ kind }, inView, data, camera) {
  const { radius } = MARKER_LOOKS[kind];
  if (kind === "stop" && data.lanes > 1 && inView <= 40) {
    return clamp((data.lanes * laneWidth(data, camera)) / 2, radius, 9);
  }
  return (kind === "stop" || kind === "minor") && inView > 200 ? 0.7 * radius : radius;
}

function paintMarker(context, marker, [x, y], radius) {
  const look = MARKER_LOOKS[marker.kind];
  Object.assign(context, { fillStyle: look.fill, strokeStyle: look.edge, lineWidth: Math.min(2, radius / 3) });
  context.beginPath();
  if (look.square) context.rect(x - radius, y - radius, 2 * radius, 2 * radius);
  else context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fill();
  context.stroke();
  if (look.sign) {
    Object.assign(context, { fillStyle: "white", font: "bold 13px system-ui, sans-serif", textAlign: "center" });
    context.fillText(look.sign, x, y + 1);
  }
}

/** Write a name at the first corner of its marker where it covers none of the `taken` boxes, or else nowhere. */
function paintName(context, marker, [x, y], taken, camera, ink) {
  context.font = `${marker.kind === "stop" ? 400 : 600} 12px system-ui, sans-serif`;
  const width = context.measureText(marker.label).width;
  const isFree = ([left, top, right, bottom]) =>
    left >= 0 && top >= 0 && right <= camera.width && bottom <= camera.height &&
    taken.every((box) => right < box[0] || bottom < box[1] || left > box[2] || top > box[3]);
  const box = [y - 19, y + 5]
    .flatMap((top) => [x + 8, x - 8 - width].map((left) => [left, top, left + width, top + 14]))
    .find(isFree);
  if (!box) return;
  taken.push(box);
  Object.assign(context, { fillStyle: ink, strokeStyle: "white", lineWidth: 3.5, lineJoin: "round" });
  context.textAlign = "left";
  context.strokeText(marker.label, box[0], box[1] + 7);
  context.fillText(marker.label, box[0], box[1] + 7);
}

function paintMarkers(context, markers, data, camera) {
  const placed = Object.keys(MARKER_LOOKS)
    .flatMap((kind) => markers.filter((marker) => marker.kind === kind))
    .map((marker) => [marker, camera.toScreen(marker.point)])
    .filter(([, [x, y]]) => x > -10 && y > -10 && x < camera.width + 10 && y < camera.height + 10);
  context.textBaseline = "middle";
  for (const [marker, place] of [...placed].reverse()) {
    paintMarker(context, marker, place, markerRadius(marker, placed.length, data, camera));
  }
  let named = placed.filter(([marker]) => marker.label && marker.kind !== "minor");
  if (named.length > 150) named = named.filter(([marker]) => marker.kind !== "stop").slice(0, 150);
  const taken = named.map(([, [x, y]]) => [x - 4, y - 4, x + 4, y + 4]);
  for (const [marker, place] of named) paintName(context, marker, place, taken, camera, data.colours.ink);
}
