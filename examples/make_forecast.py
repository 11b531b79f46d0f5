"""Writes maps/bank_tides.nc: four days of a made-up tide and eddy, over maps/bank.geojson."""

from pathlib import Path

import netCDF4
import numpy as np

TIDE_HOURS = 12.42
AXES = {
    "time": (np.arange(97.0), {"units": "hours since 2026-06-01 00:00:00"}),
    "depth": (np.array([0.0, 40.0, 120.0]), {"units": "m", "positive": "down"}),
    "lat": (np.linspace(48.6, 48.9, 7), {"units": "degrees_north"}),
    "lon": (np.linspace(-22.6, -22.1, 8), {"units": "degrees_east"}),
}


def current() -> np.ndarray:
    """East is the real part and north the imaginary, in m/s."""
    grids = np.meshgrid(*(values for values, _ in AXES.values()), indexing="ij")
    hours, depth, latitude, longitude = grids
    kilometres = (longitude + 22.35) * 73.4 + 1j * (latitude - 48.75) * 111.2
    phase = 2 * np.pi * hours / TIDE_HOURS
    tide = (0.26 * np.cos(phase) - 0.1j * np.sin(phase)) * np.exp(0.5j)
    eddy = 0.04j * kilometres * np.exp(-(np.abs(kilometres) ** 2) / 72)
    return np.asarray(tide + eddy * np.exp(-depth / 150))


def write(path: Path) -> None:
    with netCDF4.Dataset(path, "w", format="NETCDF3_CLASSIC") as file:
        file.setncatts(
            {"Conventions": "CF-1.8", "title": "A made-up forecast. Not for navigation."}
        )
        for name, (values, attributes) in AXES.items():
            file.createDimension(name, len(values))
            axis = file.createVariable(name, "f8", (name,))
            axis.setncatts(attributes)
            axis[:] = values
        flow = current()
        for name, towards, speeds in (("uo", "east", flow.real), ("vo", "north", flow.imag)):
            variable = file.createVariable(name, "i2", tuple(AXES))
            standard_name = f"{towards}ward_sea_water_velocity"
            variable.setncatts(
                {"standard_name": standard_name, "units": "m/s", "scale_factor": 1e-3}
            )
            variable[:] = speeds


if __name__ == "__main__":
    write(Path(__file__).parent / "maps/bank_tides.nc")
