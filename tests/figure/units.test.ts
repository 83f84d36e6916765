import { expect, test } from 'vitest';
import { formatArea, formatLength, formatVolume, roundLength } from '../../src/base/units.ts';

test.each([
  [5, 'µm', '5 µm'],
  [0.5, 'mm', '0.5 mm'],
  [0.05, 'mm', '50 µm'],
  [0.001, 'mm', '1 µm'],
  [2000, 'µm', '2 mm'],
  [999.99, 'µm', '1 mm'],
  [2e-8, 'm', '20 nm'],
  [-12500, 'm', '−12.5 km'],
  [1200, 'Å', '1200 Å'],
  [50000, 'Å', '5 µm'],
  [0, 'mm', '0 mm'],
  [5000, 'bohr', '5000 bohr'],
  [10, 'degrees', '10°'],
  [5, undefined, '5'],
])('a length of %d %s reads %s', (value, unit, text) => expect(formatLength(value, unit)).toBe(text));

test('areas and volumes change unit by the square and the cube', () => {
  expect(formatArea(2.5e6, 'µm')).toBe('2.5 mm²');
  expect(formatArea(4e-4, 'mm')).toBe('400 µm²');
  expect(formatVolume(4189, 'µm')).toBe('4189 µm³');
  expect(formatVolume(8e-6, 'mm')).toBe('8000 µm³');
  expect(formatVolume(3e9, 'nm')).toBe('3 µm³');
});

test('a round length is 1, 2 or 5 times a power of ten, and never too long', () => {
  expect([0.0199, 0.02, 4.9, 5, 99, 1000].map(roundLength)).toEqual([0.01, 0.02, 2, 5, 50, 1000]);
});
