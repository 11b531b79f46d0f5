// Unpacks the mission's lines into paths. See `packing.rs` for how they are written.

/** Long lines are cut into pieces of so many steps, so that those out of view cost nothing. */
const PIECE_STEPS = 200;

/** Undoes the differences in `packed`, which has `stride` numbers for each item. */
export function unpack(packed, stride, unit) {
  const values = Float64Array.from(packed);
  for (let index = stride; index < values.length; index++) {
    values[index] += values[index - stride];
  }
  return values.map((value) => value * unit);
}

function trace(path, points, first, last) {
  path.moveTo(points[2 * first], points[2 * first + 1]);
  for (let index = first + 1; index <= last; index++) {
    path.lineTo(points[2 * index], points[2 * index + 1]);
  }
}

function boxOf(points, first, last) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (let index = 2 * first; index <= 2 * last + 1; index++) {
    box[index % 2] = Math.min(box[index % 2], points[index]);
    box[2 + (index % 2)] = Math.max(box[2 + (index % 2)], points[index]);
  }
  return box;
}

/** One path, to be filled by the even-odd rule. */
export function ringsPath(rings, unit) {
  const path = new Path2D();
  for (const ring of rings) {
    const points = unpack(ring, 2, unit);
    trace(path, points, 0, points.length / 2 - 1);
    // Chromium's closePath takes time in proportion to the whole path.
    path.lineTo(points[0], points[1]);
  }
  return path;
}

/** The line from point `first` to `last`, as paths with the boxes round them. */
export function pieces(points, first = 0, last = points.length / 2 - 1) {
  const made = [];
  for (let from = first; from < last; from += PIECE_STEPS) {
    const to = Math.min(from + PIECE_STEPS, last);
    const path = new Path2D();
    trace(path, points, from, to);
    made.push({ path, box: boxOf(points, from, to) });
  }
  return made;
}

/** The index of the last of the sorted `values` that is at most `value`, or 0. */
export function indexAt(values, value) {
  let low = 0;
  let high = values.length;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (values[middle] <= value) {
      low = middle;
    } else {
      high = middle;
    }
  }
  return low;
}
