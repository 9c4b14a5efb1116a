// Paints a layer's readings as a smooth surface, by Barnes's successive corrections. This is for
// the eye alone: no figure on the page comes from it.

import { colour } from './colours.js';
import { isRead } from './layers.js';

const cellsAcross = 150;
const corrections = 10;
// The width of a reading's influence in grid steps, and where that ends in widths.
const width = 0.6;
const cutOff = 3.5;

function kernelsOf(layer) {
  return layer.points.filter(isRead).map(point => {
    const scale = point.offGrid ? 0.5 : 1;
    // The root of SAR is the field, which is the smoother of the two.
    const field = Math.sqrt(Math.max(0, point.sar));
    return { ...point, field, value: field, sx: scale * width * layer.step[0], sy: scale * width * layer.step[1], mass: 1 / scale };
  });
}

function weight(kernel, x, y) {
  const squared = ((x - kernel.x) / kernel.sx) ** 2 + ((y - kernel.y) / kernel.sy) ** 2;
  return squared > cutOff ** 2 ? 0 : kernel.mass * Math.exp(-squared / 2);
}

// A weighted mean flattens peaks, so the values are raised until it passes through the readings.
function correct(kernels) {
  const neighbours = kernels.map(at => kernels.map(k => [k, weight(k, at.x, at.y)]).filter(([, w]) => w > 0));
  const mean = near => near.reduce((sum, [k, w]) => sum + w * k.value, 0) / near.reduce((sum, [, w]) => sum + w, 0);
  for (let i = 0; i < corrections; i++) {
    neighbours.map(mean).forEach((smoothed, at) => { kernels[at].value += kernels[at].field - smoothed; });
  }
}

function raster(layer, { x0, x1, y0, y1 }) {
  const kernels = kernelsOf(layer);
  correct(kernels);
  const cell = Math.max(x1 - x0, y1 - y0) / cellsAcross;
  const [columns, rows] = [Math.max(1, Math.round((x1 - x0) / cell)), Math.max(1, Math.round((y1 - y0) / cell))];
  const [sums, weights] = [new Float64Array(columns * rows), new Float64Array(columns * rows)];
  const range = (centre, reach, n) => [Math.max(0, Math.floor((centre - reach) / cell)), Math.min(n, Math.ceil((centre + reach) / cell))];
  for (const k of kernels) {
    const [left, right] = range(k.x - x0, cutOff * k.sx, columns);
    const [top, bottom] = range(y1 - k.y, cutOff * k.sy, rows);
    for (let row = top; row < bottom; row++) {
      for (let column = left; column < right; column++) {
        const w = weight(k, x0 + (column + 0.5) * cell, y1 - (row + 0.5) * cell);
        sums[row * columns + column] += w * k.value;
        weights[row * columns + column] += w;
      }
    }
  }
  const image = new ImageData(columns, rows);
  sums.forEach((sum, i) => image.data.set([...colour(Math.max(0, sum / weights[i]) ** 2 / layer.fullScale), 255], 4 * i));
  const canvas = Object.assign(document.createElement('canvas'), { width: columns, height: rows });
  canvas.getContext('2d').putImageData(image, 0, 0);
  return canvas;
}

// Returns a canvas of the bounds, at `scale` pixels a millimetre. Only the cells that were read have colour.
export function paint(layer, bounds, scale) {
  const { x0, x1, y0, y1 } = bounds;
  const canvas = Object.assign(document.createElement('canvas'), { width: Math.ceil((x1 - x0) * scale), height: Math.ceil((y1 - y0) * scale) });
  const context = canvas.getContext('2d');
  const [stepX, stepY] = layer.step;
  for (const { x, y } of layer.points.filter(isRead)) {
    context.rect(Math.floor((x - stepX / 2 - x0) * scale), Math.floor((y1 - y - stepY / 2) * scale), Math.ceil(stepX * scale) + 2, Math.ceil(stepY * scale) + 2);
  }
  context.clip();
  context.drawImage(raster(layer, bounds), 0, 0, canvas.width, canvas.height);
  return canvas;
}
