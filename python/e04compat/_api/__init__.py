"""The Python interface: a thin layer over the model and the solver that the C ABI uses."""
