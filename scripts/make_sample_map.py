"""Prints examples/magnet.map2d: an invented corrector dipole without iron, at 550 A.

It has six layers of single wires in four sectors of 60 degrees, around a bore of 56 mm.
"""

import numpy as np

CURRENT, WIRE, PITCH, BORE = 550.0, 0.825e-3, 0.93e-3, 56e-3


def main() -> None:
    sector: list[complex] = []
    for radius in BORE / 2 + PITCH * (0.5 + np.arange(6)):
        step = PITCH / radius
        sector += list(radius * np.exp(1j * np.arange(step / 2, np.pi / 3, step)))
    first = np.array(sector)
    places = np.concatenate([first, -first.conj(), -first, first.conj()])
    currents = -CURRENT * np.sign(places.real)

    gaps = places[:, None] - places
    np.fill_diagonal(gaps, 1)
    shares = 2e-7j * currents / gaps.conj()
    np.fill_diagonal(shares, 0)
    fields = shares.sum(axis=1)

    print("BL. COND. NO. X-POS/MM Y-POS/MM BX/T BY/T AREA/MM**2 CURRENT FILL FAC.\n")
    for i, (place, field, current) in enumerate(zip(1e3 * places, fields, currents, strict=True)):
        print(
            f"{1 + i // len(first)} {i + 1} {i + 1} {place.real:.4f} {place.imag:.4f} "
            f"{field.real:.4f} {field.imag:.4f} {1e6 * PITCH**2:.4f} {current:.0f} "
            f"{np.pi / 4 * (WIRE / PITCH) ** 2:.3f}"
        )


if __name__ == "__main__":
    main()
