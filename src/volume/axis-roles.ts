/** What an axis of a stored array may mean, and its letter in a source's `axes`. */
export const AXIS_LETTERS = { x: 'x', y: 'y', z: 'z', channel: 'c', time: 't', series: 's', component: 'v' } as const;

export type AxisRole = keyof typeof AXIS_LETTERS;
