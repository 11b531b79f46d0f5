// Which part of the map is on the screen. Places are metres from the mission's origin, with y up.

/** In pixels. */
const FIT_MARGIN = 16;
/** The most pixels to a half-swath, and how many times smaller than fitting the map may get. */
const CLOSEST = 4000;
const FARTHEST = 4;

export class Viewport {
  width = 1;
  height = 1;
  centre = [0, 0];
  /** Pixels to a metre. */
  scale = 1;
  /** Whether it follows the size of the screen, as it does until it is moved. */
  isFitted = true;
  /** Of the map that is shown. */
  bounds = [0, 0, 1, 1];
  halfSwath = 1;

  resize(width, height) {
    this.width = width;
    this.height = height;
    if (this.isFitted) {
      this.fit();
    } else {
      this.scale = this.allowed(this.scale);
    }
  }

  fittingScale([left, bottom, right, top]) {
    const room = (pixels) => Math.max(pixels - 2 * FIT_MARGIN, 1);
    return Math.min(room(this.width) / (right - left), room(this.height) / (top - bottom));
  }

  fit() {
    const [left, bottom, right, top] = this.bounds;
    this.centre = [(left + right) / 2, (bottom + top) / 2];
    this.scale = this.fittingScale(this.bounds);
    this.isFitted = true;
  }

  /** Shows about `reach` metres round `place`, but no more than the whole map. */
  goTo(place, reach) {
    this.centre = [...place];
    const scales = [[-reach, -reach, reach, reach], this.bounds].map((box) =>
      this.fittingScale(box),
    );
    this.scale = this.allowed(Math.max(...scales));
    this.isFitted = false;
  }

  allowed(scale) {
    const fitting = this.fittingScale(this.bounds);
    const closest = Math.max(CLOSEST / this.halfSwath, FARTHEST * fitting);
    return Math.min(Math.max(scale, fitting / FARTHEST), closest);
  }

  /** Moves the map by so many pixels. */
  pan(right, down) {
    this.centre = [this.centre[0] - right / this.scale, this.centre[1] + down / this.scale];
    this.isFitted = false;
  }

  /** The place at `pixel` stays there. */
  zoom(factor, pixel = this.middle()) {
    const place = this.placeAt(pixel);
    this.scale = this.allowed(this.scale * factor);
    const [x, y] = this.pixelOf(place);
    this.pan(pixel[0] - x, pixel[1] - y);
  }

  middle() {
    return [this.width / 2, this.height / 2];
  }

  placeAt([x, y]) {
    return [
      this.centre[0] + (x - this.width / 2) / this.scale,
      this.centre[1] - (y - this.height / 2) / this.scale,
    ];
  }

  pixelOf([x, y]) {
    return [
      this.width / 2 + (x - this.centre[0]) * this.scale,
      this.height / 2 - (y - this.centre[1]) * this.scale,
    ];
  }

  shows([left, bottom, right, top]) {
    const [x0, y0] = this.pixelOf([left, top]);
    const [x1, y1] = this.pixelOf([right, bottom]);
    return x1 >= 0 && y1 >= 0 && x0 <= this.width && y0 <= this.height;
  }
}
