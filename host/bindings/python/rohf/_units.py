"""Values that carry a unit of their own."""

import datetime
from typing import Any

import numpy as np


def in_si(value: Any) -> Any:
    """The plain numbers, in SI units, of a span of time or of astropy's, pint's or unyt's quantity.

    Anything else is returned as it is.
    """
    if isinstance(value, datetime.timedelta):
        return value / datetime.timedelta(seconds=1)
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    if kind == "M":
        raise TypeError("it is a time stamp, and no span of time")
    if kind == "m":
        return np.asarray(value) / np.timedelta64(1, "s")
    packages = {base.__module__.partition(".")[0] for base in type(value).__mro__}
    if "astropy" in packages and getattr(value, "unit", None) is not None:
        return getattr(value, "quantity", value).si.value
    if "pint" in packages:
        return value.to(value._REGISTRY.get_base_units(value.units, system="SI")[1]).magnitude
    if "unyt" in packages:
        return value.in_mks().value
    return value
