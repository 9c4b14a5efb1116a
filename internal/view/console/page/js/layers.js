// Sorts a scan's points into what is plotted. Lengths are in mm, and SAR is in W/kg.

const sameDepthMM = 0.3;
// Zoom passes that come this near to each other make up one zoom scan.
const touchingMM = 9;
// A colour scale that ended lower would make hot spots of noise.
const minFullScale = 0.02;
const fieldPurposes = ['area', 'screen', 'zoom', 'volume', 'point'];

// A point that has not been read yet has no `sar`.
const pointsOf = pass => pass.points.map(([x, y, z], i) => ({ x, y, z, sar: pass.sar[i] }));

const columnKey = ({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`;

export const isRead = point => point.sar != null;

export function boundsOf(points) {
  const bounds = { x0: Infinity, x1: -Infinity, y0: Infinity, y1: -Infinity };
  for (const { x, y } of points) {
    Object.assign(bounds, { x0: Math.min(bounds.x0, x), x1: Math.max(bounds.x1, x), y0: Math.min(bounds.y0, y), y1: Math.max(bounds.y1, y) });
  }
  return bounds;
}

const near = (a, b, mm) => a.x0 - mm <= b.x1 && b.x0 - mm <= a.x1 && a.y0 - mm <= b.y1 && b.y0 - mm <= a.y1;

function stepOf(values) {
  const distinct = [...new Set(values.map(value => value.toFixed(1)))].map(Number).sort((a, b) => a - b);
  const gaps = distinct.slice(1).map((value, i) => value - distinct[i]).sort((a, b) => a - b);
  return gaps[Math.floor(gaps.length / 2)];
}

// The points of some passes that lie nearest to the surface, with the steps of their main grid.
function layerOf(passes) {
  const largest = sets => sets.reduce((a, b) => (b.length > a.length ? b : a));
  const depth = largest(passes).reduce((least, p) => Math.min(least, p.z), Infinity);
  const sets = passes.map(points => points.filter(p => Math.abs(p.z - depth) < sameDepthMM));
  const grid = largest(sets);
  const [stepX, stepY] = [stepOf(grid.map(p => p.x)), stepOf(grid.map(p => p.y))];
  const points = new Map();
  for (const set of sets) {
    for (const point of set) {
      if (isRead(point) || !points.has(columnKey(point))) points.set(columnKey(point), { ...point, offGrid: set.length < grid.length / 4 });
    }
  }
  const all = [...points.values()];
  return {
    points: all, depth, step: [stepX ?? stepY ?? 10, stepY ?? stepX ?? 10], bounds: boundsOf(all),
    fullScale: all.filter(isRead).reduce((most, p) => Math.max(most, p.sar), minFullScale),
  };
}

// Groups the zoom passes by where they lie. The one that was scanned last comes last.
function zoomsOf(passes) {
  let zooms = [];
  for (const points of passes) {
    const joined = zooms.filter(zoom => near(boundsOf(zoom.flat()), boundsOf(points), touchingMM));
    zooms = [...zooms.filter(zoom => !joined.includes(zoom)), [...joined.flat(), points]];
  }
  return zooms;
}

// The columns that were read at several depths, the strongest first.
function columnsOf(points) {
  const columns = new Map();
  for (const point of points.filter(isRead)) {
    if (!columns.has(columnKey(point))) columns.set(columnKey(point), new Map());
    columns.get(columnKey(point)).set(point.z, point);
  }
  return [...columns.values()].filter(column => column.size > 1)
    .map(column => [...column.values()].sort((a, b) => a.z - b.z)).sort((a, b) => b[0].sar - a[0].sar);
}

export function layersOf(scan) {
  const of = (...purposes) => scan.passes.filter(pass => purposes.includes(pass.purpose) && pass.points.length > 0).map(pointsOf);
  const purpose = fieldPurposes.find(p => of(p).length > 0);
  const zooms = zoomsOf(of('zoom', 'volume'));
  const peak = scan.measurement?.peak_mm;
  const holdsPeak = zoom => peak && near(boundsOf(zoom.flat()), boundsOf([{ x: peak[0], y: peak[1] }]), 1);
  const zoom = zooms.find(holdsPeak) ?? zooms.at(-1);
  return {
    purpose, map: purpose && layerOf(of(purpose)), zoom: zoom && layerOf(zoom), boxes: zooms.map(z => boundsOf(z.flat())),
    columns: columnsOf((zoom ?? of(...fieldPurposes)).flat()),
  };
}
