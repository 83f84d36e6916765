/** Strokes on a 24-unit square. */
const PATHS = {
  add: 'M12 5v14M5 12h14',
  alert: 'M12 8v5m0 3.5v.01M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18',
  book: 'M12 7c-2-2-5-2-8.5-2v13c3.5 0 6.5 0 8.5 2 2-2 5-2 8.5-2V5C17 5 14 5 12 7v13',
  brush: 'M20 4c-4 1.5-8 6-9.5 9l2 2c3-2 6-7 7.5-11M9 15.5c-3 0-2.5 3.5-5 4.5 4 1 7-.5 7-3',
  chevron: 'm7 10 5 5 5-5',
  clip: 'M7 3v14h14M3 7h14v14',
  close: 'M6 6l12 12M18 6 6 18',
  compare: 'M12 3v18M9 6H4v12h5m6-12h5v12h-5',
  copy: 'M9 9h11v11H9zm6-3.5V4H4v11h1.5',
  cube: 'm12 3 8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9',
  curve: 'M4 4v16h16M7 16c3 0 2-8 5-8s2 5 4 5 2-4 4-6',
  download: 'M12 4v11m-4-4 4 4 4-4M5 19h14',
  eraser: 'M20 19H8l-4-4L14 5l6 6-8 8M9 10l6 6',
  eye: 'M2.5 12S6 5.5 12 5.5s9.5 6.5 9.5 6.5-3.5 6.5-9.5 6.5S2.5 12 2.5 12M12 9.5a2.5 2.5 0 1 0 0 5 2.5 2.5 0 0 0 0-5',
  'eye-off': 'M3 9c2 3.5 5 5.5 9 5.5s7-2 9-5.5M12 14.5V18m-5.5-5L4.5 16m13-3 2 3',
  film: 'M4 5h16v14H4zM8 5v14m8-14v14M4 9.5h4m-4 5h4m8-5h4m-4 5h4',
  focus: 'M12 3v4m0 10v4M3 12h4m10 0h4M12 6a6 6 0 1 0 0 12 6 6 0 0 0 0-12',
  folder: 'M3.5 18.5v-13h6l2 2.5h9v10.5z',
  frame: 'M4 9V4h5m6 0h5v5m0 6v5h-5m-6 0H4v-5',
  gallery: 'M4 4h6.5v6.5H4zm9.5 0H20v6.5h-6.5zM4 13.5h6.5V20H4zm9.5 0H20V20h-6.5z',
  help: 'M9.5 9.5a2.5 2.5 0 1 1 3.7 2.2c-.8.4-1.2 1-1.2 1.8m0 3v.01M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18',
  key: 'm12 5 7 7-7 7-7-7z',
  lamp: 'M9.5 17.5h5m-4 3h3M12 3.5a5.5 5.5 0 0 0-3 10.1c.4.3.5.7.5 1.1h5c0-.4.1-.8.5-1.1a5.5 5.5 0 0 0-3-10.1',
  link: 'M10 14a4 4 0 0 0 5.7 0l3-3A4 4 0 0 0 13 5.3l-1 1M14 10a4 4 0 0 0-5.7 0l-3 3a4 4 0 0 0 5.7 5.7l1-1',
  more: 'M5 11a1 1 0 1 0 .01 0M12 11a1 1 0 1 0 .01 0M19 11a1 1 0 1 0 .01 0',
  pause: 'M9 6v12m6-12v12',
  play: 'M8 5.5v13l10.5-6.5z',
  redo: 'm15 6 4 4-4 4m4-4h-9.5a4.5 4.5 0 0 0 0 9H13',
  seed: 'M12 20v-8m0 2c0-4-2.5-6-7-6 0 4 2.5 6 7 6m0-2c0-4.5 2.5-7 7-7 0 4.5-2.5 7-7 7',
  sections: 'M4 4h16v16H4zm8 0v16m-8-8h16',
  sliders: 'M4 8h9m4 0h3M4 16h3m4 0h9M15 5.5v5m-6 3v5',
  sun: 'M12 8a4 4 0 1 0 0 8 4 4 0 0 0 0-8m0-5v2m0 14v2m-9-9h2m14 0h2M5.6 5.6 7 7m10 10 1.4 1.4M5.6 18.4 7 17M17 7l1.4-1.4',
  tick: 'm5 12.5 4.5 4.5L19 7.5',
  trash: 'M5 7h14M10 7V4.5h4V7M7 7l1 12.5h8L17 7',
  turn: 'M19 12a7 7 0 1 1-2.2-5.1L19 9m0-4.5V9h-4.5',
  undo: 'm9 6-4 4 4 4m-4-4h9.5a4.5 4.5 0 0 1 0 9H11',
  'zoom-in': 'M10.5 4a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13m4.8 11.3L20 20M8 10.5h5M10.5 8v5',
  'zoom-out': 'M10.5 4a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13m4.8 11.3L20 20M8 10.5h5',
  wand: 'm5 19 9-9m3-7v3m-1.5-1.5h3M20 10v3m-1.5-1.5h3M10 4v2M9 5h2',
} as const;

export type IconName = keyof typeof PATHS;

const NAMESPACE = 'http://www.w3.org/2000/svg';

export function icon(name: IconName): SVGSVGElement {
  const picture = document.createElementNS(NAMESPACE, 'svg');
  picture.setAttribute('viewBox', '0 0 24 24');
  picture.setAttribute('class', 'icon');
  picture.ariaHidden = 'true';
  picture.appendChild(document.createElementNS(NAMESPACE, 'path')).setAttribute('d', PATHS[name]);
  return picture;
}
