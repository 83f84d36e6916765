import '@kitware/vtk.js/Rendering/Profiles/Volume.js';
import vtkDataArray from '@kitware/vtk.js/Common/Core/DataArray.js';
import vtkImageData from '@kitware/vtk.js/Common/DataModel/ImageData.js';
import vtkPiecewiseFunction from '@kitware/vtk.js/Common/DataModel/PiecewiseFunction.js';
import vtkColorTransferFunction from '@kitware/vtk.js/Rendering/Core/ColorTransferFunction.js';
import vtkVolume from '@kitware/vtk.js/Rendering/Core/Volume.js';
import vtkVolumeMapper from '@kitware/vtk.js/Rendering/Core/VolumeMapper.js';
import vtkGenericRenderWindow from '@kitware/vtk.js/Rendering/Misc/GenericRenderWindow.js';
import { FOV, MATERIAL, STEP_LENGTH, type Contender, type Trial, type Voxels } from './trial.ts';

function volumeOf({ size, spacing, transfer }: Trial, values: Voxels) {
  const image = vtkImageData.newInstance();
  image.setDimensions([...size]);
  image.setSpacing([spacing, spacing, spacing]);
  image.getPointData().setScalars(vtkDataArray.newInstance({ values, numberOfComponents: 1 }));
  const mapper = vtkVolumeMapper.newInstance();
  mapper.setInputData(image);
  mapper.setSampleDistance(STEP_LENGTH * spacing);
  mapper.setAutoAdjustSampleDistances(false);

  const [colours, opacities] = [vtkColorTransferFunction.newInstance(), vtkPiecewiseFunction.newInstance()];
  for (const row of transfer.color) colours.addRGBPoint(...row);
  for (const row of transfer.opacity) opacities.addPoint(...row);
  const volume = vtkVolume.newInstance();
  volume.setMapper(mapper);
  const property = volume.getProperty();
  property.setRGBTransferFunction(0, colours);
  property.setScalarOpacity(0, opacities);
  property.setScalarOpacityUnitDistance(0, transfer.unitDistance);
  property.setInterpolationTypeToLinear();
  property.setShade(true);
  property.setAmbient(MATERIAL.ambient);
  property.setDiffuse(MATERIAL.diffuse);
  property.setSpecular(MATERIAL.specular);
  property.setSpecularPower(MATERIAL.shininess);
  return volume;
}

export function withVtk(trial: Trial, values: Voxels): Contender {
  const { pixels } = trial;
  const container = document.body.appendChild(document.createElement('div'));
  container.style.width = container.style.height = `${pixels}px`;
  const frame = vtkGenericRenderWindow.newInstance({ background: [0, 0, 0], listenWindowResize: false });
  frame.setContainer(container);
  frame.resize();
  const renderer = frame.getRenderer();
  renderer.addVolume(volumeOf(trial, values));
  const camera = renderer.getActiveCamera();
  camera.setViewAngle(FOV);
  camera.setViewUp(0, 0, 1);
  const gl = container.querySelector('canvas')?.getContext('webgl2');
  if (!gl) throw new Error('this browser has no WebGL 2');
  const bytes = new Uint8Array(4 * pixels ** 2);
  return {
    async draw({ position, target }) {
      camera.setPosition(...position);
      camera.setFocalPoint(...target);
      renderer.resetCameraClippingRange();
      renderer.updateLightsGeometryToFollowCamera();
      frame.getRenderWindow().render();
      // Reading is the only way to wait for WebGL.
      gl.readPixels(0, 0, pixels, pixels, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
    },
    read: async () =>
      Array.from(bytes, (_, i) => bytes[i + 4 * pixels * (pixels - 1 - 2 * Math.floor(i / (4 * pixels)))]),
  };
}
