// The whole sky is laid over the picture in an equal-area projection: the middle is straight ahead, behind the
// subject, and the rim is behind the camera. So the sun has a handle wherever it is.
import { add, dot, eachAxis, normalize, scale, type Vec3 } from '../../base/vector.ts';
import type { Camera } from '../../scene/camera.ts';
import { familyOf } from '../../scene/render-settings.ts';
import { cameraAxes } from '../../scene/view.ts';
import { el, onDrag } from '../dom.ts';
import { icon } from '../icons.ts';
import { layout } from '../shell/layout.ts';
import type { Store } from '../state/store.ts';

/** In the unit disc, y up. */
type Place = readonly [number, number];

const KEY_STEP = 0.04;
const ARROWS: Partial<Record<string, Place>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

function placeOf(direction: Vec3, camera: Camera): Place {
  const { right, up, forward } = cameraAxes(camera);
  const [x, y, ahead] = [right, up, forward].map((axis) => dot(normalize(direction), axis));
  const [angle, radius] = [Math.atan2(y, x), Math.sqrt(Math.max(0, 1 - ahead) / 2)];
  return [radius * Math.cos(angle), radius * Math.sin(angle)];
}

function directionAt([x, y]: Place, camera: Camera): Vec3 {
  const { right, up, forward } = cameraAxes(camera);
  const [angle, away] = [Math.atan2(y, x), 2 * Math.asin(Math.min(Math.hypot(x, y), 0.998))];
  const across = add(scale(right, Math.cos(angle)), scale(up, Math.sin(angle)));
  const direction = add(scale(forward, Math.cos(away)), scale(across, Math.sin(away)));
  return eachAxis((axis) => Number(direction[axis].toFixed(4)));
}

export function mountSunHandle(store: Store): void {
  const label = 'The sun. Drag it, or use the arrow keys';
  const handle = el(
    'button',
    { type: 'button', className: 'sun', title: 'Drag the sun', ariaLabel: label },
    icon('sun'),
  );
  const guides = ['behind', 'beside', 'in front'].map((text) => el('div', 'guide', el('span', {}, text)));
  const sky = el('div', 'sky', ...guides, handle);
  layout.overlay.append(sky);

  const findSun = () => {
    const scene = store.state?.loaded.scene;
    if (!scene || familyOf(scene.render.mode) !== 'physical' || scene.render.mode === 'emission') return undefined;
    const light = scene.lights.find((each) => each.type === 'sun' || each.type === 'daylight');
    return (
      light && {
        index: scene.lights.indexOf(light),
        camera: scene.camera,
        place: placeOf(light.direction, scene.camera),
      }
    );
  };
  const moveTo = (place: Place) => {
    const sun = findSun();
    if (sun) void store.set(['lights', sun.index, 'direction'], directionAt(place, sun.camera), { transient: true });
  };
  onDrag(handle, {
    start: () => sky.classList.add('held'),
    move({ clientX, clientY }) {
      const { left, top, width, height } = sky.getBoundingClientRect();
      moveTo([(2 * (clientX - left)) / width - 1, 1 - (2 * (clientY - top)) / height]);
    },
    end() {
      sky.classList.remove('held');
      store.commit();
    },
  });
  handle.onkeydown = ({ key }) => {
    const [arrow, place] = [ARROWS[key], findSun()?.place];
    if (arrow && place) moveTo([place[0] + KEY_STEP * arrow[0], place[1] + KEY_STEP * arrow[1]]);
  };
  handle.onkeyup = () => store.commit();

  const follow = () => {
    const place = findSun()?.place;
    sky.hidden = !place;
    if (place) Object.assign(handle.style, { left: `${50 + 50 * place[0]}%`, top: `${50 - 50 * place[1]}%` });
  };
  store.subscribe(follow);
  follow();
}
