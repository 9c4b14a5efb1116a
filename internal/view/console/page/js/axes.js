// The axes of the plots, in pixels.

import { svg } from './dom.js';
import { number } from './format.js';

// Round values from low to high, at least `apart` pixels from each other on an axis of this length.
export function ticks(low, high, length, apart) {
  const least = (high - low) * apart / length;
  if (!(least > 0)) return [];
  const power = 10 ** Math.floor(Math.log10(least));
  const step = [1, 2, 5, 10].map(factor => factor * power).find(s => s >= least);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

export const label = (x, y, text, anchor = 'middle', kind = '') => svg('text', { x, y, 'text-anchor': anchor, class: kind }, text);

export const line = (kind, x1, y1, x2, y2) => svg('line', { class: kind, x1, y1, x2, y2 });

// The size of the plots' text, which their margins follow.
export const textSize = () => 0.8 * parseFloat(getComputedStyle(document.documentElement).fontSize);

export const across = (values, toX, y, em) =>
  values.map(value => [line('tick', toX(value), y, toX(value), y + 4), label(toX(value), y + 4 + em, number(value, 5))]);

export const upward = (values, toY, x, em) =>
  values.map(value => [line('tick', x - 4, toY(value), x, toY(value)), label(x - 7, toY(value) + 0.35 * em, number(value, 5), 'end')]);
