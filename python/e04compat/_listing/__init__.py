"""Text that describes a problem or a solution. Each function yields lines and writes none."""
