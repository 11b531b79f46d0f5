// Unpacks the mission's lines into pieces: each a path, with the box round it if it is one of many,
// so that those out of view cost nothing. See `packing.rs` for how they are written.

const PIECE_STEPS = 200;

/** Undoes the differences in `packed`, which has `stride` numbers for each item. */
export function unpack(packed, stride, unit) {
  const values = new Array(packed.length);
  for (let index = 0; index < packed.length; index++) {
    values[index] = (index < stride ? 0 : values[index - stride]) + packed[index] * unit;
  }
  return values;
}

function trace(path, points, first, last) {
  path.moveTo(points[2 * first], points[2 * first + 1]);
  for (let index = first + 1; index <= last; index++) {
    path.lineTo(points[2 * index], points[2 * index + 1]);
  }
}

function emptyPiece() {
  return { path: new Path2D(), box: [Infinity, Infinity, -Infinity, -Infinity] };
}

function widen(box, points, first, last) {
  for (let index = 2 * first; index <= 2 * last + 1; index++) {
    box[index % 2] = Math.min(box[index % 2], points[index]);
    box[2 + (index % 2)] = Math.max(box[2 + (index % 2)], points[index]);
  }
}

function traceRing(path, points) {
  trace(path, points, 0, points.length / 2 - 1);
  // Chromium's closePath takes time in proportion to the whole path.
  path.lineTo(points[0], points[1]);
}

/** Rings with holes in them, as one piece to be filled by the even-odd rule. */
export function polygon(rings, unit) {
  const path = new Path2D();
  for (const ring of rings) {
    traceRing(path, unpack(ring, 2, unit));
  }
  return [{ path }];
}

/** Rings that do not overlap, as a piece for each square of so many metres that they begin in. */
export function patches(rings, unit, side) {
  const squares = new Map();
  for (const ring of rings) {
    const points = unpack(ring, 2, unit);
    const key = `${Math.floor(points[0] / side)} ${Math.floor(points[1] / side)}`;
    const piece = squares.get(key) ?? emptyPiece();
    squares.set(key, piece);
    traceRing(piece.path, points);
    widen(piece.box, points, 0, points.length / 2 - 1);
  }
  return [...squares.values()];
}

/** The steps of a line whose number `isMeant` accepts, in pieces. */
export function pieces(points, isMeant = () => true) {
  const made = [];
  const steps = points.length / 2 - 1;
  for (let first = 0; first < steps; first += PIECE_STEPS) {
    const end = Math.min(first + PIECE_STEPS, steps);
    const piece = emptyPiece();
    for (let from = first; from < end; from++) {
      let to = from;
      while (to < end && isMeant(to)) {
        to++;
      }
      if (to > from) {
        trace(piece.path, points, from, to);
        widen(piece.box, points, from, to);
        from = to;
      }
    }
    made.push(piece);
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
