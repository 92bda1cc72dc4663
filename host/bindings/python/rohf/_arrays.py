"""Makes another library's array on a GPU safe for an engine's stream."""

import ctypes
import math
from typing import Any

_CUDA, _CUDA_MANAGED = 2, 13  # DLPack's devices
_LEGACY_STREAM = 1  # both protocols' name for the null stream


class InputWarning(UserWarning):
    """Something about the input or the result that you should know, although it is no error."""


class _Tensor(ctypes.Structure):
    """DLPack's DLManagedTensor."""

    _fields_ = (
        ("data", ctypes.c_void_p),
        ("device", ctypes.c_int32 * 2),
        ("dimensions", ctypes.c_int32),
        ("type_code", ctypes.c_uint8),
        ("bits", ctypes.c_uint8),
        ("lanes", ctypes.c_uint16),
        ("shape", ctypes.POINTER(ctypes.c_int64)),
        ("strides", ctypes.c_void_p),
        ("offset", ctypes.c_uint64),
        ("context", ctypes.c_void_p),
        ("deleter", ctypes.c_void_p),
    )


def _wait_for(stream: int) -> None:
    """The protocol's names for the default streams are the driver's own."""
    if status := ctypes.CDLL("libcuda.so.1").cuStreamSynchronize(ctypes.c_void_p(stream)):
        raise ValueError(f"CUDA cannot wait for the array's stream {stream}: its error is {status}")


class _Described:
    """An array that has only `__cuda_array_interface__`, made to speak DLPack."""

    def __init__(self, array: Any, stream: int) -> None:
        interface = array.__cuda_array_interface__
        shape, strides = tuple(interface["shape"]), interface.get("strides")
        packed = tuple(8 * math.prod(shape[axis + 1 :]) for axis in range(len(shape)))
        if interface["typestr"] != "<f8" or strides not in (None, packed) or interface.get("mask"):
            raise ValueError("an array on a GPU must be contiguous float64, with no mask")
        if interface.get("stream") not in (None, stream):
            _wait_for(interface["stream"])
        self.array, self.shape = array, (ctypes.c_int64 * len(shape))(*shape)
        self.tensor = _Tensor(interface["data"][0], (_CUDA, 0), len(shape), 2, 64, 1, self.shape)

    def __dlpack__(self, **_options: Any) -> Any:
        make = ctypes.PYFUNCTYPE(ctypes.py_object, *[ctypes.c_void_p] * 3)
        new_capsule = make(("PyCapsule_New", ctypes.pythonapi))
        return new_capsule(ctypes.addressof(self.tensor), _CAPSULE_NAME, None)


_CAPSULE_NAME = ctypes.c_char_p(b"dltensor")


def ready_on(array: Any, stream: int, is_written: bool = False) -> Any:
    """What to take the array from, so that work on `stream` comes after the work that makes it."""
    stream = stream or _LEGACY_STREAM
    if hasattr(array, "__dlpack_device__"):
        on_gpu = array.__dlpack_device__()[0] in (_CUDA, _CUDA_MANAGED)
        return array.__dlpack__(stream=stream) if on_gpu else array
    if not hasattr(array, "__cuda_array_interface__"):
        return array
    is_read_only = array.__cuda_array_interface__["data"][1]
    return None if is_written and is_read_only else _Described(array, stream)
