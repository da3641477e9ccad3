# The cffi module built from csrc/engine/engine.h.
from typing import Any

ffi: Any
lib: Any
