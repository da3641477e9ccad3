# The cffi module built from the headers that codegen/bridge.py lists.
from typing import Any

ffi: Any
lib: Any
