// Sketches of what a prompt asks for. They are not to scale: the figures on them count.

import { svg } from './dom.js';

const sheet = (description, ...parts) =>
  svg('svg', { class: 'drawing', viewBox: '0 0 440 300', role: 'img', 'aria-label': description }, parts);
const path = (kind, d) => svg('path', { class: kind, d });
const box = (kind, x, y, width, height, rx = 0) => svg('rect', { class: kind, x, y, width, height, rx });
const disc = (kind, cx, cy, r) => svg('circle', { class: kind, cx, cy, r });
const words = (kind, x, y, text, anchor = 'middle') => svg('text', { class: kind, x, y, 'text-anchor': anchor }, text);
const group = (transform, ...parts) => svg('g', { transform }, parts);

export function promptDrawing({ action, placement, signal }) {
  switch (action) {
    case 'place': return placementDrawing(placement);
    case 'dipole': return dipole(placement);
    case 'cable': return cable();
    case 'key': return transmitter(signal);
    case 'unkey': case 'steady': case 'average': return transmitter(null);
    case 'mode': return tester(signal);
    case 'repair': return robot('A fault', warning());
    default: return robot('The space that the robot needs', path('zone', 'M24 268V150A196 128 0 0 1 416 150V268'));
  }
}

export const placementDrawing = placement => ({ cheek: head, tilt: head, base: laptop, lid: laptop }[placement.face] ?? flat)(placement);

// The flat phantom from the side. Its shell is at y 92, and its reference point at x 220.
const tank = name => [
  box('liquid', 40, 30, 360, 62), path('shell', 'M40 12V92H400V12'),
  words('note', 220, 56, `${name} phantom`), path('signal', 'M220 90l-7 -13h14z'),
];

const gap = (x, top, bottom, label) => [
  path('measure', `M${x} ${top + 3}V${bottom}M${x - 5} ${top + 11}l5 -8l5 8M${x - 5} ${bottom - 8}l5 8l5 -8`),
  words('value', x + 12, (top + bottom) / 2 + 9, label, 'start'),
];

// A device's front and back, lying in a width by height box with its top at the left.
const front = (w, h) => [box('screen', 0.1 * w, 0.08 * h, 0.84 * w, 0.84 * h, 3), box('detail', 0.04 * w, 0.35 * h, 0.02 * w, 0.3 * h, 1)];
const back = (w, h) => [box('screen', 0.06 * w, 0.12 * h, 0.2 * w, 0.3 * h, 5), disc('body', 0.12 * w, 0.27 * h, 0.07 * h),
  disc('body', 0.2 * w, 0.27 * h, 0.07 * h)];

// The device is a block in oblique view, whose upper side is the one that faces the phantom.
function flat({ face = '', phantom, separation_mm: mm, accessory }) {
  const upright = ['top', 'bottom'].includes(face);
  const onEdge = upright || ['left', 'right'].includes(face);
  const [width, depth, height] = upright ? [58, 14, 102] : onEdge ? [180, 14, 88] : [190, 56, 14];
  const [slant, far] = [0.7 * depth, 144];
  const [x, near] = [220 - (width + slant) / 2, far + depth];
  const side = {
    left: () => group(`translate(${x} ${near})`, back(width, height)),
    right: () => group(`translate(${x} ${near})`, front(width, height)),
    top: () => group(`translate(${x + width} ${near}) rotate(90)`, front(height, width)),
    bottom: () => group(`translate(${x} ${near + height}) rotate(-90)`, front(height, width)),
    front: () => group(`translate(${x + slant} ${far}) skewX(-35)`, front(width, depth)),
    back: () => group(`translate(${x + slant} ${far}) skewX(-35)`, back(width, depth)),
  }[face];
  const facing = face ? `${face}${onEdge ? ' edge' : ''} up` : 'centred';
  return sheet(`The device under the ${phantom} phantom, ${facing}, ${mm} mm from it`,
    tank(phantom),
    box('body', x, near, width, height), path('body shade', `M${x + width} ${near}l${slant} ${-depth}v${height}l${-slant} ${depth}z`),
    path('facing', `M${x} ${near}l${slant} ${-depth}h${width}l${-slant} ${depth}z`), side?.(),
    path('guide', `M220 94V${far + depth / 2}`), disc('signal', 220, far + depth / 2, 4),
    gap(Math.min(284, x + width + slant - 12), 92, far, mm === 0 ? 'touching' : `${mm} mm`),
    face && !upright && words('note', x - 8, near + height / 2 + 5, 'top', 'end'),
    words('value', 220, onEdge ? 293 : 256, facing),
    accessory && words('note', 40, 122, 'with accessory', 'start'),
    path('measure', 'M360 286h44m-8 -5l8 5l-8 5'), words('note', 416, 291, 'x'));
}

// A laptop from the side, open at 90 degrees, with its base or the back of its lid towards the phantom.
function laptop({ face, phantom, separation_mm: mm }) {
  const [top, length] = [144, 130];
  const [upper, hanging] = face === 'base' ? [16, 7] : [7, 16];
  const facing = face === 'base' ? 'underside up, lid open' : 'back of the lid up, base hanging';
  return sheet(`The laptop under the ${phantom} phantom, ${facing}, ${mm} mm from it`,
    tank(phantom),
    box('body', 220 - length / 2, top, hanging, 110), box('facing', 220 - length / 2, top, length, upper),
    path('guide', `M220 94V${top}`), disc('signal', 220, top, 4),
    gap(272, 92, top, mm === 0 ? 'touching' : `${mm} mm`), words('value', 220, 286, facing));
}

// The right side is drawn; the left is its mirror image.
function head({ face, phantom }) {
  const left = phantom.startsWith('left');
  const mirrored = (centre, ...parts) => group(left ? `translate(${2 * centre} 0) scale(-1 1)` : 'scale(1)', parts);
  const profile = [
    path('skin', 'M58 240c4 -26 0 -46 -14 -66C14 130 20 44 100 38c50 -4 78 26 80 64c0 10 -2 14 1 22l15 28c2 6 -6 9 -13 10' +
      'c3 8 3 11 -1 15c3 5 1 9 -2 12c3 16 -4 24 -20 23l-22 -3c-4 8 -4 20 -2 31'),
    group('translate(88 136) rotate(24)', box('facing', -12, -22, 108, 44, 8), path('guide', 'M-30 0H116'), disc('signal', 0, 0, 5)),
  ];
  const [touching, tilt] = [-13, face === 'tilt' ? 15 : 0];
  const above = [
    path('skin', 'M344 44c44 0 66 34 66 76c0 44 -18 84 -54 96l-12 18l-12 -18c-36 -12 -54 -52 -54 -96c0 -42 22 -76 66 -76z'),
    box('skin', 272, 116, 8, 28, 4), box('skin', 408, 116, 8, 28, 4),
    group(`translate(272 128) rotate(${touching})`,
      tilt > 0 && path('guide', 'M0 0V122'),
      group(`rotate(${tilt})`, box('facing', -13, -12, 13, 112, 4)), disc('signal', 0, 0, 5)),
  ];
  return sheet(`The device at the ${phantom} phantom, in the ${face} position`,
    mirrored(110, profile), mirrored(332, above),
    words('note', 110, 22, 'earpiece on the ear point'), words('note', 332, 22, 'from above'),
    tilt > 0 && words('value', left ? 392 : 272, 256, '15°'),
    words('value', 220, 290,
      `${left ? 'left' : phantom.startsWith('right') ? 'right' : ''} ear, ${tilt ? 'tilted away' : 'touching the cheek'}`));
}

const instrument = (x, y, name) => [
  box('body', x, y, 140, 62, 6), box('screen', x + 12, y + 12, 74, 26, 3), disc('detail', x + 112, y + 25, 10),
  words('note', x + 70, y + 55, name),
];

const handset = (x, y) => group(`translate(${x + 84} ${y}) rotate(90)`, box('body', 0, 0, 160, 84, 12), front(160, 84));

const dipole = ({ phantom, separation_mm: mm }) => sheet(`A dipole under the ${phantom} phantom, ${mm} mm from the liquid`,
  tank(phantom), path('guide', 'M220 94V140'),
  box('facing', 110, 140, 106, 9, 4), box('facing', 224, 140, 106, 9, 4), box('body', 211, 149, 18, 56, 2),
  gap(296, 90, 144, `${mm} mm`),
  path('wire', 'M220 205V252M160 252H280'), disc('signal', 220, 252, 7), instrument(20, 222, 'generator'),
  instrument(280, 222, 'power meter'));

const cable = () => sheet('The antenna port of the device, cabled to the power meter',
  handset(50, 56), path('wire', 'M134 84C230 84 170 170 262 170'), disc('signal', 134, 84, 7), instrument(262, 138, 'power meter'),
  words('note', 150, 66, 'antenna port', 'start'), words('value', 220, 274, 'transmitter off'));

function transmitter(signal) {
  const waves = [40, 68, 96].map(r =>
    path(signal ? 'wave' : 'wave off', `M${222 + 0.77 * r} ${110 - 0.64 * r}a${r} ${r} 0 0 1 0 ${1.28 * r}`));
  return sheet(signal ? 'The device, transmitting' : 'The device, with its transmitter off',
    handset(130, 40), waves, !signal && path('cross', 'M250 64l84 92m0 -92l-84 92'),
    words('value', 220, 250, signal ? `${signal.freq_mhz} MHz` : 'transmitter off'),
    signal && words('note', 220, 278, `maximum power, ${Number((100 * signal.duty_cycle).toPrecision(4))} % duty cycle`));
}

const tester = signal => sheet('The radio tester',
  group('translate(66 60) scale(2.2)', box('body', 0, 0, 140, 62, 5), box('screen', 10, 10, 84, 42, 2), disc('facing', 116, 24, 11),
    disc('detail', 116, 48, 4)),
  words('value', 220, 256, signal.mode));

const warning = () => [path('alarm', 'M76 24l46 80h-92z'), path('cross', 'M76 54v22m0 13v1')];

const robot = (description, extra) => sheet(description,
  extra, path('shell', 'M16 268H424'), box('liquid', 250, 216, 130, 52), path('shell', 'M250 196V268H380V196'),
  box('body', 92, 236, 76, 32, 4), path('arm', 'M130 236L168 128L310 92'), disc('facing', 168, 128, 15), disc('facing', 130, 232, 15),
  box('body', 303, 92, 18, 44, 3), path('wire', 'M312 136V182'), disc('facing', 312, 92, 13));
