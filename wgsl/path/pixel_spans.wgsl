// For each pixel of the film, the distances between which its camera rays may meet the media.
@group(0) @binding(8) var<storage, read_write> pixelSpans: array<vec2f>;
