"""Prints numpy-files.json: small files as NumPy writes them, for tests on machines without it."""

import base64
import io
import json
import math

import numpy as np

KINDS = {
    "f8": "Float64", "f4": "Float32", "f2": "Float16", "i1": "Int8", "i2": "Int16", "i4": "Int32",
    "i8": "BigInt64", "u1": "Uint8", "u2": "Uint16", "u4": "Uint32", "u8": "BigUint64",
}  # fmt: skip


def encoded(write):
    file = io.BytesIO()
    write(file)
    return base64.b64encode(file.getvalue()).decode()


def readable(dtype, shape, order="C", version=None):
    array = np.arange(1, math.prod(shape) + 1).reshape(shape).astype(dtype, order=order)
    name = f"{dtype} {shape} in order {order}" + (f", version {version[0]}" if version else "")
    return name, {
        "kind": f"{KINDS[dtype[1:]]}Array",
        "shape": shape,
        "isPlain": dtype[0] == "<" and order == "C" and version is None,
        "bytes": encoded(lambda file: np.lib.format.write_array(file, array, version)),
    }


files = [readable(f"<{dtype}", (4, 3)) for dtype in KINDS]
files += [readable(f">{dtype}", (2, 4, 3), "F") for dtype in ("f8", "f4", "f2", "i2", "u8")]
files += [readable(">i4", (7,)), readable("<f8", (5, 3), "F"), readable("<i2", (7,))]
files += [readable("<f8", ()), readable("<f8", (2, 0, 3))]
files += [readable("<i4", (3, 4), version=(major, 0)) for major in (2, 3)]

refused = {
    "booleans": np.array([True]),
    "complex numbers": np.array([1j]),
    "long doubles": np.ones(1, np.longdouble),
    "strings": np.array(["a"]),
    "dates": np.array(["2000-01-01"], "datetime64[D]"),
    "Python objects": np.array([None]),
    "records": np.zeros(1, [("x", "f8"), ("id", "i4")]),
}
refused = {cause: encoded(lambda file: np.save(file, array)) for cause, array in refused.items()}
refused["zip archive"] = encoded(lambda file: np.savez(file, np.ones(1)))
print(json.dumps({"numpy": np.__version__, "readable": dict(files), "refused": refused}, indent=2))
