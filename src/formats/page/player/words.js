// Quantities as people read them.

export function distanceText(metres) {
  const [value, unit] = metres >= 1000 ? [metres / 1000, "km"] : [metres, "m"];
  return `${Number(value.toPrecision(4))} ${unit}`;
}

export function durationText(seconds) {
  const whole = Math.round(seconds);
  const twoDigits = (count) => String(Math.floor(count) % 60).padStart(2, "0");
  return `${Math.floor(whole / 3600)}:${twoDigits(whole / 60)}:${twoDigits(whole)}`;
}

export function dateText(unixSeconds) {
  return `${new Date(1000 * unixSeconds).toISOString().slice(0, 16).replace("T", " ")} UTC`;
}

/** `north` is the degrees clockwise from the map's y axis to true north. */
export function flowText([x, y], north) {
  const bearing = Math.round((Math.atan2(x, y) * 180) / Math.PI - north + 720) % 360;
  return `${Math.hypot(x, y).toFixed(2)} m/s towards ${String(bearing).padStart(3, "0")}°`;
}

export function degreesText({ longitude, latitude }) {
  const part = (degrees, names) => `${Math.abs(degrees).toFixed(6)}° ${names[+(degrees < 0)]}`;
  return `${part(latitude, "NS")}, ${part(longitude, "EW")}`;
}

/** The greatest of 1, 2 and 5 times a power of ten that is at most `most`. */
export function roundBelow(most) {
  const power = 10 ** Math.floor(Math.log10(most));
  return power * ([5, 2].find((step) => step * power <= most) ?? 1);
}
